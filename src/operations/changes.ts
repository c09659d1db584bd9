/**
 * Every change to a map's entries: tell the history if there is one, move `version` on, and have the engine act.
 *
 * The version moves before the engine acts, in case that is cut short. Where the engine may call `compare`, which may
 * start a walk, it moves again afterwards. A change moves it by two. `putInEngine` and `removeDerived` do not yet know
 * whether anything will move, so they take an odd step for the time of the call, and take it back if nothing did.
 * A walk that began during the call has the odd version, and so is outdated either way.
 */
import type { Batch } from '../engines/batch.js'
import { ABSENT, CHANGING, tooManyEntries, visitRanks } from '../engines/engine.js'
import { type Direction, FORWARD, newPlace, type Place, sortKeyAt, valueAt } from '../engines/place.js'
import { ANY, type Kind, type SortKey } from '../keys/kind.js'
import { MAX_ENTRIES } from '../keys/limits.js'
import { expectationOf, isOwnSortKey, keyToStore, LOOKUP, STORING, sortKeyOf } from '../store/derive.js'
import { grow, outgrows, reset } from '../store/lifetime.js'
import { checkUnlocked, checkWritable, type Store } from '../store/store.js'
import { entryAt } from './queries.js'

// ---- Telling the history ----

// When a write changes its key.
const IF_ABSENT = 1
const IF_PRESENT = 2
const ALWAYS = 3

function recordKey({ engine, history }: Store, sortKey: SortKey, when: number): void {
  if (history === undefined) return
  const place = newPlace()
  const found = engine.locate(place, sortKey)
  if (when & (found ? IF_PRESENT : IF_ABSENT) && history.prepare(1)) history.record(sortKey, found ? place : undefined)
}

function recordEntry({ history }: Store, place: Place): void {
  if (history?.prepare(1)) history.record(sortKeyAt(place), place)
}

function recordRanks({ engine, history }: Store, rank: number, count: number): void {
  if (history?.prepare(count)) visitRanks(engine, rank, count, (place) => history.record(sortKeyAt(place), place))
}

function recordBatch(store: Store, batch: Batch, when: number): void {
  store.history?.prepare(batch.length)
  for (let i = 0; store.history !== undefined && i < batch.length; i++) recordKey(store, batch.sortKeyAt(i), when)
}

// ---- Storing ----

/** Inserts and gives ABSENT; or gives the value that the key had, and with `overwrite` replaces it. */
export function put(store: Store, key: unknown, value: unknown, overwrite: boolean): unknown {
  // The one shortcut. A key that is its own sort key has no stored form apart from that.
  const isDirect = store.locks === 0 && store.history === undefined && store.engine.size < store.limit
  if (isDirect && isOwnSortKey(store, key)) return putInEngine(store, key, undefined, value, overwrite)
  checkUnlocked(store)
  const expected = expectationOf(store)
  const sortKey = sortKeyOf(store, key, STORING, expected)
  return putDerived(store, expected.kind, sortKey, keyToStore(store, key, sortKey, expected.kind), value, overwrite)
}

/** `put` for a key whose kind, sort key and stored form are known. */
export function putDerived(
  store: Store,
  kind: Kind,
  sortKey: SortKey,
  stored: unknown,
  value: unknown,
  overwrite: boolean,
): unknown {
  if (store.history !== undefined) {
    // The search that finds the key's old state serves the change too.
    const place = newPlace()
    const old = store.engine.locate(place, sortKey) ? valueAt(place) : ABSENT
    if (old === ABSENT) insertAt(store, place, kind, sortKey, stored, value)
    else if (overwrite && store.hasValues) setValueAt(store, place, value)
    return old
  }
  if (store.engine.size < store.limit || store.engine.has(sortKey)) {
    return putInEngine(store, sortKey, stored, value, overwrite)
  }
  growBy(store, kind, sortKey, stored, value)
  return ABSENT
}

function putInEngine(store: Store, sortKey: SortKey, stored: unknown, value: unknown, overwrite: boolean): unknown {
  const { version } = store
  store.version = version + 1
  const old = store.engine.put(sortKey, stored, value, overwrite)
  store.version = old === ABSENT ? version + 2 : version // A new value disturbs no place.
  return old
}

