// Looks up one key of 100 KB 5,000 times in one batch. Prints how far the peak resident bytes rose.
import { AvlSet } from 'avlmap'

const text = 'k'.repeat(100_000)
const key = { string: text, bytes: Buffer.from(text), tuple: [text, 1] }[process.argv[2]]
const peak = () => process.resourceUsage().maxRSS * 1024
const start = peak()
const found = new AvlSet([key]).hasMany(new Array(5000).fill(key)).filter(Boolean).length
console.log(JSON.stringify({ found, grown: peak() - start }))
