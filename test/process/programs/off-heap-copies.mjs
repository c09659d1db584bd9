// Does what could bring a map's 200 MB of strings back to a heap that has no room for them. Prints the length of an old value.
import { AvlMap } from 'avlmap'

const SIZE = 100_000
const options = { offHeapValues: true }
const map = new AvlMap(null, options)
for (let key = 0; key < SIZE; key++) map.set(key, `${key}`.padEnd(2000))

const ACTIONS = {
  set() {
    for (let key = 0; key < SIZE; key++) map.set(key, '')
  },
  deleteRange: () => map.deleteRange({ gt: 0 }),
  deleteMany: () => map.deleteMany([...map.keys()]),
  constructor: () => new AvlMap(map, options),
}
const snapshot = map.snapshot()
ACTIONS[process.argv[2]]()
console.log(snapshot.get(SIZE - 1).length)