/** Apart from `putDerived`, which would otherwise allocate for this closure at every call. */
function growBy(store: Store, kind: Kind, sortKey: SortKey, stored: unknown, value: unknown): void {
  if (store.limit === MAX_ENTRIES) throw tooManyEntries()
  grow(store, kind, 1, (engine) => engine.put(sortKey, stored, value, false))
  store.version += 2
}

/** Inserts a key that `locate` has missed at `place` since the last change, and puts the place on it. */
export function insertAt(
  store: Store,
  place: Place,
  kind: Kind,
  sortKey: SortKey,
  stored: unknown,
  value: unknown,
): void {
  if (store.history?.prepare(1)) store.history.record(sortKey, undefined)
  if (store.engine.size >= store.limit) {
    growBy(store, kind, sortKey, stored, value)
    store.engine.locate(place, sortKey)
    return
  }
  store.version += 2
  store.engine.insertAt(place, sortKey, stored, value)
}

export function setValueAt(store: Store, place: Place, value: unknown): void {
  recordEntry(store, place)
  store.engine.setValueAt(place, value)
}

/** The place follows the entry. False if another entry has the key. */
export function setKeyAt(store: Store, place: Place, sortKey: SortKey, key: unknown): boolean {
  const stored = keyToStore(store, key, sortKey, store.kind)
  recordEntry(store, place)
  recordKey(store, sortKey, IF_ABSENT)
  store.version += 2
  try {
    return store.engine.setKeyAt(place, sortKey, stored)
  } finally {
    store.version += 2
  }
}

/** The batch's keys are those to store. Without `compare`, an error changes nothing. */
export function putBatch(store: Store, kind: Kind, batch: Batch): void {
  if (kind === ANY) {
    store.history?.prepare(batch.length)
    for (let i = 0; i < batch.length; i++) {
      putDerived(store, kind, batch.sortKeys[i], undefined, store.hasValues ? batch.values[i] : undefined, true)
    }
    return
  }
  recordBatch(store, batch, store.hasValues ? ALWAYS : IF_ABSENT)
  store.version += 2
  if (outgrows(store, batch.length)) grow(store, kind, batch.length, (engine) => engine.putMany(batch))
  else if (batch.length !== 0) store.engine.putMany(batch)
}

// ---- Removing ----

export function remove(store: Store, key: unknown): boolean {
  checkUnlocked(store)
  const sortKey = sortKeyOf(store, key, LOOKUP)
  return sortKey !== undefined && removeDerived(store, sortKey)
}

export function removeDerived(store: Store, sortKey: SortKey): boolean {
  if (store.history !== undefined) {
    const place = newPlace()
    const found = store.engine.locate(place, sortKey)
    if (found) removeAt(store, place)
    return found
  }
  const { version } = store
  store.version = version + 1
  const removed = store.engine.remove(sortKey)
  store.version = removed ? version + 2 : version
  return removed
}

export function removeAt(store: Store, place: Place): void {
  recordEntry(store, place)
  store.version += 2
  store.engine.removeAt(place)
}

export function removeRanks(store: Store, rank: number, count: number): void {
  if (count === 0) return
  recordRanks(store, rank, count)
  store.version += 2
  store.engine.removeRanks(rank, count)
}

export function removeBatch(store: Store, batch: Batch): void {
  if (store.kind === ANY) {
    store.history?.prepare(batch.length)
    for (let i = 0; i < batch.length; i++) removeDerived(store, batch.sortKeyAt(i))
  } else if (store.engine.size !== 0) {
    recordBatch(store, batch, IF_PRESENT)
    store.version += 2
    store.engine.removeMany(batch)
  }
}

/** Removes and returns the entry that a walk in `direction`, by the map's own order, would start with. */
export function pop<T>(store: Store, direction: Direction): T | undefined {
  checkWritable(store)
  const { engine, settings } = store
  if (engine.size === 0) return undefined
  const from = direction * settings.direction
  if (store.history !== undefined) recordRanks(store, from === FORWARD ? 0 : engine.size - 1, 1)
  // A snapshot or a clone may still have the stored key.
  const copy = settings.copyKeys ? entryAt<T>(store, direction === FORWARD ? 0 : -1) : undefined
  store.version += 2
  const entry = engine.pop(from) as T
  return copy ?? entry
}

/** Works on a corrupt map too, though its snapshots are then lost. */
export function clear(store: Store): void {
  const { engine } = store
  if (engine.health === CHANGING) engine.recover()
  if (engine.health === CHANGING) checkUnlocked(store)
  else checkWritable(store)
  reset(store)
}
