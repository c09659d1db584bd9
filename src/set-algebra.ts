/** The ES2025 set methods: a merge between sets of the same order, and the standard's steps for anything else. */
import type { Comparator, SortKey } from './engine.js'
import { badArgument, requireFunction } from './errors.js'
import { numbers } from './exchange.js'
import { keysOf } from './iterators.js'
import { NONE, sortsAsNumber } from './keys/kind.js'
import { hold } from './keys/sort-key.js'
import { Store } from './store.js'
import { RangeWalker } from './walker.js'

/** Anything with a size, `has` and `keys`: a `Set`, a `Map`, an `AvlSet` or an object of your own. */
export interface SetLike<T> {
  readonly size: number
  has(value: T): boolean
  keys(): Iterator<T>
}

/** The argument of a set method, with its members read once. */
export interface Operand {
  readonly size: number
  has(key: unknown): boolean
  keys(): Iterable<unknown>
  /** Its store, if it can be merged with the receiver's. */
  readonly store: Store | undefined
}

/** `storeBehind` gives the store of an AvlSet whose methods have not been replaced. */
export function readOperand(
  receiver: Store,
  other: SetLike<unknown>,
  storeBehind: (other: object, has: unknown, keys: unknown) => Store | undefined,
): Operand {
  receiver.checkAlive()
  if (Object(other) !== other) throw badArgument('The other set must be an object with size, has and keys', other)
  const rawSize: unknown = other.size
  const size = typeof rawSize === 'bigint' || typeof rawSize === 'symbol' ? Number.NaN : Math.trunc(rawSize as number)
  if (!(size >= 0)) throw badArgument("The other set's size must be a number, 0 or more", rawSize)
  const { has, keys } = other
  requireFunction(has, "The other set's has")
  requireFunction(keys, "The other set's keys")
  receiver.checkAlive()
  const store = storeBehind(other, has, keys)
  const sameOrder =
    store !== undefined &&
    store.size === size &&
    (store.kind === receiver.kind || receiver.kind === NONE) &&
    store.settings.compare === receiver.settings.compare &&
    store.settings.sortKey === receiver.settings.sortKey
  return {
    size,
    has: (key) => Boolean(has.call(other, key)),
    keys() {
      const iterator = keys.call(other)
      if (typeof iterator?.next !== 'function')
        throw badArgument("The other set's keys must give an iterator", iterator)
      return { [Symbol.iterator]: () => iterator }
    },
    store: sameOrder ? store : undefined,
  }
}

// Where a key is found in a merge.
const ONLY_OURS = 1
const ONLY_THEIRS = 2
const BOTH = 4

/** One of the two sets in a merge. */
class Side {
  key: unknown
  sortKey: SortKey = 0
  done = false
  private readonly walker: RangeWalker

  constructor(readonly store: Store) {
    this.walker = new RangeWalker(store, undefined)
    this.advance()
  }

  advance(): void {
    const { store, walker } = this
    this.done = !walker.ready && !walker.refill()
    if (this.done) return
    const at = walker.take()
    this.key = store.keyAt(walker.slot, at)
    this.sortKey = sortsAsNumber(store.kind) ? numbers[at] : store.storedSortKey(walker.slot)
  }
}

function compareSides(a: Side, b: Side, comparator: Comparator | undefined): number {
  if (a.done || b.done) return a.done ? 1 : -1
  if (comparator !== undefined) return comparator.compare(a.sortKey, b.sortKey)
  return a.sortKey === b.sortKey ? 0 : (a.sortKey as number) < (b.sortKey as number) ? -1 : 1
}

