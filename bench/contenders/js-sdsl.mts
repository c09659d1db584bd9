import { createRequire } from 'node:module'
import type * as Package from '@js-sdsl/ordered-map'
import type { Kind } from '../keys.mts'
import type { Library, Pair } from '../library.mts'

/** An iterator's `pointer` builds a Proxy at each use, so this reads the node's private, minified fields. */
interface Place {
  T: { l: unknown }
  next(): Place
  pre(): Place
}

const require = createRequire(import.meta.url)
const path = require.resolve('@js-sdsl/ordered-map')
const { OrderedMap }: typeof Package = require(path)

/** Keeping ranks slows its other operations, even those of other maps, so `rank` has its own copy of the library. */
function loadSecondCopy(): typeof Package {
  const first = require.cache[path]
  require.cache[path] = require.cache[`${path}?ranked`]
  const copy: typeof Package = require(path)
  require.cache[`${path}?ranked`] = require.cache[path]
  require.cache[path] = first
  return copy
}

export function adapt({ compare }: Kind): Library<Package.OrderedMap<unknown, unknown>> {
  const RankedMap = loadSecondCopy().OrderedMap
  return {
    create: () => new OrderedMap([], compare),
    set: (map, key, value) => map.setElement(key, value),
    get: (map, key) => map.getElementByKey(key),
    delete: (map, key) => map.eraseElementByKey(key),
    size: (map) => map.size(),
    scan: (map, visit) => map.forEach((pair) => void visit(pair[1], pair[0])),
    entries: (map) => map,
    floor: (map, key) => (map.reverseLowerBound(key) as unknown as Place).T.l,
    tenthFrom(map, key) {
      const at = map.lowerBound(key) as unknown as Place
      let last = at.T.l
      for (let i = 1; i < 10; i++) last = at.next().T.l
      return last
    },
    liesBetween(map, key, below, above) {
      const at = map.lowerBound(key) as unknown as Place
      return at.T.l === above && at.pre().T.l === below
    },
    createRanked(keys, values) {
      const map = new RankedMap<unknown, unknown>([], compare, true)
      for (let i = 0; i < keys.length; i++) map.setElement(keys[i], values[i])
      return map
    },
    rank: (map, key) => map.lowerBound(key).index,
    first: (map) => (map.front() as Pair)[1],
    popFirst(map) {
      const value = (map.front() as Pair)[1]
      map.eraseElementByIterator(map.begin())
      return value
    },
    load(_, keys, values) {
      const map = new OrderedMap<unknown, unknown>([], compare)
      for (let i = 0; i < keys.length; i++) map.setElement(keys[i], values[i])
      return map
    },
  }
}
