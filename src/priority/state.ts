/**
 * A priority map's state. Its store's kind, `sortKey` and `compare` are those of the values, and its engine holds the entries in
 * order. It has two forms: an ordinary engine with a directory from key to entry beside it, or a keyed engine in C alone.
 */
import { DESTROYED, KEEP, SOUND, visitRanks } from '../engines/engine.js'
import { gather } from '../engines/gather.js'
import { sortKeyAt } from '../engines/place.js'
import { failure } from '../errors.js'
import { type Kind, NONE } from '../keys/kind.js'
import { putBatch } from '../operations/batch-changes.js'
import { clear, putDerived } from '../operations/changes.js'
import { validate } from '../operations/queries.js'
import { copy, destroy, reset } from '../store/lifetime.js'
import type { Settings } from '../store/options.js'
import { abandonChange, checkAlive, checkUnlocked, emptyStore, type Store } from '../store/store.js'
import { Directory } from './directory.js'
import { isKeyed } from './keyed.js'
import { Ranked } from './ranked.js'

export interface Priorities {
  readonly store: Store
  /** Empty while the engine is keyed. */
  byKey: Directory<Ranked>
  /** How many entries have arrived. */
  arrivals: number
  /** With ties by key, the kind of those, once one has been stored. */
  keyKind: Kind
  /** Whether an entry is being replaced, which the sizes would not show. */
  isReplacing: boolean
}

export function prioritiesOn(store: Store): Priorities {
  return { store, byKey: new Directory(), arrivals: 0, keyKind: NONE, isReplacing: false }
}

export function emptyPriorities(settings: Settings): Priorities {
  return prioritiesOn(emptyStore(settings, true))
}

/** Whether no change has been cut short. The engine changes before any directory, since only it can fail, so their sizes would differ. */
function isWhole({ store: { engine }, byKey, isReplacing }: Priorities): boolean {
  return engine.health === SOUND && byKey.size === (isKeyed(engine) ? 0 : engine.size) && isReplacing === false
}

/** After a change that was cut short, fills an ordinary engine again from the directory, which is never half changed. A keyed engine only recounts. */
function repair(priorities: Priorities): void {
  const { store, byKey } = priorities
  // A user's function that reads the map finds a change under way, and not cut short.
  if (store.engine.health === DESTROYED || store.locks !== 0) {
    checkAlive(store)
    return
  }
  abandonChange(store)
  store.engine.recover()
  if (!isKeyed(store.engine)) byKey.sweep()
  if (!isKeyed(store.engine) && !isWhole(priorities)) {
    store.aggregates?.invalidate() // Weighing again could throw, and leave the map unusable.
    reset(store)
    byKey.each((entry) => putDerived(store, store.kind, entry, undefined, undefined, KEEP))
  }
  priorities.isReplacing = false
  dropDirectoryIfKeyed(priorities)
}

/** Call after an insertion, which may have moved the map to C. */
export function dropDirectoryIfKeyed(priorities: Priorities): void {
  if (isKeyed(priorities.store.engine)) priorities.byKey = new Directory()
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

export function clearPriorities(priorities: Priorities): void {
  clear(priorities.store)
  priorities.byKey = new Directory()
}

export function destroyPriorities(priorities: Priorities): void {
  const { store } = priorities
  if (store.history !== undefined) clear(store) // That hands the engine to the saves that are reading it.
  destroy(store)
  priorities.byKey = new Directory()
}

/** Entries are copied, because a new value changes one in place. */
function copyWithDirectory(store: Store): Priorities {
  const twin = emptyPriorities(store.settings)
  const batch = gather(store.engine, store.layout(), 0, store.engine.size)
  for (let i = 0; i < batch.length; i++) {
    const { first, second, key, value } = batch.sortKeys[i] as Ranked
    const entry = new Ranked(first, second, key, value)
    batch.sortKeys[i] = entry
    twin.byKey.add(entry)
  }
  twin.store.fixKind(store.kind)
  putBatch(twin.store, store.kind, batch)
  dropDirectoryIfKeyed(twin)
  return twin
}

export function copyPriorities(priorities: Priorities): Priorities {
  const store = checked(priorities)
  const twin = isKeyed(store.engine) ? prioritiesOn(copy(store)) : copyWithDirectory(store)
  twin.arrivals = priorities.arrivals
  twin.keyKind = priorities.keyKind
  return twin
}

export function validatePriorities(priorities: Priorities): void {
  const store = checked(priorities)
  const { engine } = store
  validate(store)
  visitRanks(engine, 0, engine.size, (place) => {
    const entry = sortKeyAt(place) as Ranked
    if (isKeyed(engine) ? engine.scoreOf(entry.key) !== entry.value : priorities.byKey.get(entry.key) !== entry)
      throw failure('ERR_AVL_CORRUPT', 'The map is corrupt: a key does not lead to its place in the order')
  })
}