/** Copies the keys found in the `wanted` places into `result`. With no result, says whether there is one. */
function merge(ours: Store, theirs: Store, wanted: number, result?: Store): boolean {
  const comparator = ours.comparator()
  const a = new Side(ours)
  const b = new Side(theirs)
  ours.lock()
  theirs.lock()
  try {
    while (a.done ? !b.done && wanted & ONLY_THEIRS : !b.done || wanted & ONLY_OURS) {
      const order = compareSides(a, b, comparator)
      if (wanted & (order < 0 ? ONLY_OURS : order > 0 ? ONLY_THEIRS : BOTH)) {
        if (result === undefined) return true
        const { sortKey, store, key } = order > 0 ? b : a
        result.claimDerived(sortKey, store.kind, key)
      }
      if (order <= 0) a.advance()
      if (order >= 0) b.advance()
    }
    return false
  } finally {
    ours.unlock()
    theirs.unlock()
  }
}

function merged(ours: Store, theirs: Store, wanted: number): Store {
  const result = new Store(ours.settings, false)
  merge(ours, theirs, wanted, result)
  return result
}

/** Adds the entry of `ours` in `slot` to `result`, under the order it was stored with. */
function copyEntry(ours: Store, slot: number, result: Store): void {
  const sortKey = ours.storedSortKey(slot)
  result.claimDerived(sortKey, ours.kind, ours.cells.hasKeys ? ours.cells.key(slot) : sortKey)
}

/** The keys of `ours` for which `other.has` gives `answer`. It may change the set meanwhile. */
function filtered(ours: Store, other: Operand, answer: boolean): Store {
  const result = new Store(ours.settings, false)
  for (const side = new Side(ours); !side.done; side.advance()) {
    const kind = ours.kind
    if (other.has(side.key) === answer) result.claimDerived(side.sortKey, kind, side.key)
  }
  return result
}

export function union(ours: Store, other: Operand): Store {
  if (other.store !== undefined) return merged(ours, other.store, ONLY_OURS | ONLY_THEIRS | BOTH)
  const keys = other.keys()
  const result = ours.copy()
  for (const key of keys) result.claim(key)
  return result
}

export function intersection(ours: Store, other: Operand): Store {
  if (other.store !== undefined) return merged(ours, other.store, BOTH)
  if (ours.size <= other.size) return filtered(ours, other, true)
  const result = new Store(ours.settings, false)
  for (const key of other.keys()) {
    const slot = ours.find(key)
    if (slot >= 0) copyEntry(ours, slot, result)
  }
  return result
}

export function difference(ours: Store, other: Operand): Store {
  if (other.store !== undefined) return merged(ours, other.store, ONLY_OURS)
  const result = ours.copy()
  if (ours.size <= other.size) return filtered(result, other, false)
  for (const key of other.keys()) result.delete(key)
  return result
}

export function symmetricDifference(ours: Store, other: Operand): Store {
  if (other.store !== undefined) return merged(ours, other.store, ONLY_OURS | ONLY_THEIRS)
  const keys = other.keys()
  const result = ours.copy()
  for (const key of keys) {
    const sortKey = hold(result.sortKeyOf(key, true))
    const kind = result.acceptedKind
    ours.checkAlive()
    if (ours.size !== 0 && ours.kind === kind && ours.engine.find(sortKey) >= 0) result.deleteDerived(sortKey)
    else result.claimDerived(sortKey, kind, key)
  }
  return result
}

export function isSubsetOf(ours: Store, other: Operand): boolean {
  if (ours.size > other.size) return false
  if (other.store !== undefined) return !merge(ours, other.store, ONLY_OURS)
  for (const key of keysOf(ours, undefined)) if (!other.has(key)) return false
  return true
}

export function isSupersetOf(ours: Store, other: Operand): boolean {
  if (ours.size < other.size) return false
  if (other.store !== undefined) return !merge(ours, other.store, ONLY_THEIRS)
  for (const key of other.keys()) if (ours.find(key) < 0) return false
  return true
}

export function isDisjointFrom(ours: Store, other: Operand): boolean {
  if (other.store !== undefined) return !merge(ours, other.store, BOTH)
  if (ours.size <= other.size) {
    for (const key of keysOf(ours, undefined)) if (other.has(key)) return false
  } else {
    for (const key of other.keys()) if (ours.find(key) >= 0) return false
  }
  return true
}
