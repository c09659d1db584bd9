import { ABSENT, KEEP, type Stats } from '../engines/engine.js'
import { BACKWARD, FORWARD } from '../engines/place.js'
import type { Bound } from '../keys/types.js'
import { deleteMany, insertMany, type List, lookUpMany } from '../operations/batch.js'
import { clear, put, remove } from '../operations/changes.js'
import { type Cloned, readContents } from '../operations/contents.js'
import { endEntry, popEnd } from '../operations/ends.js'
import { fill } from '../operations/fill.js'
import { entriesOf, forEachEntry, keysOf, type OrderedIterator } from '../operations/iterators.js'
import { backendOf, entryAt, has, nearest, rankOf, validate } from '../operations/queries.js'
import { countRange, deleteRange, type Range } from '../operations/range.js'
import * as algebra from '../operations/set-algebra.js'
import { type Operand, readOperand, type SetLike, type StoreBehind } from '../operations/set-operand.js'
import { openSnapshot } from '../operations/snapshots.js'
import { walkOf } from '../operations/walk.js'
import { copy, destroy } from '../store/lifetime.js'
import { type Options, readOptions, SET_OPTIONS } from '../store/options.js'
import { emptyStore, engineOf, type Store } from '../store/store.js'
import { LiveSetCursor } from './cursor.js'
import type { SetCursor } from './cursor-types.js'
import { entriesExposer, installProtocols, toArray, wrongReceiver } from './protocols.js'
import { KeySnapshot } from './snapshot.js'
import { openTotals, type Totals } from './totals.js'

let storeOf: <K>(set: AvlSet<K>) => Store
let setOf: <K>(store: Store) => AvlSet<K>
let storeBehind: StoreBehind
let exposeEntries: (set: object) => void
let ownAdd: unknown

function combine<K, T>(
  set: AvlSet<K>,
  other: SetLike<unknown>,
  method: (ours: Store, other: Operand, copy: algebra.Copy) => T,
): T {
  const store = storeOf(set)
  return method(store, readOperand(store, other, storeBehind), () => copy(store))
}

