// Does one thing with snapshots that could exhaust memory, without a turn of the event loop. Prints the bytes that the map
// had at first, and the most that were in use afterwards.
import assert from 'node:assert/strict'
import { AvlMap, nativeStatus } from 'avlmap'
import { internals } from '../../support/internals.mjs'

const { census } = internals(nativeStatus().path)

function used() {
  gc()
  return process.memoryUsage().heapUsed + census().bytes
}

function numbers(size) {
  const keys = new Float64Array(size).map((_, i) => i)
  return new AvlMap().setMany(keys, keys)
}

function underSnapshot(change) {
  return (map) => {
    const { size } = map
    const snapshot = map.snapshot()
    change(map)
    return () => assert.deepEqual([snapshot.size, snapshot.last()], [size, [size - 1, size - 1]])
  }
}

const repeat = (count, step) => (map) => {
  for (let i = 0; i < count; i++) step(map, i)
}

const everyKey = (map) => new Float64Array(map.size).map((_, i) => i)

const LOADS = {
  clear: [1e6, underSnapshot((map) => map.clear())],
  deleteRange: [1e6, underSnapshot((map) => map.deleteRange({ gt: 0 }))],
  deleteMany: [1e6, underSnapshot((map) => map.deleteMany(everyKey(map)))],
  setMany: [1e6, underSnapshot((map) => map.setMany(everyKey(map), new Int32Array(map.size)))],
  queue: [1000, underSnapshot(repeat(500_000, (map, i) => map.set(1000 + i, i).popFirst()))],
  forgotten: [1000, repeat(200_000, (map, i) => map.snapshot().get(5) + map.set(0, i).size)],
  'only read': [1000, repeat(200_000, (map) => map.snapshot().get(5))],
  'held by its values': [
    0,
    repeat(100_000, (map, id) => {
      const job = { payload: new Array(20).fill(id) }
      job.view = map.set(id, job).snapshot()
      map.delete(id)
    }),
  ],
  'undo stack': [
    200_000,
    (map) => {
      const stack = Array.from({ length: 2000 }, (_, i) => map.set(7 * i, -1).snapshot())
      for (const [i, snapshot] of stack.entries()) snapshot.rank(500) + snapshot.diff(stack[i - 1] ?? snapshot).length
      return () => assert.equal(stack[0].get(7), 7)
    },
  ],
  'one by one': [1e6, underSnapshot(repeat(200_000, (map, i) => map.set(5 * i, -1)))],
  'writes that change nothing': [
    1000,
    (map) => {
      let snapshot = map.snapshot()
      for (let i = 0; i < 300_000; i++) {
        const before = snapshot
        map.deleteMany(i % 2 ? [] : [-1])
        snapshot = map.snapshot()
        before.destroy()
      }
      return () => assert.equal(snapshot.size, 1000)
    },
  ],
  clones: [200_000, repeat(100, (map) => map.clone().snapshot())],
}

const [size, load] = LOADS[process.argv[2]]
const empty = used()
const map = numbers(size)
const had = used() - empty
const check = load(map)
used()
// Trees that have been collected are freed when native memory next grows.
numbers(50_000).destroy()
const has = used() - empty
check?.()
map.validate()
console.log(JSON.stringify({ had, has }))
