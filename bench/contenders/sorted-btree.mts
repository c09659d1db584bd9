import sortedBtree from 'sorted-btree'
import type { Kind } from '../operations/keys.mts'
import { require } from '../project.mts'
import type { Choice, Library, Pair, Visit } from './library.mts'

export const BTree = sortedBtree.default

export function adapt({ compare }: Kind, { setting }: Choice): Library<sortedBtree.default<unknown, unknown>> {
  const nodeSize = Number(setting)
  const pair = [] as unknown[] as Pair
  const stop = { break: true }
  let left = 0
  let visitor: Visit
  const visitOne = (_: unknown, value: unknown): object | undefined => {
    visitor(value)
    return --left === 0 ? stop : undefined
  }
  return {
    startup: [require.resolve('sorted-btree'), 'new lib.default().set(1, 1)'],
    create: () => new BTree(undefined, compare, nodeSize),
    set: (map, key, value) => map.set(key, value),
    get: (map, key) => map.get(key),
    delete: (map, key) => map.delete(key),
    size: (map) => map.size,
    scan: (map, visit) => map.forEachPair((key, value) => visit(value, key)),
    entries: (map) => map.entries(undefined, pair),
    floor: (map, key) => (map.getPairOrNextLower(key, pair) as Pair)[1],
    update(map, key, change) {
      const value = change(map.get(key))
      map.set(key, value)
      return value
    },
    readFrom(map, key, count, visit) {
      left = count
      visitor = visit
      map.forRange(key ?? map.minKey(), map.maxKey(), true, visitOne)
    },
    readRange(map, low, high, visit) {
      left = -1
      visitor = visit
      map.forRange(low, high, true, visitOne)
    },
    readWhile: (map, visit) => map.forEachPair((key, value) => (visit(value, key) ? undefined : stop)),
    deleteBelow: (map, key) => map.deleteRange(map.minKey(), key, false),
    finger: (map) => ({
      floor: (target) => (map.getPairOrNextLower(target, pair) as Pair)[1],
      next: (key) => (map.nextHigherPair(key, pair) as Pair)[1],
      delete: (key) => map.delete(key),
      move: (key, to, value) => map.delete(key) && map.set(to, value),
    }),
    createSet() {
      const set = new BTree<unknown, undefined>(undefined, compare, nodeSize)
      return {
        add: (key) => set.set(key, undefined),
        smallest: (count) =>
          set
            .toArray(count)
            .slice(0, count)
            .map(([key]) => key),
      }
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
    snapshot: (map) => map.clone(),
  }
}