/**
 * A `Set` that keeps its keys in order. The first key stored fixes their kind: numbers, strings, bigints, Dates,
 * byte arrays or tuples. Other keys need the option `sortKey` or `compare`.
 *
 * In the costs below, n is the size, k the number of keys touched and m the size of the other set. Two sets have
 * the same order if both are an `AvlSet` with the same kind of key and the same `sortKey` or `compare` function.
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: installProtocols defines the members of the interface.
export class AvlSet<K> {
  #store: Store

  static {
    storeOf = (set) => {
      try {
        return set.#store
      } catch {
        throw wrongReceiver('AvlSet', AvlSet.prototype, set)
      }
    }
    setOf = <K>(store: Store) => {
      const set = new AvlSet<K>(null, { backend: 'ts' })
      set.#store = store
      return set
    }
    const own = { has: AvlSet.prototype.has, keys: AvlSet.prototype.values }
    storeBehind = (other, has, keys) =>
      #store in other && has === own.has && keys === own.keys ? other.#store : undefined
    exposeEntries = entriesExposer(storeOf)
    ownAdd = AvlSet.prototype.add
    installProtocols(AvlSet.prototype, 'AvlSet', storeOf, [
      ['keys', 'values'],
      [Symbol.iterator, 'values'],
    ])
  }

  /** O(k log k), or O(k) if the keys are in ascending order. */
  constructor(keys?: Iterable<K> | Cloned<K> | null, options?: Omit<Options<K>, 'offHeapValues'>) {
    const contents = readContents(keys, 'AvlSet')
    this.#store = emptyStore(readOptions(options, SET_OPTIONS), false)
    exposeEntries(this)
    if (contents === undefined) return
    if (this.add === ownAdd) fill(this.#store, contents)
    else for (const key of contents) this.add(key as K)
  }

  /** The number of keys. O(1). */
  get size(): number {
    return engineOf(storeOf(this)).size
  }

  /** `'native'` if this set is in C, or will move there when it is large. O(1). */
  get backend(): 'native' | 'ts' {
    return backendOf(storeOf(this))
  }

  /** Whether `key` is stored. O(log n). */
  has(key: K): boolean {
    return has(storeOf(this), key)
  }

  /** Stores `key`. If an equal key is there, that key object stays. O(log n). */
  add(key: K): this {
    put(storeOf(this), key, undefined, KEEP)
    return this
  }

  /** Stores `key` if it is absent, and says whether it did. O(log n). */
  insert(key: K): boolean {
    return put(storeOf(this), key, undefined, KEEP) === ABSENT
  }

  /** Removes `key` and says whether it was there. O(log n). */
  delete(key: K): boolean {
    return remove(storeOf(this), key)
  }

  /** Removes every key. Their kind stays fixed. O(n). */
  clear(): void {
    clear(storeOf(this))
  }

  /** The first key, of all or in `range`. O(1), or O(log n) with a range. */
  first(range?: Range<Bound<K>>): K | undefined {
    return endEntry(storeOf(this), range, FORWARD)
  }

  /** The last key, of all or in `range`. O(1), or O(log n) with a range. */
  last(range?: Range<Bound<K>>): K | undefined {
    return endEntry(storeOf(this), range, BACKWARD)
  }

  /** Removes and returns the first key, of all or in `range`. O(log n). */
  popFirst(range?: Range<Bound<K>>): K | undefined {
    return popEnd(storeOf(this), range, FORWARD)
  }

  /** Removes and returns the last key, of all or in `range`. O(log n). */
  popLast(range?: Range<Bound<K>>): K | undefined {
    return popEnd(storeOf(this), range, BACKWARD)
  }

  /** The greatest key ≤ `key`. O(log n). */
  floor(key: Bound<K>): K | undefined {
    return nearest(storeOf(this), key, BACKWARD, true)
  }

  /** The least key ≥ `key`. O(log n). */
  ceiling(key: Bound<K>): K | undefined {
    return nearest(storeOf(this), key, FORWARD, true)
  }

  /** The greatest key < `key`. O(log n). */
  lower(key: Bound<K>): K | undefined {
    return nearest(storeOf(this), key, BACKWARD, false)
  }

  /** The least key > `key`. O(log n). */
  higher(key: Bound<K>): K | undefined {
    return nearest(storeOf(this), key, FORWARD, false)
  }

  /** The key at a position; a negative one counts from the end, as in `Array.prototype.at`. O(log n). */
  at(index: number): K | undefined {
    return entryAt(storeOf(this), index)
  }

  /** How many keys are less than `key`, which need not be stored. O(log n). */
  rank(key: Bound<K>): number {
    return rankOf(storeOf(this), key)
  }

  /** The keys in `range`, lazily. The set may change meanwhile. O(log n + k). */
  values(range?: Range<Bound<K>>): OrderedIterator<K> {
    return keysOf(storeOf(this), range)
  }

  /** `[key, key]` for each key in `range`, lazily. The set may change meanwhile. O(log n + k). */
  entries(range?: Range<Bound<K>>): OrderedIterator<[K, K]> {
    return entriesOf(storeOf(this), range)
  }

  /** Calls `visit` for each key in order. It may change the set. O(n). */
  forEach(visit: (value: K, key: K, set: AvlSet<K>) => void, thisArg?: unknown): void {
    forEachEntry(storeOf(this), visit, thisArg, this)
  }

  /** How many keys `keys(range)` would yield. O(log n). */
  count(range?: Range<Bound<K>>): number {
    return countRange(storeOf(this), range)
  }

  /** Removes what `keys(range)` would yield, and says how many. O(k), plus O(log n) for each run of keys. */
  deleteRange(range: Range<Bound<K>>): number {
    return deleteRange(storeOf(this), range)
  }

  /** `has` for each key of an array or a typed array. O(k log n). */
  hasMany(keys: List<K>): boolean[] {
    return lookUpMany(storeOf(this), keys, false) as boolean[]
  }

  /** `add` for each key. A bad key changes nothing. O(k log n), or O(k) for ascending keys at the end. */
  addMany(keys: List<K>): this {
    insertMany(storeOf(this), keys, undefined)
    return this
  }

  /** `delete` for each key; says how many were there. O(k log n). */
  deleteMany(keys: List<K>): number {
    return deleteMany(storeOf(this), keys)
  }

  /** A new set of the keys in either. O(n + m) in the same order, else O(n + m log(n + m)). */
  union<U>(other: SetLike<U>): AvlSet<K | U> {
    return setOf(combine(this, other, algebra.union))
  }

  /** A new set of the keys in both. O(n + m) at most in the same order; a lookup for each key of a far smaller set. */
  intersection<U>(other: SetLike<U>): AvlSet<K & U> {
    return setOf(combine(this, other, algebra.intersection))
  }

  /** A new set of the keys not in `other`. O(n + m) in the same order, else O(n) and a lookup for each key of the smaller. */
  difference<U>(other: SetLike<U>): AvlSet<K> {
    return setOf(combine(this, other, algebra.difference))
  }

  /** A new set of the keys in exactly one. O(n + m) in the same order, else O(n + m log(n + m)). */
  symmetricDifference<U>(other: SetLike<U>): AvlSet<K | U> {
    return setOf(combine(this, other, algebra.symmetricDifference))
  }

  /** Whether every key is in `other`. O(n) lookups at most. */
  isSubsetOf(other: SetLike<unknown>): boolean {
    return combine(this, other, algebra.isSubsetOf)
  }

  /** Whether every key of `other` is here. O(m log n) at most. */
  isSupersetOf(other: SetLike<unknown>): boolean {
    return combine(this, other, algebra.isSupersetOf)
  }

  /** Whether no key is in both. O(n + m) at most in the same order; a lookup for each key of a far smaller set. */
  isDisjointFrom(other: SetLike<unknown>): boolean {
    return combine(this, other, algebra.isDisjointFrom)
  }

  /** A new cursor, off the set. O(1). */
  cursor(): SetCursor<K> {
    return new LiveSetCursor(walkOf(storeOf(this)))
  }

  /** A read-only view of the set as it is now, which no later change shows through. Destroy it when done. O(1). */
  snapshot(): SetSnapshot<K> {
    return new KeySnapshot<K, AvlSet<K>>(openSnapshot(storeOf(this)), setOf, storeBehind) as SetSnapshot<K>
  }

  /** Running totals of `weight(key)`, for sums over ranges and search by weight. Destroy them when done. O(n). */
  totals(weight: (key: K) => number): Totals<K, K> {
    return openTotals(storeOf(this), weight)
  }

  /** An independent `AvlSet` with the same options, backend and key objects. O(n). */
  clone(): AvlSet<K> {
    return setOf(copy(storeOf(this)))
  }

  /** The keys as an array, which the constructor takes back. O(n). */
  toJSON(): K[] {
    return toArray(storeOf(this))
  }

  /** Frees it now and ends its snapshots; every other later use throws. Optional: a forgotten set is freed too. O(n). */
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

export interface AvlSet<K> {
  /** The keys in `range`: the same function as `values`. O(log n + k). */
  keys(range?: Range<Bound<K>>): OrderedIterator<K>
  /** The keys in order: the same function as `values`. O(n). */
  [Symbol.iterator](): OrderedIterator<K>
  /** Calls `destroy`, for `using`. O(n). */
  [Symbol.dispose](): void
  /** `'AvlSet'`. O(1). */
  readonly [Symbol.toStringTag]: string
}

/** What `AvlSet.snapshot` gives. It has the set methods too, as `ReadonlySet` does. */
export interface SetSnapshot<K> extends KeySnapshot<K, AvlSet<K>> {
  /** As the set's. O(n + m log(n + m)) at most. */
  union<U>(other: SetLike<U>): AvlSet<K | U>
  /** As the set's. O(n + m log n) at most. */
  intersection<U>(other: SetLike<U>): AvlSet<K & U>
  /** As the set's. O(n + m log n) at most. */
  difference<U>(other: SetLike<U>): AvlSet<K>
  /** As the set's. O(n + m log(n + m)) at most. */
  symmetricDifference<U>(other: SetLike<U>): AvlSet<K | U>
}
