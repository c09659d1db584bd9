/**
 * Every change to a map's entries. Each moves `version` on, and tells or warns the open snapshots, before the engine
 * acts, in case it is cut short. Where the engine may call `compare`, which may start a walk, it moves on again afterwards.
 *
 * A change moves it by two, so the odd step that `put` and `remove` take back when nothing moved is never met again.
 */
import type { Batch } from '../engines/batch.js'
import {
  ABSENT,
  CHANGING,
  type Direction,
  FORWARD,
  type Place,
  SOUND,
  stepOn,
  tooManyEntries,
} from '../engines/engine.js'
import { ANY, canonical, type Kind, NONE, type SortKey } from '../keys/kind.js'
import { MAX_ENTRIES } from '../keys/limits.js'
import { expectationOf, isOwnSortKey, keyToStore, LOOKUP, STORING, sortKeyOf } from '../store/derive.js'
import { grow, outgrows, reset } from '../store/lifetime.js'
import { checkUnlocked, checkWritable, type Recorder, type Store } from '../store/store.js'

/** Records a key that is about to be stored. */
function recordKey({ engine }: Store, recorder: Recorder, sortKey: SortKey): void {
  recorder.record(engine.locate(sortKey), sortKey)
}

function recordRanks({ engine }: Store, recorder: Recorder, rank: number, count: number): void {
  let place: Place | undefined
  for (let left = count; left > 0; left--) {
    place = (place ? stepOn(engine, place, FORWARD, left) : engine.seekRank(rank, FORWARD, left)) as Place
    recorder.record(place, place.sortKey())
  }
}

// ---- Storing ----

/** Inserts and gives ABSENT; or gives the value that the key had, and with `overwrite` replaces it. */
export function put(store: Store, key: unknown, value: unknown, overwrite: boolean): unknown {
  const isPlain = store.locks === 0 && store.recorder === undefined && store.engine.size < store.limit
  if (isPlain && isOwnSortKey(store, key)) return putInEngine(store, key, undefined, value, overwrite)
  return putInFull(store, key, value, overwrite)
}

function putInFull(store: Store, key: unknown, value: unknown, overwrite: boolean): unknown {
  checkUnlocked(store)
  const { recorder } = store
  if (recorder !== undefined && store.kind !== ANY && store.engine.size < store.limit && isOwnSortKey(store, key)) {
    return putThenRecord(store, recorder, canonical(key) as SortKey, value, overwrite)
  }
  const expected = expectationOf(store)
  const sortKey = sortKeyOf(store, key, STORING, expected)
  return putDerived(store, expected.kind, sortKey, key, value, overwrite)
}

/** `put` for a key whose kind and sort key are known. */
export function putDerived(
  store: Store,
  kind: Kind,
  sortKey: SortKey,
  key: unknown,
  value: unknown,
  overwrite: boolean,
): unknown {
  const { engine, recorder } = store
  if (recorder !== undefined && engine.size < store.limit) return putRecorded(store, sortKey, key, value, overwrite)
  const stored = store.plain === NONE ? keyToStore(store, key, sortKey, kind) : undefined
  if (recorder !== undefined) recordKey(store, recorder, sortKey)
  if (engine.size >= store.limit && !engine.has(sortKey)) return putBeyondLimit(store, kind, sortKey, stored, value)
  return putInEngine(store, sortKey, stored, value, overwrite)
}

/** The search that finds the key's old state serves the change too. */
function putRecorded(store: Store, sortKey: SortKey, key: unknown, value: unknown, overwrite: boolean): unknown {
  const place = store.engine.locate(sortKey)
  if (!place.found) {
    insertAt(store, place, store.kind, sortKey, key, value)
    return ABSENT
  }
  const old = place.value()
  if (overwrite && store.hasValues) setValueAt(store, place, value)
  return old
}

/** Of a primitive key, `put` gives the whole of the old state. That is quicker than finding its place first. */
function putThenRecord(store: Store, recorder: Recorder, key: SortKey, value: unknown, overwrite: boolean): unknown {
  const { size } = store.engine
  let old: unknown
  recorder.beginChange()
  try {
    old = putInEngine(store, key, undefined, value, overwrite)
  } catch (error) {
    // An overwrite is an engine's last step, so only an insertion can have happened. No call may follow an overflow.
    if (store.engine.size === size) recorder.isChanging = false
    throw error
  }
  if (old === ABSENT || (overwrite && store.hasValues)) recorder.add(key, key, old)
  recorder.isChanging = false
  return old
}

