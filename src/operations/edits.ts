/**
 * Changing entries at a known place, in a map that may have snapshots or totals.
 *
 * Each edit takes the same steps. The new entry is weighed, and the old states are recorded; either may throw, and nothing has
 * changed. Then the engine acts, and the totals follow it, which cannot fail.
 */
import { REPLACE, SOUND, tooManyEntries, visitRanks } from '../engines/engine.js'
import { keyAt, type Place, sortKeyAt, valueAt } from '../engines/place.js'
import { isRefusal } from '../errors.js'
import type { History } from '../history/history.js'
import type { Kind, SortKey } from '../keys/kind.js'
import { MAX_ENTRIES } from '../keys/limits.js'
import { grow } from '../store/lifetime.js'
import { abandonChange, type Store } from '../store/store.js'
import type { Aggregates, Weights } from '../totals/aggregates.js'
import { weighEntry, weighStored } from './weigh.js'

/** If not, a change may go straight to the engine. */
export function isWatched(store: Store): boolean {
  return store.history !== undefined || store.aggregates !== undefined
}

/** The history, if it must be told that `count` keys are about to change. A batch that goes key by key says so first. */
export function historyFor(store: Store, count: number): History | undefined {
  store.history?.leaveIfUseless()
  store.history?.sweepOrSeal(count)
  return store.history
}

/** The totals, if there are any, with room for `count` more entries. */
export function aggregatesFor(store: Store, count: number): Aggregates | undefined {
  abandonChange(store)
  store.aggregates?.reserve(count)
  return store.aggregates
}

/** Ends the change if the engine has refused it, and so has done none of it. Any other error may have cut it short. */
export function refused(store: Store, error: unknown): unknown {
  if (isRefusal(error)) store.endChange(true)
  return error
}

/** Stores an entry that the engine has no room for. It is apart from its callers, which would allocate for the closure. */
function growBy(store: Store, place: Place, kind: Kind, sortKey: SortKey, stored: unknown, value: unknown): void {
  if (store.engine.size === MAX_ENTRIES) throw tooManyEntries()
  grow(store, kind, 1, (engine) => engine.put(sortKey, stored, value, REPLACE))
  store.engine.locate(place, sortKey)
}

/** Inserts a key that `locate` has missed at `place` since the last change, and puts the place on it. A batch brings `weighed`. */
export function insertAt(
  store: Store,
  place: Place,
  kind: Kind,
  sortKey: SortKey,
  stored: unknown,
  value: unknown,
  weighed?: Weights,
): void {
  const aggregates = aggregatesFor(store, 1)
  const weights = weighed ?? (aggregates && weighStored(store, aggregates, kind, sortKey, stored, value))
  historyFor(store, 1)?.addState(sortKey, undefined)
  store.beginChange()
  try {
    if (store.engine.size < store.limit) store.engine.insertAt(place, sortKey, stored, value)
    else growBy(store, place, kind, sortKey, stored, value)
  } catch (error) {
    throw refused(store, error)
  }
  aggregates?.insert(store.engine.rankOf(place), weights as Weights, 0)
  store.endChange(true)
}

export function setValueAt(store: Store, place: Place, value: unknown, weighed?: Weights): void {
  const aggregates = aggregatesFor(store, 0)
  const weights = weighed ?? (aggregates && weighEntry(store, aggregates, keyAt(place), value))
  historyFor(store, 1)?.addState(sortKeyAt(place), place)
  store.beginChange()
  try {
    if (store.engine.size <= store.limit) store.engine.setValueAt(place, value)
    else growBy(store, place, store.kind, sortKeyAt(place), undefined, value)
  } catch (error) {
    throw refused(store, error)
  }
  aggregates?.replace(store.engine.rankOf(place), weights as Weights, 0)
  store.endChange(false)
}

/** The place follows the entry. False if another entry has the key. */
export function setKeyAt(store: Store, place: Place, sortKey: SortKey, stored: unknown): boolean {
  const { engine } = store
  const aggregates = aggregatesFor(store, 1)
  const weights = aggregates && weighStored(store, aggregates, store.kind, sortKey, stored, valueAt(place))
  historyFor(store, 1)?.addState(sortKeyAt(place), place)
  if (store.history !== undefined && !engine.has(sortKey)) historyFor(store, 1)?.addState(sortKey, undefined)
  const from = aggregates === undefined ? 0 : engine.rankOf(place)
  let isDone: boolean
  store.beginChange()
  try {
    isDone = engine.setKeyAt(place, sortKey, stored)
  } catch (error) {
    if (store.comparator === undefined || engine.health !== SOUND) throw refused(store, error)
    store.endChange(true) // It came from `compare`, which runs before anything moves.
    throw error
  }
  if (isDone) aggregates?.move(from, engine.rankOf(place), weights as Weights)
  store.endChange(true)
  return isDone
}

export function removeAt(store: Store, place: Place): void {
  const aggregates = aggregatesFor(store, 0)
  historyFor(store, 1)?.addState(sortKeyAt(place), place)
  const rank = aggregates === undefined ? 0 : store.engine.rankOf(place)
  store.beginChange()
  store.engine.removeAt(place)
  aggregates?.remove(rank, 1)
  store.endChange(true)
}

/** Removes the `count` entries from `rank` on. */
export function removeRanks(store: Store, rank: number, count: number): void {
  if (count === 0) return
  const aggregates = aggregatesFor(store, 0)
  if (historyFor(store, count) !== undefined)
    visitRanks(store.engine, rank, count, (place) => historyFor(store, 1)?.addState(sortKeyAt(place), place))
  store.beginChange()
  store.engine.removeRanks(rank, count)
  aggregates?.remove(rank, count)
  store.endChange(true)
}
