// Clones a large set 300 times, with next to nothing allocated on the JavaScript heap. Prints the peak resident MiB.
import { AvlSet } from 'avlmap'

const big = new AvlSet().addMany(Float64Array.from({ length: 1_000_000 }, (_, i) => i))
let entries = 0
for (let i = 0; i < 300; i++) entries += big.clone().size
console.log(JSON.stringify({ entries, peak: process.resourceUsage().maxRSS / 1024 }))
