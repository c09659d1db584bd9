import { BACKWARD, FORWARD } from '../engines/place.js'
import { badArgument } from '../errors.js'
import type { Bound } from '../keys/types.js'
import { type List, lookUpMany } from '../operations/batch.js'
import { type Change, diff } from '../operations/diff.js'
import { endEntry, endKey } from '../operations/ends.js'
import { entriesOf, forEachEntry, keysOf, type OrderedIterator, valuesOf } from '../operations/iterators.js'
import { entryAt, get, has, nearest, rankOf } from '../operations/queries.js'
import { countRange, type Range } from '../operations/range.js'
import * as algebra from '../operations/set-algebra.js'
import { type Operand, readOperand, type SetLike, type StoreBehind } from '../operations/set-operand.js'
import { copySnapshot, releaseSnapshot } from '../operations/snapshots.js'
import { walkOf } from '../operations/walk.js'
import { checkAlive, engineOf, type Readable, type Store } from '../store/store.js'
import { MovingCursor, SnapshotCursor } from './cursor.js'
import type { EntryCursor, KeyCursor } from './cursor-types.js'
import { entriesExposer, installProtocols, toArray, wrongReceiver } from './protocols.js'

let storeOf: (snapshot: object) => Readable
const exposeEntries = entriesExposer((snapshot) => storeOf(snapshot))

/**
 * A map or a set as it was. `Entry` is what `first` gives, and `Whole` what `clone` does.
 *
 * In the costs below, n is the size, m another's, k the number of entries touched, and d the number of keys changed since
 * the snapshot. Whatever goes by order also passes the changed keys that lie on its way.
 */
abstract class BaseSnapshot<K, V, Entry, Whole> {
  readonly #store: Readable
  readonly #wrap: (store: Store) => Whole

  static {
    storeOf = (snapshot) => {
      try {
        return (snapshot as BaseSnapshot<unknown, unknown, unknown, unknown>).#store
      } catch {
        throw wrongReceiver('AvlMap or AvlSet snapshot', BaseSnapshot.prototype, snapshot)
      }
    }
  }

  constructor(store: Readable, wrap: (store: Store) => Whole) {
    this.#store = store
    this.#wrap = wrap
    exposeEntries(this)
  }

  /** The number of entries. O(1). */
  get size(): number {
    return engineOf(storeOf(this)).size
  }

  /** Whether `key` was stored. O(log n). */
  has(key: K): boolean {
    return has(storeOf(this), key)
  }

  /** `has` for each key of an array or a typed array. O(k log n). */
  hasMany(keys: List<K>): boolean[] {
    return lookUpMany(storeOf(this), keys, false) as boolean[]
  }

  /** The first entry, of all or in `range`. O(1), or O(log n) with a range. */
  first(range?: Range<Bound<K>>): Entry | undefined {
    return endEntry(storeOf(this), range, FORWARD)
  }

  /** The last entry, of all or in `range`. O(1), or O(log n) with a range. */
  last(range?: Range<Bound<K>>): Entry | undefined {
    return endEntry(storeOf(this), range, BACKWARD)
  }

  /** The entry with the greatest key ≤ `key`. O(log n). */
  floor(key: Bound<K>): Entry | undefined {
    return nearest(storeOf(this), key, BACKWARD, true)
  }

  /** The entry with the least key ≥ `key`. O(log n). */
  ceiling(key: Bound<K>): Entry | undefined {
    return nearest(storeOf(this), key, FORWARD, true)
  }

  /** The entry with the greatest key < `key`. O(log n). */
  lower(key: Bound<K>): Entry | undefined {
    return nearest(storeOf(this), key, BACKWARD, false)
  }

  /** The entry with the least key > `key`. O(log n). */
  higher(key: Bound<K>): Entry | undefined {
    return nearest(storeOf(this), key, FORWARD, false)
  }

  /** The entry at a position; a negative one counts from the end. O(log n + d). */
  at(index: number): Entry | undefined {
    return entryAt(storeOf(this), index)
  }

  /** How many keys are less than `key`. O(log n + d). */
  rank(key: Bound<K>): number {
    return rankOf(storeOf(this), key)
  }

  /** How many entries `entries(range)` would yield. O(log n + d). */
  count(range?: Range<Bound<K>>): number {
    return countRange(storeOf(this), range)
  }

  /** The keys in `range`, lazily. O(log n + k). */
  keys(range?: Range<Bound<K>>): OrderedIterator<K> {
    return keysOf(storeOf(this), range)
  }

  /** The values in `range`, lazily; of a set, the keys. O(log n + k). */
  values(range?: Range<Bound<K>>): OrderedIterator<V> {
    return valuesOf(storeOf(this), range)
  }

  /** The entries in `range`, lazily. O(log n + k). */
  entries(range?: Range<Bound<K>>): OrderedIterator<[K, V]> {
    return entriesOf(storeOf(this), range)
  }

  /** Calls `visit` for each entry in key order. O(n). */
  forEach(visit: (value: V, key: K, snapshot: this) => void, thisArg?: unknown): void {
    forEachEntry(storeOf(this), visit, thisArg, this)
  }

  /** An ordinary, independent collection with these entries and the original's options. O(n). */
  clone(): Whole {
    const copy = copySnapshot(storeOf(this))
    return this.#wrap(copy)
  }

  /** The entries as an array. O(n). */
  toJSON(): Entry[] {
    return toArray(storeOf(this))
  }

  /** Releases the snapshot; every other later use throws. O(1), or O(n) to free a copy that it was the last to need. */
  destroy(): void {
    releaseSnapshot(storeOf(this))
  }

