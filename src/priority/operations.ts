/** What a priority map does by key. A keyed engine does each in one call, unless a save or totals must be told. */
import { KEEP } from '../engines/engine.js'
import { gather } from '../engines/gather.js'
import { type Direction, FORWARD, newPlace } from '../engines/place.js'
import { TsEngine } from '../engines/ts/engine.js'
import { failure } from '../errors.js'
import { canonical, type Kind, NONE, type SortKey } from '../keys/kind.js'
import { compareSortKeys } from '../keys/order.js'
import type { Element } from '../keys/tuple.js'
import { pop, putDerived, removeDerived } from '../operations/changes.js'
import { isWatched, removeAt, removeRanks, setKeyAt } from '../operations/edits.js'
import { placeHolding } from '../operations/moves.js'
import { passed } from '../operations/queries.js'
import { measure } from '../operations/range.js'
import { expectationOf, STORING, sortKeyOf } from '../store/derive.js'
import type { Store } from '../store/store.js'
import { isKeyed } from './keyed.js'
import { Ranked, TIES_BY_KEY, type Tie } from './ranked.js'
import { checked, dropDirectoryIfKeyed, type Priorities, writable } from './state.js'
import { checkTie, keepsPlace } from './ties.js'

/** The most entries of a map with a directory, all of which are on the heap. */
const MOST_ON_HEAP = 2 ** 24

// ---- Reading ----

export function valueOfKey(priorities: Priorities, key: unknown): unknown {
  const { engine } = checked(priorities)
  return isKeyed(engine) ? engine.scoreOf(key) : priorities.byKey.get(key)?.value
}

export function entryOfKey(priorities: Priorities, key: unknown): Ranked | undefined {
  const { engine } = checked(priorities)
  return isKeyed(engine) ? engine.entryOf(key) : priorities.byKey.get(key)
}

export function hasKey(priorities: Priorities, key: unknown): boolean {
  const { engine } = checked(priorities)
  return isKeyed(engine) ? engine.hasKey(key) : priorities.byKey.get(key) !== undefined
}

export function rankOfKey(priorities: Priorities, key: unknown): number | undefined {
  const { engine, settings } = checked(priorities)
  if (isKeyed(engine)) {
    const rank = engine.rankOfKey(key)
    return rank < 0 ? undefined : settings.direction === FORWARD ? rank : engine.size - 1 - rank
  }
  const entry = priorities.byKey.get(key)
  return entry && passed(engine, entry, settings.direction, false)
}

// ---- Storing ----

/** Takes the entry out, changes it and puts it back, so the engine's insertions must never fail. It gains 1.45 for a leaderboard of 1,000. */
function reinsert(store: Store, entry: Ranked, order: SortKey, tie: Tie, value: unknown): void {
  removeDerived(store, entry)
  entry.first = order as Element
  entry.second = tie
  entry.value = value
  putDerived(store, store.kind, entry, undefined, undefined, KEEP)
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

/** Gives a stored key a value, whose sort key is `order`. One that orders equal to the old keeps its tie, and so its place. */
function reassign(priorities: Priorities, old: Ranked, order: SortKey, tie: Tie, value: unknown): void {
  const { store } = priorities
  if (isKeyed(store.engine)) {
    const place = newPlace()
    store.engine.locate(place, old)
    setKeyAt(store, place, new Ranked(order, old.first === order ? old.second : tie, old.key, value), undefined)
  } else if (store.comparator !== undefined || store.aggregates !== undefined) {
    replace(priorities, old, order, tie, value)
  } else if (compareSortKeys(old.first, order) === 0) {
    old.value = value
  } else if (store.engine instanceof TsEngine) {
    reinsert(store, old, order, tie, value)
  } else {
    // The new entry goes in before the old one comes out, so that running out of memory changes nothing.
    const entry = new Ranked(order, tie, old.key, value)
    putDerived(store, store.kind, entry, undefined, undefined, KEEP)
    priorities.byKey.replace(entry)
    removeDerived(store, old)
  }
}

function insert(priorities: Priorities, kind: Kind, entry: Ranked): void {
  const { store, byKey } = priorities
  if (byKey.size === MOST_ON_HEAP) {
    const reason = `A priority map holds at most ${MOST_ON_HEAP} entries, unless its values are numbers and it is in C`
    throw failure('ERR_AVL_LIMIT', reason)
  }
  putDerived(store, kind, entry, undefined, undefined, KEEP)
  if (!isKeyed(store.engine)) byKey.add(entry)
  else if (byKey.size !== 0) dropDirectoryIfKeyed(priorities)
}

/** Stores the entry, unless its key is there and `overwrite` is false. Says whether the key is new. */
export function assign(priorities: Priorities, key: unknown, value: unknown, overwrite: boolean): boolean {
  const store = writable(priorities)
  const { engine } = store
  const { scheme, direction } = store.settings
  const tiesByKey = scheme === TIES_BY_KEY
  const expected = expectationOf(store)
  const order = sortKeyOf(store, value, STORING, expected)
  const keyKind = tiesByKey === true ? checkTie(store, priorities.keyKind, key, order) : NONE
  // With `descending` the engine is read backwards, and equal values must still come in order of arrival.
  const tie = tiesByKey === true ? (canonical(key) as Tie) : ++priorities.arrivals * direction
  if (isKeyed(engine) && !isWatched(store)) {
    store.outdateWalks()
    return engine.assign(key, order as number, tie, overwrite)
  }
  const old = isKeyed(engine) ? engine.entryOf(key) : priorities.byKey.get(key)
  if (old !== undefined) {
    if (overwrite === true) reassign(priorities, old, order, tie, canonical(value))
    return false
  }
  insert(priorities, expected.kind, new Ranked(order, tie, canonical(key), canonical(value)))
  priorities.keyKind = keyKind
  return true
}

// ---- Removing ----

export function removeKey(priorities: Priorities, key: unknown): boolean {
  const store = writable(priorities)
  const { engine } = store
  if (isKeyed(engine)) {
    store.outdateWalks()
    if (!isWatched(store)) return engine.removeKey(key)
    const entry = engine.entryOf(key)
    return entry !== undefined && removeDerived(store, entry)
  }
  const entry = priorities.byKey.get(key)
  if (entry === undefined) return false
  if (store.comparator === undefined) removeDerived(store, entry)
  else removeAt(store, placeHolding(store, entry))
  priorities.byKey.delete(key)
  return true
}

export function popEntry<K, V>(priorities: Priorities, direction: Direction): [K, V] | undefined {
  const store = writable(priorities)
  const { engine } = store
  if (engine.size === 0) return undefined
  const entry = pop<[K, V]>(store, direction) as [K, V]
  if (!isKeyed(engine)) priorities.byKey.delete(entry[0])
  return entry
}

export function removeRange(priorities: Priorities, range: unknown): number {
  const store = writable(priorities)
  const [rank, count] = measure(store, range)
  const { sortKeys } = gather(store.engine, store.layout(), rank, isKeyed(store.engine) ? 0 : count)
  removeRanks(store, rank, count)
  for (const entry of sortKeys) priorities.byKey.delete((entry as Ranked).key)
  return count
}
