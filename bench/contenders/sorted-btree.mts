import sortedBtree from 'sorted-btree'
import type { Kind } from '../keys.mts'
import type { Choice, Library, Pair } from '../library.mts'

const BTree = sortedBtree.default

export function adapt({ compare }: Kind, { setting = '64' }: Choice): Library<sortedBtree.default<unknown, unknown>> {
  const nodeSize = Number(setting)
  const pair = [] as unknown[] as Pair
  const stop = { break: true }
  let left = 0
  let last: unknown
  let sum = 0
  const countDown = (_: unknown, value: unknown): object | undefined => {
    last = value
    return --left === 0 ? stop : undefined
  }
  const addUp = (_: unknown, value: unknown): object | undefined => {
    sum += value as number
    return --left === 0 ? stop : undefined
  }
  return {
    create: () => new BTree(undefined, compare, nodeSize),
    set: (map, key, value) => map.set(key, value),
    get: (map, key) => map.get(key),
    delete: (map, key) => map.delete(key),
    size: (map) => map.size,
    scan: (map, visit) => map.forEachPair((key, value) => visit(value, key)),
    entries: (map) => map.entries(undefined, pair),
    floor: (map, key) => (map.getPairOrNextLower(key, pair) as Pair)[1],
    tenthFrom(map, key) {
      left = 10
      map.forRange(key, map.maxKey(), true, countDown)
      return last
    },
    // It has no cursor, and its iterators cannot turn round.
    liesBetween: (map, key, below, above) =>
      (map.getPairOrNextHigher(key, pair) as Pair)[1] === above && (map.nextLowerPair(key, pair) as Pair)[1] === below,
    first: (map) => (map.nextHigherPair(undefined, pair) as Pair)[1],
    popFirst(map) {
      map.nextHigherPair(undefined, pair)
      map.delete(pair[0])
      return pair[1]
    },
    load(_, keys, values) {
      const map = new BTree<unknown, unknown>(undefined, compare, nodeSize)
      for (let i = 0; i < keys.length; i++) map.set(keys[i], values[i])
      return map
    },
    writeUnderSnapshot(map, key, value) {
      const snapshot = map.clone()
      map.set(key, value)
      left = 10
      sum = 0
      snapshot.forRange(key, snapshot.maxKey(), true, addUp)
      return sum
    },
  }
}