  /** The entries in key order. O(n). */
  declare [Symbol.iterator]: () => OrderedIterator<Entry>
  /** Calls `destroy`, for `using`. O(1), or O(n) to free a copy. */
  declare [Symbol.dispose]: () => void
  /** `'Snapshot'` or `'SetSnapshot'`. O(1). */
  declare readonly [Symbol.toStringTag]: string
}

/** Gives the store of an AvlMap. */
type MapBehind = (other: object) => Readable | undefined

let isMapSnapshot: (other: object) => boolean

export function storeToDiff(receiver: Readable, other: unknown, storeBehind: MapBehind): Readable {
  checkAlive(receiver)
  if (typeof other === 'object' && other !== null) {
    const store = isMapSnapshot(other) ? storeOf(other) : storeBehind(other)
    if (store !== undefined) return store
  }
  throw badArgument('diff needs an AvlMap or a snapshot of one, from the same entry of this package', other)
}

/** The snapshot of a map. */
export class MapSnapshot<K, V, Whole> extends BaseSnapshot<K, V, [K, V], Whole> {
  readonly #storeBehind: MapBehind

  static {
    isMapSnapshot = (other) => #storeBehind in other
  }

  constructor(store: Readable, wrap: (store: Store) => Whole, storeBehind: MapBehind) {
    super(store, wrap)
    this.#storeBehind = storeBehind
  }

  /** The first key, of all or in `range`. O(1), or O(log n) with a range. */
  firstKey(range?: Range<Bound<K>>): K | undefined {
    return endKey(storeOf(this), range, FORWARD)
  }

  /** The last key, of all or in `range`. O(1), or O(log n) with a range. */
  lastKey(range?: Range<Bound<K>>): K | undefined {
    return endKey(storeOf(this), range, BACKWARD)
  }

  /** What would turn `earlier` into this snapshot, in key order. O(d log n) if they share a history, else O(n + m). */
  diff(earlier: Whole | MapSnapshot<K, V, Whole>): Change<K, V>[] {
    return diff(storeOf(this), storeToDiff(storeOf(this), earlier, this.#storeBehind))
  }

  /** The value that was stored for `key`, or `undefined`. O(log n). */
  get(key: K): V | undefined {
    return get(storeOf(this), key)
  }

  /** `get` for each key of an array or a typed array. O(k log n). */
  getMany(keys: List<K>): (V | undefined)[] {
    return lookUpMany(storeOf(this), keys, true) as (V | undefined)[]
  }

  /** A new cursor, which only moves. O(1). */
  cursor(): EntryCursor<K, V> {
    return new SnapshotCursor(walkOf(storeOf(this)))
  }
}

/** The snapshot of a set. */
export class KeySnapshot<K, Whole> extends BaseSnapshot<K, K, K, Whole> {
  readonly #wrap: (store: Store) => Whole
  readonly #storeBehind: StoreBehind

  constructor(store: Readable, wrap: (store: Store) => Whole, storeBehind: StoreBehind) {
    super(store, wrap)
    this.#wrap = wrap
    this.#storeBehind = storeBehind
  }

  #combine<T>(other: SetLike<unknown>, method: (ours: Readable, other: Operand, copy: algebra.Copy) => T): T {
    const store = storeOf(this)
    return method(store, readOperand(store, other, this.#storeBehind), () => copySnapshot(store))
  }

  /** A new cursor, which only moves. O(1). */
  cursor(): KeyCursor<K> {
    return new MovingCursor(walkOf(storeOf(this)))
  }

  /** A new set of the keys in either. O(n + m log(n + m)) at most. */
  union(other: SetLike<unknown>): unknown {
    return this.#wrap(this.#combine(other, algebra.union))
  }

  /** A new set of the keys in both. O(n + m log n) at most. */
  intersection(other: SetLike<unknown>): unknown {
    return this.#wrap(this.#combine(other, algebra.intersection))
  }

  /** A new set of the keys not in `other`. O(n + m log n) at most. */
  difference(other: SetLike<unknown>): unknown {
    return this.#wrap(this.#combine(other, algebra.difference))
  }

  /** A new set of the keys in exactly one. O(n + m log(n + m)) at most. */
  symmetricDifference(other: SetLike<unknown>): unknown {
    return this.#wrap(this.#combine(other, algebra.symmetricDifference))
  }

  /** Whether every key is in `other`. O(n) lookups at most. */
  isSubsetOf(other: SetLike<unknown>): boolean {
    return this.#combine(other, algebra.isSubsetOf)
  }

  /** Whether every key of `other` is here. O(m log n) at most. */
  isSupersetOf(other: SetLike<unknown>): boolean {
    return this.#combine(other, algebra.isSupersetOf)
  }

  /** Whether no key is in both. O(n + m) lookups at most. */
  isDisjointFrom(other: SetLike<unknown>): boolean {
    return this.#combine(other, algebra.isDisjointFrom)
  }
}

function itself(this: object): object {
  return this
}

for (const [Class, name, iterator] of [
  [MapSnapshot, 'Snapshot', 'entries'],
  [KeySnapshot, 'SetSnapshot', 'values'],
] as const) {
  Object.defineProperty(Class, 'name', { value: name })
  // Programs may still read the entries by their first path, `snapshot['[[Contents]]']['[[Entries]]']`.
  Object.defineProperty(Class.prototype, '[[Contents]]', { get: itself, configurable: true })
  installProtocols(Class.prototype, name, (snapshot) => storeOf(snapshot), [[Symbol.iterator, iterator]])
}
