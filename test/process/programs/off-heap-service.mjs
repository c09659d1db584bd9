// Prints the bytes of heap that an entry takes in a large map with offHeapValues and in a priority map of numbers, and that a
// value and a member keep alive once they have been read and their maps are gone.
import { AvlMap, AvlPriorityMap } from 'avlmap'

const SIZE = 400_000
const idOf = (i) => `session-${1e9 + ((i * 7919) % SIZE)}`

function used() {
  gc()
  gc()
  return process.memoryUsage().heapUsed
}

function measure(map, valueAt, half) {
  const empty = used()
  for (let i = 0; i < SIZE; i++) map.set(idOf(i), valueAt(i))
  const entry = (used() - empty) / SIZE
  const kept = [...map[half]()].filter((_, i) => i % 100 === 0)
  map.destroy()
  return { entry, read: (used() - empty) / kept.length }
}

const records = measure(new AvlMap(null, { offHeapValues: true }), (i) => JSON.stringify({ id: idOf(i) }), 'values')
const members = measure(new AvlPriorityMap(), (i) => i / 2, 'keys')
console.log(JSON.stringify({ records, members }))
