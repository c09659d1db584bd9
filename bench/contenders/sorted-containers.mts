import { SortedArray, SortedMap } from 'sorted-containers'
import type { Kind } from '../operations/keys.mts'
import { require } from '../project.mts'
import type { Choice, Library, Pair } from './library.mts'

export function adapt({ compare }: Kind, { setting }: Choice): Library<SortedMap<unknown, unknown>> {
  const options = { comparator: compare, loadFactor: Number(setting) }
  return {
    startup: [require.resolve('sorted-containers'), 'new lib.SortedMap().set(1, 1)'],
    create: () => new SortedMap(undefined, options),
    set: (map, key, value) => map.set(key, value),
    get: (map, key) => map.get(key),
    delete: (map, key) => map.delete(key),
    size: (map) => map.size,
    scan: (map, visit) => map.forEach(visit),
    entries: (map) => map.entries(),
    floor: (map, key) => map.get(map.irange(undefined, key, true, true, true).next().value),
    update(map, key, change) {
      const value = change(map.get(key))
      map.set(key, value)
      return value
    },
    readFrom(map, key, count, visit) {
      const start = key === undefined ? 0 : map.bisectLeft(key)
      const end = Math.min(start + count, map.size)
      for (let i = start; i < end; i++) visit((map.entryAt(i) as Pair)[1])
    },
    readRange(map, low, high, visit) {
      for (const key of map.irange(low, high)) visit(map.get(key))
    },
    readWhile(map, visit) {
      for (const [key, value] of map) if (!visit(value, key)) break
    },
    deleteBelow(map, key) {
      while (compare(map.at(0), key) < 0) map.shift()
    },
    finger(map) {
      let index = 0
      return {
        floor(target) {
          index = map.bisectRight(target) - 1
          return (map.entryAt(index) as Pair)[1]
        },
        next: () => (map.entryAt(++index) as Pair)[1],
        delete: () => map.deleteAt(index),
        move(_, to, value) {
          map.deleteAt(index)
          map.set(to, value)
        },
      }
    },
    createSet() {
      const set = new SortedArray<unknown>(undefined, options)
      return { add: (key) => set.add(key), smallest: (count) => set.slice(0, count) }
    },
    liesBetween(map, key, below, above) {
      const next = map.bisectLeft(key)
      return (map.entryAt(next) as Pair)[1] === above && (map.entryAt(next - 1) as Pair)[1] === below
    },
    rank: (map, key) => map.bisectLeft(key),
    at: (map, rank) => (map.entryAt(rank) as Pair)[1],
    first: (map) => (map.entryAt(0) as Pair)[1],
    popFirst: (map) => (map.popEntry(0) as Pair)[1],
  }
}
