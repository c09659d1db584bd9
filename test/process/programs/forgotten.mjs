// Makes and drops 30,000 maps or sets of 5,000 entries without yielding, and prints the peak resident MiB.
import { AvlMap, AvlSet } from 'avlmap'

const keys = Float64Array.from({ length: 5000 }, (_, i) => i)
const values = Array.from(keys)
// A set of numbers has nothing on the JavaScript heap, so only its native memory can prompt a collection.
const make = process.argv[2] === 'set' ? () => new AvlSet().addMany(keys) : () => new AvlMap().setMany(keys, values)
let entries = 0
for (let i = 0; i < 30_000; i++) entries += make().size
console.log(JSON.stringify({ entries, peak: process.resourceUsage().maxRSS / 1024 }))
