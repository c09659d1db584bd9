/** Changing a map by key, or at an end. With no snapshots or totals a change goes straight to the engine; otherwise by edits.ts. */
import { ABSENT, CHANGING, type IfPresent, READ, REPLACE, seekEnd } from '../engines/engine.js'
import { type Direction, newPlace, ONE_ENTRY, valueAt } from '../engines/place.js'
import type { Kind, SortKey } from '../keys/kind.js'
import { expectationOf, isOwnSortKey, keyToStore, LOOKUP, STORING, sortKeyOf } from '../store/derive.js'
import { reset } from '../store/lifetime.js'
import { checkUnlocked, checkWritable, type Store } from '../store/store.js'
import type { Weights } from '../totals/aggregates.js'
import { insertAt, isWatched, removeAt, setValueAt } from './edits.js'
import { entryFor } from './queries.js'

function isDirect(store: Store): boolean {
  return !isWatched(store) && store.engine.size < store.limit
}

function putDirectly(store: Store, sortKey: SortKey, stored: unknown, value: unknown, ifPresent: IfPresent): unknown {
  store.beginChange()
  const old = store.engine.put(sortKey, stored, value, ifPresent)
  store.endChange(old === ABSENT)
  return old
}

/** As an engine's `put`. */
export function put(store: Store, key: unknown, value: unknown, ifPresent: IfPresent): unknown {
  store.chargeValue(value)
  // A key that is its own sort key has no stored form apart from that. This shortcut is 1.1 times as fast for small maps.
  if (store.locks === 0 && isDirect(store) && isOwnSortKey(store, key))
    return putDirectly(store, key, undefined, value, ifPresent)
  checkUnlocked(store)
  const expected = expectationOf(store)
  const sortKey = sortKeyOf(store, key, STORING, expected)
  return putDerived(store, expected.kind, sortKey, keyToStore(store, key, sortKey, expected.kind), value, ifPresent)
}

/** `put` for a key whose kind, sort key and stored form are known. */
export function putDerived(
  store: Store,
  kind: Kind,
  sortKey: SortKey,
  stored: unknown,
  value: unknown,
  ifPresent: IfPresent,
): unknown {
  if (isDirect(store)) return putDirectly(store, sortKey, stored, value, ifPresent)
  return putLocated(store, kind, sortKey, stored, value, ifPresent)
}

/** One search finds the key's old state, its rank, and where to change it. That is 1.1 times as fast for the key-value store. */
export function putLocated(
  store: Store,
  kind: Kind,
  sortKey: SortKey,
  stored: unknown,
  value: unknown,
  ifPresent: IfPresent,
  weighed?: Weights,
): unknown {
  const place = newPlace()
  if (!store.engine.locate(place, sortKey)) {
    insertAt(store, place, kind, sortKey, stored, value, weighed)
    return ABSENT
  }
  if (ifPresent === REPLACE && store.hasValues) setValueAt(store, place, value, weighed)
  return ifPresent === READ ? valueAt(place) : undefined
}

export function remove(store: Store, key: unknown): boolean {
  checkUnlocked(store)
  const sortKey = sortKeyOf(store, key, LOOKUP)
  return sortKey !== undefined && removeDerived(store, sortKey)
}

export function removeDerived(store: Store, sortKey: SortKey): boolean {
  if (isWatched(store)) {
    const place = newPlace()
    const found = store.engine.locate(place, sortKey)
    if (found) removeAt(store, place)
    return found
  }
  store.beginChange()
  const found = store.engine.remove(sortKey)
  store.endChange(found)
  return found
}

/** As an engine's `pop`, in a map that may be changed. There is no `far` if it is watched, or has `compare`. */
export function pop(store: Store, direction: Direction, far?: SortKey, isPast?: boolean): unknown {
  if (store.engine.size === 0) return undefined
  if (isWatched(store)) return popLocated(store, direction)
  store.outdateWalks()
  return store.engine.pop(direction, far, isPast)
}

function popLocated(store: Store, from: Direction): unknown {
  const place = newPlace()
  seekEnd(store.engine, place, from, ONE_ENTRY)
  const entry = entryFor(store, place)
  removeAt(store, place)
  return entry
}

/** Works on a corrupt map too, though its snapshots are then lost. */
export function clear(store: Store): void {
  const { engine } = store
  if (engine.health === CHANGING) engine.recover()
  if (engine.health === CHANGING) checkUnlocked(store)
  else checkWritable(store)
  store.beginChange()
  reset(store) // The history takes over the engine.
  store.aggregates?.clear()
  store.endChange(true)
}
