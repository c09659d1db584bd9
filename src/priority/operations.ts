/**
 * What a priority map does: it keeps a directory from key to entry in step with an engine that holds the same entries in
 * order. The store's kind, `sortKey` and `compare` are those of the values.
 *
 * The engine changes first, since only that can fail. The two then differ in size, so a change that is cut short shows.
 */
import { DESTROYED, SOUND } from '../engines/engine.js'
import { gather } from '../engines/gather.js'
import type { Direction } from '../engines/place.js'
import { TsEngine } from '../engines/ts/engine.js'
import { failure } from '../errors.js'
import { canonical, type Kind, NONE, type SortKey } from '../keys/kind.js'
import { compareSortKeys } from '../keys/order.js'
import { Ranked, type Tie } from '../keys/ranked.js'
import type { Element } from '../keys/tuple.js'
import { putBatch } from '../operations/batch-changes.js'
import { pop, putDerived, removeDerived } from '../operations/changes.js'
import { removeAt, removeRanks, setKeyAt } from '../operations/edits.js'
import { placeHolding } from '../operations/moves.js'
import { passed, validate } from '../operations/queries.js'
import { measure } from '../operations/range.js'
import { expectationOf, STORING, sortKeyOf } from '../store/derive.js'
import { reset } from '../store/lifetime.js'
import type { Settings } from '../store/options.js'
import { checkAlive, checkUnlocked, emptyStore, type Store } from '../store/store.js'
import { Directory } from './directory.js'
import { checkTie, keepsPlace } from './ties.js'
import { MOST_KEYS } from './wide-map.js'

export interface Priorities {
  readonly store: Store
  byKey: Directory
  /** How many entries have arrived. */
  arrivals: number
  /** With ties by key, the kind of those, once one has been stored. */
  keyKind: Kind
  /** Whether an entry is being replaced, which the sizes would not show. */
  isReplacing: boolean
}

export function emptyPriorities(settings: Settings): Priorities {
  return { store: emptyStore(settings, false), byKey: new Directory(), arrivals: 0, keyKind: NONE, isReplacing: false }
}

function isWhole({ store, byKey, isReplacing }: Priorities): boolean {
  return store.engine.health === SOUND && byKey.size === store.engine.size && isReplacing === false
}

/** A stack overflow or a timeout cannot leave the directory half changed, so the order is made again from that. */
function repair(priorities: Priorities): void {
  const { store, byKey } = priorities
  // A user's function that reads the map finds a change under way, and not cut short.
  if (store.engine.health === DESTROYED || store.locks !== 0) {
    checkAlive(store)
    return
  }
  store.engine.recover()
  byKey.unseatAll()
  if (isWhole(priorities)) return
  store.aggregates?.invalidate() // Weighing again could throw, and leave the map unusable.
  reset(store)
  priorities.isReplacing = false
  for (const entry of byKey.values()) putDerived(store, store.kind, entry, undefined, undefined, false)
}

/** The store, if it may be used. */
export function checked(priorities: Priorities): Store {
  if (!isWhole(priorities)) repair(priorities)
  return priorities.store
}

export function writable(priorities: Priorities): Store {
  const store = checked(priorities)
  checkUnlocked(store)
  return store
}

export function find(priorities: Priorities, key: unknown): Ranked | undefined {
  checked(priorities)
  return priorities.byKey.get(key)
}

/** Uses the entry again, which only an engine whose insertions cannot fail allows. It gains 1.45 for a leaderboard of 1,000. */
function move(store: Store, entry: Ranked, order: SortKey, tie: Tie, value: unknown): void {
  removeDerived(store, entry)
  entry.first = order as Element
  entry.second = tie
  entry.value = value
  putDerived(store, store.kind, entry, undefined, undefined, false)
}

/** The general way to give a key another value, in which a user's function may throw at any point. */
function replace(priorities: Priorities, old: Ranked, order: SortKey, tie: Tie, value: unknown): void {
  const { store } = priorities
  const place = placeHolding(store, old)
  const entry = new Ranked(order, keepsPlace(store, place, order) ? old.second : tie, old.key, value)
  priorities.isReplacing = true
  try {
    setKeyAt(store, place, entry, undefined)
  } catch (error) {
    priorities.isReplacing = store.isChanging
    throw error
  }
  priorities.byKey.replace(entry)
  priorities.isReplacing = false
}

