// Saves a map to the path given, with 1,000 writes in each turn of the event loop. Prints how many came before its last entry was read.
import { performance } from 'node:perf_hooks'
import { AvlMap } from 'avlmap'
import { load, save } from 'avlmap/storage'

// The clock stands still, so that a slow machine reads as much in a turn as a quick one.
performance.now = () => 0

const size = 500_000
const map = new AvlMap()
for (let i = 0; i < size; i++) map.set(i, i)

let [read, writes] = [0, 0]
function write() {
  if (read === size) return
  for (let i = 0; i < 1000; i++) map.set((7919 * writes++) % size, -1)
  setImmediate(write)
}
function encode(entry) {
  if (read++ === 0) setImmediate(write)
  return entry
}
await save(map, process.argv[2], { encode })
const loaded = await load(AvlMap, process.argv[2])
console.log(JSON.stringify({ size, writes, isSame: [...loaded].every(([key, value]) => key === value) }))
