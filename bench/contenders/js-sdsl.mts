import type * as Package from '@js-sdsl/ordered-map'
import type { Kind } from '../operations/keys.mts'
import { require } from '../project.mts'
import type { Library, Pair } from './library.mts'

/** An iterator's `pointer` builds a Proxy at each use, so this reads the node's private, minified fields. */
export interface Place<K = unknown> {
  /** The node, with its key and its value. The key is undefined past the end. */
  T: { u: K; l: unknown }
  next(): Place<K>
  pre(): Place<K>
}

const placeOf = (iterator: unknown): Place => iterator as Place

const path = require.resolve('@js-sdsl/ordered-map')
export const { OrderedMap }: typeof Package = require(path)

/** Keeping ranks slows its other operations, even those of other maps, so `rank` has its own copy of the library. */
export function loadSecondCopy(): typeof Package {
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
    startup: [path, 'new lib.OrderedMap().setElement(1, 1)'],
    create: () => new OrderedMap([], compare),
    set: (map, key, value) => map.setElement(key, value),
    get: (map, key) => map.getElementByKey(key),
    delete: (map, key) => map.eraseElementByKey(key),
    size: (map) => map.size(),
    scan: (map, visit) => map.forEach((pair) => void visit(pair[1], pair[0])),
    entries: (map) => map,
    floor: (map, key) => placeOf(map.reverseLowerBound(key)).T.l,
    update(map, key, change) {
      const node = placeOf(map.find(key)).T
      const value = change(node.l)
      if (node.u === undefined) map.setElement(key, value)
      else node.l = value
      return value
    },
    readFrom(map, key, count, visit) {
      const at = placeOf(key === undefined ? map.begin() : map.lowerBound(key))
      for (let left = count; at.T.u !== undefined; at.next()) {
        visit(at.T.l)
        if (--left === 0) break
      }
    },
    readRange(map, low, high, visit) {
      const at = placeOf(map.lowerBound(low))
      for (; at.T.u !== undefined && compare(at.T.u, high) <= 0; at.next()) visit(at.T.l)
    },
    readWhile(map, visit) {
      const at = placeOf(map.begin())
      while (at.T.u !== undefined && visit(at.T.l, at.T.u)) at.next()
    },
    deleteBelow(map, key) {
      for (let at = map.begin(); compare(placeOf(at).T.u, key) < 0; at = map.begin()) map.eraseElementByIterator(at)
    },
    finger(map) {
      let at = map.begin()
      return {
        floor(target) {
          at = map.reverseLowerBound(target)
          return placeOf(at).T.l
        },
        next: () => placeOf(at.next()).T.l,
        delete: () => map.eraseElementByIterator(at),
        move: (_, to) => map.updateKeyByIterator(at, to),
      }
    },
    createSet() {
      const set = new OrderedMap<unknown, undefined>([], compare)
      return {
        add: (key) => set.setElement(key, undefined),
        smallest: (count) => Array.from({ length: count }, (_, i) => set.getElementByPos(i)[0]),
      }
    },
    liesBetween(map, key, below, above) {
      const at = placeOf(map.lowerBound(key))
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
  }
}
