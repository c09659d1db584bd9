/** Every change to a map's entries. Where nothing watches the map one may take a shortcut; all others go by witness.ts. */
import type { Batch } from '../engines/batch.js'
import { ABSENT, CHANGING } from '../engines/engine.js'
import { type Direction, FORWARD, newPlace, type Place, valueAt } from '../engines/place.js'
import { ANY, type Kind, type SortKey } from '../keys/kind.js'
import { expectationOf, isOwnSortKey, keyToStore, LOOKUP, STORING, sortKeyOf } from '../store/derive.js'
import { checkUnlocked, checkWritable, type Store } from '../store/store.js'
import type { Weights } from '../totals/ledger.js'
import { growBy, INSERT, putInEngine, REMOVE, removeFromEngine, SET_KEY, SET_VALUE } from './apply.js'
import { entryAt } from './queries.js'
import { weighBatch } from './weigh.js'
import {
  historyFor,
  isWatched,
  witnessClearing,
  witnessDeletions,
  witnessEdit,
  witnessInsertions,
  witnessRemoval,
} from './witness.js'

// ---- Storing ----

/** Inserts and gives ABSENT; or gives the value that the key had, and with `overwrite` replaces it. */
export function put(store: Store, key: unknown, value: unknown, overwrite: boolean): unknown {
  // A key that is its own sort key has no stored form apart from that.
  const isDirect = store.locks === 0 && !isWatched(store) && store.engine.size < store.limit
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
  if (isWatched(store)) return putWatched(store, kind, sortKey, stored, value, overwrite, undefined)
  if (store.engine.size < store.limit || store.engine.has(sortKey)) {
    return putInEngine(store, sortKey, stored, value, overwrite)
  }
  store.beginChange()
  growBy(store, kind, sortKey, stored, value)
  store.endChange(true)
  return ABSENT
}

/** One search finds the key's old state, its rank, and where to change it. */
function putWatched(
  store: Store,
  kind: Kind,
  sortKey: SortKey,
  stored: unknown,
  value: unknown,
  overwrite: boolean,
  weighed: Weights | undefined,
): unknown {
  const place = newPlace()
  const old = store.engine.locate(place, sortKey) ? valueAt(place) : ABSENT
  if (old === ABSENT || (overwrite && store.hasValues))
    witnessEdit(store, old === ABSENT ? INSERT : SET_VALUE, place, kind, sortKey, stored, value, weighed)
  return old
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
  witnessEdit(store, INSERT, place, kind, sortKey, stored, value)
}

export function setValueAt(store: Store, place: Place, value: unknown): void {
  if (isWatched(store)) witnessEdit(store, SET_VALUE, place, store.kind, null, undefined, value)
  else store.engine.setValueAt(place, value)
}

/** The place follows the entry. False if another entry has the key. */
export function setKeyAt(store: Store, place: Place, sortKey: SortKey, key: unknown): boolean {
  return witnessEdit(store, SET_KEY, place, store.kind, sortKey, keyToStore(store, key, sortKey, store.kind), undefined)
}

/** The batch's keys are those to store. An error changes nothing, unless `compare` throws it. */
export function putBatch(store: Store, kind: Kind, batch: Batch): void {
  if (kind !== ANY) {
    witnessInsertions(store, kind, batch)
    return
  }
  const { ledger } = store
  const weighed = ledger && weighBatch(store, ledger, kind, batch)
  ledger?.reserve(batch.length)
  historyFor(store, batch.length)
  for (let i = 0; i < batch.length; i++) {
    const [sortKey, value] = [batch.sortKeys[i], store.hasValues ? batch.values[i] : undefined]
    if (ledger === undefined) putDerived(store, kind, sortKey, undefined, value, true)
    else putWatched(store, kind, sortKey, undefined, value, true, weighed?.weights.subarray(i * ledger.width))
  }
  ledger?.trim()
}

// ---- Removing ----

export function remove(store: Store, key: unknown): boolean {
  checkUnlocked(store)
  const sortKey = sortKeyOf(store, key, LOOKUP)
  return sortKey !== undefined && removeDerived(store, sortKey)
}

export function removeDerived(store: Store, sortKey: SortKey): boolean {
  if (!isWatched(store)) return removeFromEngine(store, sortKey)
  const place = newPlace()
  const found = store.engine.locate(place, sortKey)
  if (found) removeAt(store, place)
  return found
}

export function removeAt(store: Store, place: Place): void {
  witnessEdit(store, REMOVE, place, store.kind, null, undefined, undefined)
}

export function removeRanks(store: Store, rank: number, count: number): void {
  if (count !== 0) witnessRemoval(store, rank, count, () => store.engine.removeRanks(rank, count))
}

export function removeBatch(store: Store, batch: Batch): void {
  if (store.kind === ANY || store.ledger !== undefined) {
    historyFor(store, batch.length)
    for (let i = 0; i < batch.length; i++) removeDerived(store, batch.sortKeyAt(i))
  } else if (store.engine.size !== 0) {
    witnessDeletions(store, batch)
  }
}

/** Removes and returns the entry that a walk in `direction`, by the map's own order, would start with. */
export function pop<T>(store: Store, direction: Direction): T | undefined {
  checkWritable(store)
  const { engine, settings } = store
  if (engine.size === 0) return undefined
  const from = direction * settings.direction
  // The engine has only the key's form.
  const copy = settings.copyKeys ? entryAt<T>(store, direction === FORWARD ? 0 : -1) : undefined
  store.outdateWalks()
  const entry = (isWatched(store) ? popWatched(store, from) : engine.pop(from)) as T
  return copy ?? entry
}

function popWatched(store: Store, from: Direction): unknown {
  return witnessRemoval(store, from === FORWARD ? 0 : store.engine.size - 1, 1, () => store.engine.pop(from))
}

/** Works on a corrupt map too, though its snapshots are then lost. */
export function clear(store: Store): void {
  const { engine } = store
  if (engine.health === CHANGING) engine.recover()
  if (engine.health === CHANGING) checkUnlocked(store)
  else checkWritable(store)
  witnessClearing(store)
}
