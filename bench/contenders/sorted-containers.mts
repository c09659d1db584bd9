import { SortedMap } from 'sorted-containers'
import type { Kind } from '../keys.mts'
import type { Choice, Library, Pair } from '../library.mts'

export function adapt({ compare }: Kind, { setting = '128' }: Choice): Library<SortedMap<unknown, unknown>> {
  const options = { comparator: compare, loadFactor: Number(setting) }
  return {
    create: () => new SortedMap(undefined, options),
    set: (map, key, value) => map.set(key, value),
    get: (map, key) => map.get(key),
    delete: (map, key) => map.delete(key),
    size: (map) => map.size,
    scan: (map, visit) => map.forEach(visit),
    entries: (map) => map.entries(),
    floor: (map, key) => (map.entryAt(map.bisectRight(key) - 1) as Pair)[1],
    tenthFrom(map, key) {
      const start = map.bisectLeft(key)
      let last: unknown
      for (let i = start; i < start + 10; i++) last = (map.entryAt(i) as Pair)[1]
      return last
    },
    liesBetween(map, key, below, above) {
      const next = map.bisectLeft(key)
      return (map.entryAt(next) as Pair)[1] === above && (map.entryAt(next - 1) as Pair)[1] === below
    },
    rank: (map, key) => map.bisectLeft(key),
    at: (map, rank) => (map.entryAt(rank) as Pair)[1],
    first: (map) => (map.entryAt(0) as Pair)[1],
    popFirst: (map) => (map.popEntry(0) as Pair)[1],
    load(_, keys, values) {
      const map = new SortedMap<unknown, unknown>(undefined, options)
      for (let i = 0; i < keys.length; i++) map.set(keys[i], values[i])
      return map
    },
  }
}
