import { ABSENT, KEEP, READ, REPLACE, type Stats } from '../engines/engine.js'
import { BACKWARD, FORWARD } from '../engines/place.js'
import { badArgument, requireFunction } from '../errors.js'
import type { Bound } from '../keys/types.js'
import { deleteMany, insertMany, type List, lookUpMany } from '../operations/batch.js'
import { clear, put, remove } from '../operations/changes.js'
import { computeValue } from '../operations/compute.js'
import { type Cloned, checkPair, iterableOf, readContents } from '../operations/contents.js'
import { type Change, diff } from '../operations/diff.js'
import { endEntry, endKey, popEnd } from '../operations/ends.js'
import { fill } from '../operations/fill.js'
import { entriesOf, forEachEntry, keysOf, type OrderedIterator, valuesOf } from '../operations/iterators.js'
import { backendOf, entryAt, get, has, nearest, rankOf, validate } from '../operations/queries.js'
import { countRange, deleteRange, type Range } from '../operations/range.js'
import { openSnapshot } from '../operations/snapshots.js'
import { walkOf } from '../operations/walk.js'
import { copy, destroy } from '../store/lifetime.js'
import { MAP_OPTIONS, type Options, readOptions } from '../store/options.js'
import { emptyStore, engineOf, type Store } from '../store/store.js'
import { LiveMapCursor } from './cursor.js'
import type { Cursor } from './cursor-types.js'
import { entriesExposer, installProtocols, toArray, wrongReceiver } from './protocols.js'
import { MapSnapshot, storeToDiff } from './snapshot.js'
import { openTotals, type Totals } from './totals.js'

let storeOf: <K, V>(map: AvlMap<K, V>) => Store
let mapOf: <K, V>(store: Store) => AvlMap<K, V>
let storeBehind: (other: object) => Store | undefined
let exposeEntries: (map: object) => void
let ownSet: unknown

