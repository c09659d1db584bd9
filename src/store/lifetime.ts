/** Giving a store its engine, and replacing it: for the first key, for the move to C, and by `clear` and `destroy`. */
import { createNativeEngine, reachesC } from '../engines/choice.js'
import { DESTROYED, type Engine, SOUND } from '../engines/engine.js'
import { gather } from '../engines/gather.js'
import { TsEngine } from '../engines/ts/engine.js'
import { type Kind, NONE } from '../keys/kind.js'
import { MAX_ENTRIES } from '../keys/limits.js'
import { checkUnlocked, DEAD_ENGINE, emptyStore, engineOf, NO_ENGINE, type Readable, type Store } from './store.js'

function adopt(store: Store, kind: Kind, engine: Engine, limit: number): void {
  store.outdateWalks()
  store.fixKind(kind)
  store.limit = limit
  store.engine = engine
}

/** Whether `added` more keys call for `grow`. */
export function outgrows(store: Store, added: number): boolean {
  return store.limit !== MAX_ENTRIES && store.engine.size + added > store.limit
}

/**
 * Has `insert` add up to `added` keys to the engine that the map needs for them: its first, or one in C with all its entries.
 * The map takes a new engine, and has its kind fixed, only when that has worked.
 */
export function grow(store: Store, kind: Kind, added: number, insert: (engine: Engine) => void): void {
  const { backend } = store.settings
  const large = store.threshold(kind)
  const old = store.engine
  const size = old.size + added
  const allowed = old === NO_ENGINE ? large + store.limit : store.limit
  const inC = (backend === 'native' || size > allowed) && reachesC(backend)
  // An addon that did not load may do so later, as when the process had no file descriptor to spare.
  const next = size > allowed ? Math.max(large, size + (size >> 3)) : allowed
  const limit = inC || backend === 'ts' ? MAX_ENTRIES : Math.min(MAX_ENTRIES, next)
  if (!inC && old !== NO_ENGINE) {
    store.limit = limit
    insert(old)
    return
  }
  const layout = store.layout(kind)
  const engine = inC ? createNativeEngine(layout, large) : new TsEngine(layout, store.comparator)
  try {
    if (old.size !== 0) engine.putMany(gather(old, layout, 0, old.size))
    insert(engine)
  } catch (error) {
    engine.destroy()
    throw error
  }
  adopt(store, kind, engine, limit)
  if (old !== NO_ENGINE) old.destroy() // A walk may still hold one of its runs.
}

/** Empties the map, whatever its health. Open snapshots take over the engine, and an 'auto' map starts afresh. */
export function reset(store: Store): void {
  const { engine, history } = store
  if (engine === NO_ENGINE) return
  store.outdateWalks()
  if (engine.health !== SOUND) history?.end()
  store.history?.leaveIfUseless()
  if (store.history !== undefined) {
    store.history.seal(engine)
    adopt(store, store.kind, NO_ENGINE, 0)
  } else if (store.settings.backend === 'auto' && store.limit !== store.threshold()) {
    adopt(store, store.kind, NO_ENGINE, 0)
    engine.destroy()
  } else {
    engine.clear()
  }
}

export function destroy(store: Store): void {
  const { engine } = store
  if (engine.health === DESTROYED) return
  checkUnlocked(store)
  store.history?.end()
  store.aggregates?.invalidate()
  store.sealed = store.aggregates = undefined
  adopt(store, NONE, DEAD_ENGINE, 0)
  if (engine !== NO_ENGINE) engine.destroy()
}

/** A store like `model` with a copy of `engine`, which is its own or the one that its snapshot reads. */
export function copyWith(model: Readable, engine: Engine): Store {
  const { backend } = model.settings
  const twin = emptyStore(model.settings, model.hasValues)
  const mayMove = backend === 'auto' && engine instanceof TsEngine
  const limit = mayMove ? Math.min(model.threshold(), model.origin.limit) : MAX_ENTRIES
  if (engine === NO_ENGINE) twin.fixKind(model.kind)
  else adopt(twin, model.kind, engine.copy(twin.comparator), limit)
  return twin
}

export function copy(store: Store): Store {
  return copyWith(store, engineOf(store))
}