function reassign(priorities: Priorities, old: Ranked, order: SortKey, tie: Tie, value: unknown): void {
  const { store } = priorities
  if (store.comparator !== undefined || store.aggregates !== undefined) {
    replace(priorities, old, order, tie, value)
  } else if (compareSortKeys(old.first, order) === 0) {
    old.value = value
  } else if (store.engine instanceof TsEngine) {
    move(store, old, order, tie, value)
  } else {
    // The new entry goes in before the old one comes out, so that running out of memory changes nothing.
    const entry = new Ranked(order, tie, old.key, value)
    putDerived(store, store.kind, entry, undefined, undefined, false)
    priorities.byKey.replace(entry)
    removeDerived(store, old)
  }
}

/** Stores the entry, unless its key is there and `overwrite` is false. Says whether the key is new. */
export function assign(priorities: Priorities, key: unknown, value: unknown, overwrite: boolean): boolean {
  const store = writable(priorities)
  const { byKey } = priorities
  const { tiesByKey, direction } = store.settings
  const expected = expectationOf(store)
  const order = sortKeyOf(store, value, STORING, expected)
  const keyKind = tiesByKey === true ? checkTie(store, priorities.keyKind, key, order) : NONE
  // With `descending` the engine is read backwards, and equal values must still come in order of arrival.
  const tie = tiesByKey === true ? (canonical(key) as Tie) : ++priorities.arrivals * direction
  const old = byKey.get(key)
  if (old !== undefined) {
    if (overwrite === true) reassign(priorities, old, order, tie, canonical(value))
    return false
  }
  if (byKey.size === MOST_KEYS) throw failure('ERR_AVL_LIMIT', `A priority map holds at most ${MOST_KEYS} entries`)
  const entry = new Ranked(order, tie, canonical(key), canonical(value))
  putDerived(store, expected.kind, entry, undefined, undefined, false)
  priorities.keyKind = keyKind
  byKey.add(entry)
  return true
}

export function removeKey(priorities: Priorities, key: unknown): boolean {
  const store = writable(priorities)
  const entry = priorities.byKey.get(key)
  if (entry === undefined) return false
  if (store.comparator === undefined) removeDerived(store, entry)
  else removeAt(store, placeHolding(store, entry))
  priorities.byKey.delete(key)
  return true
}

export function popEntry<K, V>(priorities: Priorities, direction: Direction): [K, V] | undefined {
  const entry = pop<Ranked>(checked(priorities), direction)
  if (entry === undefined) return undefined
  priorities.byKey.delete(entry.key)
  return [entry.key as K, entry.value as V]
}

export function rankOfKey(priorities: Priorities, key: unknown): number | undefined {
  const { store } = priorities
  const entry = find(priorities, key)
  return entry && passed(store.engine, entry, store.settings.direction, false)
}

export function removeRange(priorities: Priorities, range: unknown): number {
  const store = writable(priorities)
  const [rank, count] = measure(store, range)
  const { sortKeys } = gather(store.engine, store.layout(), rank, count)
  removeRanks(store, rank, count)
  for (const entry of sortKeys) priorities.byKey.delete((entry as Ranked).key)
  return count
}

/** Entries are copied, because a new value changes one in place. */
export function copyPriorities(priorities: Priorities): Priorities {
  const store = checked(priorities)
  const copy = emptyPriorities(store.settings)
  const batch = gather(store.engine, store.layout(), 0, store.engine.size)
  for (let i = 0; i < batch.length; i++) {
    const { first, second, key, value } = batch.sortKeys[i] as Ranked
    const entry = new Ranked(first, second, key, value)
    batch.sortKeys[i] = entry
    copy.byKey.add(entry)
  }
  copy.arrivals = priorities.arrivals
  copy.keyKind = priorities.keyKind
  copy.store.fixKind(store.kind)
  putBatch(copy.store, store.kind, batch)
  return copy
}

export function validatePriorities(priorities: Priorities): void {
  const store = checked(priorities)
  validate(store)
  for (const entry of priorities.byKey.values()) {
    if (!store.engine.has(entry))
      throw failure('ERR_AVL_CORRUPT', 'The map is corrupt: a key has no place in the order')
  }
}