/**
 * A `Map` that keeps its keys in order. The first key stored fixes their kind: numbers, strings, bigints, Dates,
 * byte arrays or tuples. Other keys need the option `sortKey` or `compare`.
 *
 * In the costs below, n is the size, k the number of entries touched and m the size of another map.
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: installProtocols defines the members of the interface.
export class AvlMap<K, V> {
  #store: Store

  static {
    storeOf = (map) => {
      try {
        return map.#store
      } catch {
        throw wrongReceiver('AvlMap', AvlMap.prototype, map)
      }
    }
    mapOf = <K, V>(store: Store) => {
      const map = new AvlMap<K, V>(null, { backend: 'ts' })
      map.#store = store
      return map
    }
    storeBehind = (other) => (#store in other ? other.#store : undefined)
    exposeEntries = entriesExposer(storeOf)
    ownSet = AvlMap.prototype.set
    installProtocols(AvlMap.prototype, 'AvlMap', storeOf, [[Symbol.iterator, 'entries']])
  }

  /** O(k log k), or O(k) if the entries are in ascending order. */
  constructor(entries?: Iterable<readonly [K, V]> | Cloned<readonly [K, V]> | null, options?: Options<K>) {
    const contents = readContents(entries, 'AvlMap')
    this.#store = emptyStore(readOptions(options, MAP_OPTIONS), true)
    exposeEntries(this)
    if (contents === undefined) return
    if (this.set === ownSet) {
      fill(this.#store, contents)
      return
    }
    for (const entry of contents) {
      checkPair(entry)
      this.set(entry[0] as K, entry[1] as V)
    }
  }

  /** Groups `items` under the keys that `keyOf` gives them, as `Map.groupBy` does. O(k log n). */
  static groupBy<K, T>(items: Iterable<T>, keyOf: (item: T, index: number) => K, options?: Options<K>): AvlMap<K, T[]> {
    const contents = iterableOf(items) as Iterable<T> | undefined
    if (contents === undefined) throw badArgument('The items must be iterable', items)
    requireFunction(keyOf, 'The callback')
    const groups = new AvlMap<K, T[]>(null, options)
    let index = 0
    for (const item of contents) groups.getOrInsert(keyOf(item, index++), []).push(item)
    return groups
  }

  /** The number of entries. O(1). */
  get size(): number {
    return engineOf(storeOf(this)).size
  }

  /** `'native'` if this map is in C, or will move there when it is large. O(1). */
  get backend(): 'native' | 'ts' {
    return backendOf(storeOf(this))
  }

  /** The value stored for `key`, or `undefined`. O(log n). */
  get(key: K): V | undefined {
    return get(storeOf(this), key)
  }

  /** Whether `key` is stored. O(log n). */
  has(key: K): boolean {
    return has(storeOf(this), key)
  }

  /** Stores `value` for `key`. If an equal key is there, that key object stays. O(log n). */
  set(key: K, value: V): this {
    put(storeOf(this), key, value, REPLACE)
    return this
  }

  /** Stores the entry only if `key` is absent, and says whether it did. O(log n). */
  insert(key: K, value: V): boolean {
    return put(storeOf(this), key, value, KEEP) === ABSENT
  }

  /** The value stored for `key`, after storing `value` if the key was absent. O(log n). */
  getOrInsert(key: K, value: V): V {
    const old = put(storeOf(this), key, value, READ)
    return old === ABSENT ? value : (old as V)
  }

  /** The value stored for `key`, after storing `compute(key)` if the key was absent. O(log n). */
  getOrInsertComputed(key: K, compute: (key: K) => V): V {
    const store = storeOf(this)
    requireFunction(compute, 'The callback')
    return computeValue(store, key, compute as (key: unknown) => V, true) as V
  }

  /** Stores and returns `compute(old, key)`, in one search if `compute` leaves the map alone. O(log n). */
  update(key: K, compute: (old: V | undefined, key: K) => V): V {
    const store = storeOf(this)
    requireFunction(compute, 'The callback')
    return computeValue(store, key, compute as (old: unknown, key: unknown) => V, false) as V
  }

  /** Removes `key` and says whether it was there. O(log n). */
  delete(key: K): boolean {
    return remove(storeOf(this), key)
  }

  /** Removes every entry. The kind of key stays fixed. O(n). */
  clear(): void {
    clear(storeOf(this))
  }

  /** The first entry, of all or in `range`. O(1), or O(log n) with a range. */
  first(range?: Range<Bound<K>>): [K, V] | undefined {
    return endEntry(storeOf(this), range, FORWARD)
  }

  /** The last entry, of all or in `range`. O(1), or O(log n) with a range. */
  last(range?: Range<Bound<K>>): [K, V] | undefined {
    return endEntry(storeOf(this), range, BACKWARD)
  }

  /** The first key, of all or in `range`. O(1), or O(log n) with a range. */
  firstKey(range?: Range<Bound<K>>): K | undefined {
    return endKey(storeOf(this), range, FORWARD)
  }

  /** The last key, of all or in `range`. O(1), or O(log n) with a range. */
  lastKey(range?: Range<Bound<K>>): K | undefined {
    return endKey(storeOf(this), range, BACKWARD)
  }

  /** Removes and returns the first entry, of all or in `range`. O(log n). */
  popFirst(range?: Range<Bound<K>>): [K, V] | undefined {
    return popEnd(storeOf(this), range, FORWARD)
  }

  /** Removes and returns the last entry, of all or in `range`. O(log n). */
  popLast(range?: Range<Bound<K>>): [K, V] | undefined {
    return popEnd(storeOf(this), range, BACKWARD)
  }

  /** The entry with the greatest key ≤ `key`. O(log n). */
  floor(key: Bound<K>): [K, V] | undefined {
    return nearest(storeOf(this), key, BACKWARD, true)
  }

  /** The entry with the least key ≥ `key`. O(log n). */
  ceiling(key: Bound<K>): [K, V] | undefined {
    return nearest(storeOf(this), key, FORWARD, true)
  }

  /** The entry with the greatest key < `key`. O(log n). */
  lower(key: Bound<K>): [K, V] | undefined {
    return nearest(storeOf(this), key, BACKWARD, false)
  }

  /** The entry with the least key > `key`. O(log n). */
  higher(key: Bound<K>): [K, V] | undefined {
    return nearest(storeOf(this), key, FORWARD, false)
  }

  /** The entry at a position; a negative one counts from the end, as in `Array.prototype.at`. O(log n). */
  at(index: number): [K, V] | undefined {
    return entryAt(storeOf(this), index)
  }

  /** How many keys are less than `key`, which need not be stored. O(log n). */
  rank(key: Bound<K>): number {
    return rankOf(storeOf(this), key)
  }

  /** The keys in `range`, lazily. The map may change meanwhile. O(log n + k). */
  keys(range?: Range<Bound<K>>): OrderedIterator<K> {
    return keysOf(storeOf(this), range)
  }

  /** The values in `range`, lazily and in key order. The map may change meanwhile. O(log n + k). */
  values(range?: Range<Bound<K>>): OrderedIterator<V> {
    return valuesOf(storeOf(this), range)
  }

  /** The entries in `range`, lazily. The map may change meanwhile. O(log n + k). */
  entries(range?: Range<Bound<K>>): OrderedIterator<[K, V]> {
    return entriesOf(storeOf(this), range)
  }

  /** Calls `visit` for each entry in key order. It may change the map. O(n). */
  forEach(visit: (value: V, key: K, map: AvlMap<K, V>) => void, thisArg?: unknown): void {
    forEachEntry(storeOf(this), visit, thisArg, this)
  }

  /** How many entries `entries(range)` would yield. O(log n). */
  count(range?: Range<Bound<K>>): number {
    return countRange(storeOf(this), range)
  }

  /** Removes what `entries(range)` would yield, and says how many. O(k), plus O(log n) for each run of entries. */
  deleteRange(range: Range<Bound<K>>): number {
    return deleteRange(storeOf(this), range)
  }

  /** `get` for each key of an array or a typed array. O(k log n). */
  getMany(keys: List<K>): (V | undefined)[] {
    return lookUpMany(storeOf(this), keys, true) as (V | undefined)[]
  }

  /** `has` for each key of an array or a typed array. O(k log n). */
  hasMany(keys: List<K>): boolean[] {
    return lookUpMany(storeOf(this), keys, false) as boolean[]
  }

  /** `set` for each key and value. A bad key changes nothing. O(k log n), or O(k) for ascending keys at the end. */
  setMany(keys: List<K>, values: List<V>): this {
    insertMany(storeOf(this), keys, values)
    return this
  }

  /** `delete` for each key; says how many were there. O(k log n). */
  deleteMany(keys: List<K>): number {
    return deleteMany(storeOf(this), keys)
  }

  /** A new cursor, off the map. O(1). */
  cursor(): Cursor<K, V> {
    return new LiveMapCursor(walkOf(storeOf(this)))
  }

  /** A read-only view of the map as it is now, which no later change shows through. Destroy it when done. O(1). */
  snapshot(): Snapshot<K, V> {
    return new MapSnapshot<K, V, AvlMap<K, V>>(openSnapshot(storeOf(this)), mapOf, storeBehind)
  }

  /** Running totals of `weight(value, key)`, for sums over ranges and search by weight. Destroy them when done. O(n). */
  totals(weight: (value: V, key: K) => number): Totals<K, [K, V]> {
    return openTotals(storeOf(this), weight)
  }

  /** What would turn `earlier` into this map, in key order. O(d log n) for d changed keys if it is a recent snapshot of it, else O(n + m). */
  diff(earlier: AvlMap<K, V> | Snapshot<K, V>): Change<K, V>[] {
    return diff(storeOf(this), storeToDiff(storeOf(this), earlier, storeBehind))
  }

  /** An independent `AvlMap` with the same options, backend, key objects and value objects. O(n). */
  clone(): AvlMap<K, V> {
    return mapOf(copy(storeOf(this)))
  }

  /** The entries as an array, which the constructor takes back. O(n). */
  toJSON(): [K, V][] {
    return toArray(storeOf(this))
  }

  /** Frees it now and ends its snapshots; every other later use throws. Optional: a forgotten map is freed too. O(n). */
  destroy(): void {
    destroy(storeOf(this))
  }

  /** The shape of the tree, and its native memory. O(1). */
  stats(): Stats {
    return engineOf(storeOf(this)).stats()
  }

  /** Recomputes every invariant, and throws `ERR_AVL_CORRUPT` naming the first broken one. O(n). */
  validate(): void {
    validate(storeOf(this))
  }
}

export interface AvlMap<K, V> {
  /** The entries in key order: the same function as `entries`. O(n). */
  [Symbol.iterator](): OrderedIterator<[K, V]>
  /** Calls `destroy`, for `using`. O(n). */
  [Symbol.dispose](): void
  /** `'AvlMap'`. O(1). */
  readonly [Symbol.toStringTag]: string
}

/** What `AvlMap.snapshot` gives. */
export type Snapshot<K, V> = MapSnapshot<K, V, AvlMap<K, V>>
