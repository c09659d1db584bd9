// 50 million mixed operations on string keys that never repeat. Prints the memory after each tenth.
import { AvlMap } from 'avlmap'

const LIVE = 5000
const keyOf = (i) => `${'session:'.repeat(i % 3)}${Math.imul(i, 0x9e3779b1) >>> 2}${i % 5 ? '' : ':é:suffix'}${i}`
const map = new AvlMap()
const ring = Array.from({ length: LIVE }, (_, i) => keyOf(i))
map.setMany(ring, ring)
const samples = []
let right = 0
for (let i = 0; i < 10_000_000; i++) {
  const [old, key] = [ring[i % LIVE], keyOf(i + LIVE)]
  ring[i % LIVE] = key
  map.set(key, key)
  if (map.get(old) === old && map.delete(old) && !map.has(old) && map.ceiling(key)[1] === key) right++
  if ((i + 1) % 1_000_000 === 0) samples.push({ rss: process.memoryUsage.rss(), native: map.stats().nativeBytes })
}
map.validate()
console.log(JSON.stringify({ right, samples }))
