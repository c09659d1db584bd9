/**
 * Having the engine act, and moving `version` on. Only witness.ts calls these while anything watches the map.
 */
import type { Batch } from '../engines/batch.js'
import { ABSENT, tooManyEntries } from '../engines/engine.js'
import type { Place } from '../engines/place.js'
import type { Kind, SortKey } from '../keys/kind.js'
import { MAX_ENTRIES } from '../keys/limits.js'
import { grow, outgrows } from '../store/lifetime.js'
import type { Store } from '../store/store.js'

// What can be done at a place.
/** Where `locate` has missed the key since the last change. The place is then on the new entry. */
export const INSERT = 0
export const SET_VALUE = 1
/** The place follows the entry. */
export const SET_KEY = 2
export const REMOVE = 3
export type Edit = 0 | 1 | 2 | 3

export function putInEngine(
  store: Store,
  sortKey: SortKey,
  stored: unknown,
  value: unknown,
  overwrite: boolean,
): unknown {
  store.beginChange()
  const old = store.engine.put(sortKey, stored, value, overwrite)
  store.endChange(old === ABSENT)
  return old
}

export function removeFromEngine(store: Store, sortKey: SortKey): boolean {
  store.beginChange()
  const removed = store.engine.remove(sortKey)
  store.endChange(removed)
  return removed
}

/** Inserts a key that the engine has no room for. It is apart from its callers, which would allocate for the closure. */
export function growBy(store: Store, kind: Kind, sortKey: SortKey, stored: unknown, value: unknown): void {
  if (store.limit === MAX_ENTRIES) throw tooManyEntries()
  grow(store, kind, 1, (engine) => engine.put(sortKey, stored, value, false))
}

/** Each edit reads only the arguments that it needs. False if SET_KEY finds that another entry has the key. */
export function applyEdit(
  store: Store,
  edit: Edit,
  place: Place,
  kind: Kind,
  sortKey: SortKey,
  stored: unknown,
  value: unknown,
): boolean {
  if (edit === SET_VALUE) {
    store.engine.setValueAt(place, value)
    return true
  }
  if (edit === SET_KEY) return store.engine.setKeyAt(place, sortKey, stored)
  if (edit === REMOVE) {
    store.engine.removeAt(place)
  } else if (store.engine.size < store.limit) {
    store.engine.insertAt(place, sortKey, stored, value)
  } else {
    growBy(store, kind, sortKey, stored, value)
    store.engine.locate(place, sortKey)
  }
  return true
}

export function applyBatch(store: Store, kind: Kind, batch: Batch): void {
  if (outgrows(store, batch.length)) grow(store, kind, batch.length, (engine) => engine.putMany(batch))
  else if (batch.length !== 0) store.engine.putMany(batch)
}