function putInEngine(store: Store, sortKey: SortKey, stored: unknown, value: unknown, overwrite: boolean): unknown {
  const { version } = store
  store.version = version + 1
  const old = store.engine.put(sortKey, stored, value, overwrite)
  store.version = old === ABSENT ? version + 2 : version // A new value disturbs no place.
  return old
}

function putBeyondLimit(store: Store, kind: Kind, sortKey: SortKey, stored: unknown, value: unknown): unknown {
  if (store.limit === MAX_ENTRIES) throw tooManyEntries()
  grow(store, kind, 1, (engine) => engine.put(sortKey, stored, value, false))
  return ABSENT
}

/** Inserts a key that `locate` has missed at `place` since the last change. Gives the new entry's place. */
export function insertAt(
  store: Store,
  place: Place,
  kind: Kind,
  sortKey: SortKey,
  key: unknown,
  value: unknown,
): Place {
  if (store.engine.size >= store.limit) {
    putDerived(store, kind, sortKey, key, value, false)
    return store.engine.locate(sortKey)
  }
  store.recorder?.record(place, sortKey)
  store.version += 2
  const inserted = store.engine.insertAt(place, sortKey, keyToStore(store, key, sortKey, kind), value)
  store.version += 2
  return inserted
}

export function setValueAt(store: Store, place: Place, value: unknown): void {
  store.recorder?.record(place, place.sortKey())
  store.engine.setValueAt(place, value)
}

/** Gives the entry's new place, or `undefined` if another entry has the key. */
export function setKeyAt(store: Store, place: Place, sortKey: SortKey, key: unknown): Place | undefined {
  const { recorder } = store
  if (recorder !== undefined) {
    recorder.record(place, place.sortKey())
    recordKey(store, recorder, sortKey)
  }
  store.version += 2
  try {
    return store.engine.setKeyAt(place, sortKey, keyToStore(store, key, sortKey, store.kind))
  } finally {
    store.version += 2
  }
}

/** The batch's keys are those to store. Without `compare`, an error changes nothing. */
export function putBatch(store: Store, kind: Kind, batch: Batch): void {
  const { recorder } = store
  if (kind === ANY) {
    for (let i = 0; i < batch.length; i++) {
      putDerived(store, kind, batch.sortKeys[i], undefined, store.hasValues ? batch.values[i] : undefined, true)
    }
    return
  }
  if (recorder !== undefined) for (let i = 0; i < batch.length; i++) recordKey(store, recorder, batch.sortKeyAt(i))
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
  const { recorder, version } = store
  if (recorder !== undefined) {
    const place = store.engine.locate(sortKey)
    const { found } = place
    if (found) removeAt(store, place)
    return found
  }
  store.version = version + 1
  const removed = store.engine.remove(sortKey)
  store.version = removed ? version + 2 : version
  return removed
}

export function removeAt(store: Store, place: Place): void {
  store.recorder?.record(place, place.sortKey())
  store.version += 2
  store.engine.removeAt(place)
}

export function removeRanks(store: Store, rank: number, count: number): void {
  if (count === 0) return
  if (store.recorder !== undefined) recordRanks(store, store.recorder, rank, count)
  store.version += 2
  store.engine.removeRanks(rank, count)
}

export function removeBatch(store: Store, batch: Batch): void {
  if (store.kind === ANY || store.recorder !== undefined) {
    for (let i = 0; i < batch.length; i++) removeDerived(store, batch.sortKeyAt(i))
  } else if (store.engine.size !== 0) {
    store.version += 2
    store.engine.removeMany(batch)
  }
}

/** Removes and returns the entry that a walk in `direction`, by the map's own order, would start with. */
export function pop<T>(store: Store, direction: Direction): T | undefined {
  checkWritable(store)
  const { engine, recorder } = store
  if (engine.size === 0) return undefined
  const from = direction * store.settings.direction
  if (recorder !== undefined) recordRanks(store, recorder, from === FORWARD ? 0 : engine.size - 1, 1)
  store.version += 2
  return engine.pop(from) as T
}

/** Works on a corrupt map too, though its snapshots are then lost. */
export function clear(store: Store): void {
  const { engine } = store
  if (engine.health === CHANGING) engine.recover()
  if (engine.health === CHANGING) checkUnlocked(store)
  else checkWritable(store)
  if (engine.health !== SOUND) store.recorder?.destroy()
  if (store.recorder !== undefined) recordRanks(store, store.recorder, 0, engine.size)
  reset(store)
}
