import { DESTROYED } from '../engines/engine.js'
import { BACKWARD, FORWARD } from '../engines/place.js'
import { requireFunction } from '../errors.js'
import { canonical } from '../keys/kind.js'
import type { Bound } from '../keys/types.js'
import { type Cloned, checkPair, readContents } from '../operations/contents.js'
import { endEntry, endKey, popEnd } from '../operations/ends.js'
import { entriesOf, forEachEntry, keysOf, type OrderedIterator, valuesOf } from '../operations/iterators.js'
import { backendOf, entryAt } from '../operations/queries.js'
import { countRange, deleteRange, type Range } from '../operations/range.js'
import { type PriorityOptions, readPriorityOptions } from '../priority/options.js'
import { Priorities } from '../priority/priorities.js'
import { TIES_BY_KEY } from '../priority/ranked.js'
import { emptyStore, type Store } from '../store/store.js'
import { entriesExposer, installProtocols, toArray, wrongReceiver } from './protocols.js'
import { openTotals, type Totals } from './totals.js'

let stateOf: <K, V>(map: AvlPriorityMap<K, V>) => Priorities
let exposeEntries: (map: object) => void

function storeOf<K, V>(map: AvlPriorityMap<K, V>): Store {
  const state = stateOf(map)
  state.reader()
  return state.store
}

