// Grows a map to 5,000,000 entries and deletes all but 1,000. Prints what it had added to the process each time.
import { setTimeout as sleep } from 'node:timers/promises'
import { AvlMap } from 'avlmap'

const SIZE = 5_000_000
const keyOf = process.argv[2] === 'string' ? (i) => `user:${i % 64}:${i}:profile` : (i) => i

async function resident() {
  gc()
  gc()
  await sleep(100) // V8 unmaps pages on another thread.
  return process.memoryUsage.rss()
}

const start = await resident()
const map = new AvlMap()
const measure = async () => ({ size: map.size, rss: (await resident()) - start, native: map.stats().nativeBytes })
for (let i = 0; i < SIZE; i++) map.set(keyOf(i), i)
const full = await measure()
for (let i = 0; i < SIZE; i++) if (i % 5000 !== 0) map.delete(keyOf(i))
map.validate()
console.log(JSON.stringify({ full, shrunk: await measure() }))
