/**
 * The one place where a change is told to whatever watches a map: its history, and the ledger of its totals.
 *
 * Every change has one of four shapes, and each takes the same steps. It is weighed, and the old states are recorded; either
 * may throw, and nothing has changed. Then the engine acts, and the ledger follows it, which cannot fail.
 */
import type { Batch } from '../engines/batch.js'
import { SOUND, visitRanks } from '../engines/engine.js'
import { newPlace, type Place, sortKeyAt, valueAt } from '../engines/place.js'
import { hasCode } from '../errors.js'
import type { Kind, SortKey } from '../keys/kind.js'
import type { History } from '../store/history.js'
import { reset } from '../store/lifetime.js'
import { abandonChange, type Store } from '../store/store.js'
import type { Weights } from '../totals/ledger.js'
import { applyBatch, applyEdit, type Edit, INSERT, REMOVE, SET_KEY, SET_VALUE } from './apply.js'
import { weighBatch, weighEdit } from './weigh.js'

/** If not, a change may go straight to the engine. */
export function isWatched(store: Store): boolean {
  return store.history !== undefined || store.ledger !== undefined
}

/** The history, if it must be told that `count` keys are about to change. A batch that goes key by key says so first. */
export function historyFor(store: Store, count: number): History | undefined {
  if (store.history === undefined) return undefined
  store.history.leaveIfUseless()
  store.history?.sweepOrSeal(count)
  return store.history
}

function abandon(store: Store, error: unknown, compares = false): unknown {
  if (hasCode(error, 'ERR_AVL_NO_MEMORY') || hasCode(error, 'ERR_AVL_LIMIT') || compares) store.endChange(true)
  return error
}

// ---- One entry ----

function recordEdit(store: Store, edit: Edit, place: Place, sortKey: SortKey): void {
  if (edit === INSERT) historyFor(store, 1)?.addState(sortKey, undefined)
  else historyFor(store, 1)?.addState(sortKeyAt(place), place)
  if (edit === SET_KEY && !store.engine.has(sortKey)) historyFor(store, 1)?.addState(sortKey, undefined)
}

/** As `applyEdit`. `weighed` is for an entry of a batch, which has been weighed already. */
export function witnessEdit(
  store: Store,
  edit: Edit,
  place: Place,
  kind: Kind,
  sortKey: SortKey,
  stored: unknown,
  value: unknown,
  weighed?: Weights,
): boolean {
  const { ledger } = store
  abandonChange(store)
  ledger?.reserve(edit === INSERT || edit === SET_KEY ? 1 : 0)
  const weights =
    weighed ??
    (edit === REMOVE ? undefined : ledger && weighEdit(store, ledger, edit, place, kind, sortKey, stored, value))
  if (store.history !== undefined) recordEdit(store, edit, place, sortKey)
  const from = edit === INSERT || ledger === undefined ? -1 : store.engine.rankOf(place)
  let isDone: boolean
  store.beginChange()
  try {
    isDone = applyEdit(store, edit, place, kind, sortKey, stored, value)
  } catch (error) {
    throw abandon(store, error, edit === SET_KEY && store.comparator !== undefined && store.engine.health === SOUND)
  }
  if (isDone)
    ledger?.move(
      from,
      edit === REMOVE ? -1 : edit === SET_VALUE ? from : store.engine.rankOf(place),
      weights as Weights,
      0,
    )
  store.endChange(edit !== SET_VALUE)
  if (edit === REMOVE) ledger?.trim()
  return isDone
}

// ---- Neighbours ----

/** Has `remove` take out the `count` entries from `rank` on. */
export function witnessRemoval<T>(store: Store, rank: number, count: number, remove: () => T): T {
  const { ledger } = store
  const history = historyFor(store, count)
  if (history !== undefined) visitRanks(store.engine, rank, count, (place) => history.addState(sortKeyAt(place), place))
  store.beginChange()
  const result = remove()
  ledger?.delete(rank, count)
  store.endChange(true)
  ledger?.trim()
  return result
}

// ---- Batches, without `compare` ----

/** Records the keys that the map has, or lacks, or both. */
function recordBatch(store: Store, batch: Batch, ifPresent: boolean, ifAbsent: boolean): void {
  historyFor(store, batch.length)
  const place = newPlace()
  for (let i = 0; store.history !== undefined && i < batch.length; i++) {
    const sortKey = batch.sortKeyAt(i)
    const found = store.engine.locate(place, sortKey)
    if (found ? ifPresent : ifAbsent) historyFor(store, 1)?.addState(sortKey, found ? place : undefined)
  }
}

export function witnessInsertions(store: Store, kind: Kind, batch: Batch): void {
  const { ledger } = store
  abandonChange(store)
  const weighed = ledger && weighBatch(store, ledger, kind, batch)
  ledger?.reserve(weighed?.changed.size ?? 0)
  recordBatch(store, batch, store.hasValues, true)
  store.beginChange()
  try {
    applyBatch(store, kind, batch)
  } catch (error) {
    throw abandon(store, error)
  }
  if (ledger === undefined || weighed === undefined) {
    store.endChange(true)
    return
  }
  const { changed, weights } = weighed
  // In ascending order, every key finds those before it in their final places.
  visitRanks(changed, 0, changed.size, (place) => {
    const rank = store.engine.rank(sortKeyAt(place), false)
    const entry = valueAt(place) as number
    ledger.move(entry < 0 ? -1 : rank, rank, weights, entry < 0 ? ~entry : entry)
  })
  store.endChange(true)
  ledger.trim()
}

/** With totals, which need each key's rank, its caller must go key by key instead. */
export function witnessDeletions(store: Store, batch: Batch): void {
  recordBatch(store, batch, true, false)
  store.beginChange()
  store.engine.removeMany(batch)
  store.endChange(true)
}

// ---- Everything ----

export function witnessClearing(store: Store): void {
  store.beginChange()
  reset(store) // The history takes over the engine.
  store.ledger?.clear()
  store.endChange(true)
}