/**
 * A `Map` that keeps its entries in order of their values, and equal values in order of arrival, or with `ties` of key.
 * Keys are anything, as in a `Map`. Values follow the rules of an `AvlMap`'s keys: the first one fixes their kind, and others
 * need `sortKey` or `compare`.
 *
 * In the costs below, n is the size and k the number of entries touched.
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: installProtocols defines the members of the interface.
export class AvlPriorityMap<K, V> {
  #state: Priorities

  static {
    stateOf = (map) => {
      try {
        return map.#state
      } catch {
        throw wrongReceiver('AvlPriorityMap', AvlPriorityMap.prototype, map)
      }
    }
    // An interrupted change is repaired first, so that no entry is left out of a saved file.
    const storeBehind = (map: AvlPriorityMap<unknown, unknown>): Store => {
      const { store } = stateOf(map)
      return store.engine.health === DESTROYED ? store : storeOf(map)
    }
    exposeEntries = entriesExposer(storeBehind)
    installProtocols(
      AvlPriorityMap.prototype,
      'AvlPriorityMap',
      storeBehind,
      [[Symbol.iterator, 'entries']],
      (map: AvlPriorityMap<unknown, unknown>) => {
        const state = stateOf(map)
        return {
          tiesByKey: state.store.settings.scheme === TIES_BY_KEY,
          freeze: () => state.reader().freeze(state.store),
        }
      },
    )
  }

  /** `sortKey` and `compare` are given values. O(k log k). */
  constructor(entries?: Iterable<readonly [K, V]> | Cloned<readonly [K, V]> | null, options?: PriorityOptions<V>) {
    const contents = readContents(entries, 'AvlPriorityMap', 'sortKey')
    this.#state = new Priorities(emptyStore(readPriorityOptions(options), true))
    exposeEntries(this)
    if (contents === undefined) return
    for (const entry of contents) {
      checkPair(entry)
      this.set(entry[0] as K, entry[1] as V)
    }
  }

  /** The number of entries. O(1). */
  get size(): number {
    return storeOf(this).engine.size
  }

  /** `'native'` if this map's order is in C, or will move there when it is large. O(1). */
  get backend(): 'native' | 'ts' {
    return backendOf(storeOf(this))
  }

  /** The value stored for `key`, or `undefined`. O(1). */
  get(key: K): V | undefined {
    return stateOf(this).reader().valueOfKey(key) as V | undefined
  }

  /** Whether `key` is stored. O(1). */
  has(key: K): boolean {
    return stateOf(this).reader().hasKey(key)
  }

  /** Stores `value` for `key`, behind any equal values. If it orders equal to the old value, the key keeps its place. O(log n). */
  set(key: K, value: V): this {
    stateOf(this).assign(key, value, true)
    return this
  }

  /** Stores the entry only if `key` is absent, and says whether it did. O(log n). */
  insert(key: K, value: V): boolean {
    return stateOf(this).assign(key, value, false)
  }

  /** Stores and returns `compute(old, key)`. O(log n). */
  update(key: K, compute: (old: V | undefined, key: K) => V): V {
    const state = stateOf(this)
    requireFunction(compute, 'The callback')
    const value = compute(state.writer().valueOfKey(key) as V | undefined, canonical(key) as K)
    state.assign(key, value, true)
    return value
  }

  /** As `Map`'s: the value stored for `key`, after storing `value` if the key was absent. O(log n). */
  getOrInsert(key: K, value: V): V {
    return AvlPriorityMap.prototype.getOrInsertComputed.call(this, key, () => value)
  }

  /** As `Map`'s: the value stored for `key`, after storing `compute(key)` if the key was absent. O(log n). */
  getOrInsertComputed(key: K, compute: (key: K) => V): V {
    const state = stateOf(this)
    requireFunction(compute, 'The callback')
    const lookup = state.writer()
    if (lookup.hasKey(key)) return lookup.valueOfKey(key) as V
    const value = compute(canonical(key) as K)
    state.assign(key, value, true)
    return value
  }

  /** Removes `key` and says whether it was there. O(log n). */
  delete(key: K): boolean {
    const state = stateOf(this)
    return state.writer().removeKey(state.store, key)
  }

  /** Removes every entry. The kind of value stays fixed. O(n). */
  clear(): void {
    stateOf(this).clear()
  }

  /** The first entry, of all or in `range`. O(1), or O(log n) with a range. */
  first(range?: Range<Bound<V>>): [K, V] | undefined {
    return endEntry(storeOf(this), range, FORWARD)
  }

  /** The last entry, of all or in `range`. O(1), or O(log n) with a range. */
  last(range?: Range<Bound<V>>): [K, V] | undefined {
    return endEntry(storeOf(this), range, BACKWARD)
  }

  /** The first key, of all or in `range`. O(1), or O(log n) with a range. */
  firstKey(range?: Range<Bound<V>>): K | undefined {
    return endKey(storeOf(this), range, FORWARD)
  }

  /** The last key, of all or in `range`. O(1), or O(log n) with a range. */
  lastKey(range?: Range<Bound<V>>): K | undefined {
    return endKey(storeOf(this), range, BACKWARD)
  }

  /** Removes and returns the first entry, of all or in `range`. O(log n). */
  popFirst(range?: Range<Bound<V>>): [K, V] | undefined {
    return popEnd(storeOf(this), range, FORWARD, stateOf(this))
  }

  /** Removes and returns the last entry, of all or in `range`. O(log n). */
  popLast(range?: Range<Bound<V>>): [K, V] | undefined {
    return popEnd(storeOf(this), range, BACKWARD, stateOf(this))
  }

  /** The entry at a position; a negative one counts from the end, as in `Array.prototype.at`. O(log n). */
  at(index: number): [K, V] | undefined {
    return entryAt(storeOf(this), index)
  }

  /** The position of `key`, or `undefined` if it is absent. For a rank that ties share, use `count({ lt: value })`. O(log n). */
  rank(key: K): number | undefined {
    return stateOf(this).rankOf(key)
  }

  /** The keys whose values are in `range`, lazily. The map may change meanwhile. O(log n + k). */
  keys(range?: Range<Bound<V>>): OrderedIterator<K> {
    return keysOf(storeOf(this), range)
  }

  /** The values in `range`, lazily. The map may change meanwhile. O(log n + k). */
  values(range?: Range<Bound<V>>): OrderedIterator<V> {
    return valuesOf(storeOf(this), range)
  }

  /** The entries whose values are in `range`, lazily. The map may change meanwhile. O(log n + k). */
  entries(range?: Range<Bound<V>>): OrderedIterator<[K, V]> {
    return entriesOf(storeOf(this), range)
  }

  /** Calls `visit` for each entry in order of value. It may change the map. O(n). */
  forEach(visit: (value: V, key: K, map: AvlPriorityMap<K, V>) => void, thisArg?: unknown): void {
    forEachEntry(storeOf(this), visit, thisArg, this)
  }

  /** How many entries `entries(range)` would yield. O(log n). */
  count(range?: Range<Bound<V>>): number {
    return countRange(storeOf(this), range)
  }

  /** Removes what `entries(range)` would yield, and says how many. O(k), plus O(log n) for each run of entries. */
  deleteRange(range: Range<Bound<V>>): number {
    return deleteRange(storeOf(this), range, stateOf(this))
  }

  /** Running totals of `weight(value, key)`, for sums over ranges of values and search by weight. O(n). */
  totals(weight: (value: V, key: K) => number): Totals<V, [K, V]> {
    const state = stateOf(this)
    return openTotals(storeOf(this), weight, () => state.reader())
  }

  /** An independent `AvlPriorityMap` with the same options, keys, values and order. O(n). */
  clone(): AvlPriorityMap<K, V> {
    const state = stateOf(this).copy()
    const map = new AvlPriorityMap<K, V>(null, { backend: 'ts' })
    map.#state = state
    return map
  }

  /** The entries as an array, which the constructor takes back. O(n). */
  toJSON(): [K, V][] {
    return toArray(storeOf(this))
  }

  /** Frees everything now; every other later use throws. Optional: a forgotten map is freed too. O(n). */
  destroy(): void {
    stateOf(this).destroy()
  }

  /** Recomputes every invariant, and throws `ERR_AVL_CORRUPT` naming the first broken one. O(n log n). */
  validate(): void {
    stateOf(this).validate()
  }
}

export interface AvlPriorityMap<K, V> {
  /** The entries in order of value: the same function as `entries`. O(n). */
  [Symbol.iterator](): OrderedIterator<[K, V]>
  /** Calls `destroy`, for `using`. O(n). */
  [Symbol.dispose](): void
  /** `'AvlPriorityMap'`. O(1). */
  readonly [Symbol.toStringTag]: string
}
