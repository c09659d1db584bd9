/** Giving a store its engine, and replacing it: for the first key, for the move to C, and by `clear` and `destroy`. */
import { createNativeEngine } from '../engines/choice.js'
import { DESTROYED, type Engine, FORWARD, type Layout } from '../engines/engine.js'
import { TsEngine } from '../engines/ts/engine.js'
import { ANY, BIGINT, type Kind, NONE } from '../keys/kind.js'
import { MAX_ENTRIES } from '../keys/limits.js'
import { checkAlive, checkUnlocked, DEAD_ENGINE, emptyStore, NO_ENGINE, type Readable, type Store } from './store.js'

export function layoutOf({ settings, hasValues }: Readable, kind: Kind): Layout {
  return { kind, hasKeys: settings.sortKey !== undefined || (kind > BIGINT && kind !== ANY), hasValues }
}

function adopt(store: Store, kind: Kind, engine: Engine, limit: number): void {
  const old = store.engine
  store.version += 2
  store.fixKind(kind)
  store.limit = limit
  store.engine = engine
  if (old !== NO_ENGINE) old.destroy()
}

/** Whether `added` more keys call for `grow`. */
export function outgrows(store: Store, added: number): boolean {
  return store.limit !== MAX_ENTRIES && store.engine.size + added > store.limit
}

/**
 * Has `insert` add up to `added` keys to a new engine that has the map's entries. Only when that has worked does the
 * map take the engine, and is its kind fixed.
 */
export function grow(store: Store, kind: Kind, added: number, insert: (engine: Engine) => void): void {
  const { backend, large } = store.settings
  const old = store.engine as TsEngine
  const layout = layoutOf(store, kind)
  const isNative = backend === 'native' || (backend === 'auto' && old.size + added > large)
  const engine = isNative ? createNativeEngine(layout, large) : new TsEngine(layout, store.comparator())
  try {
    if (old.size !== 0) engine.putMany(old.gather(FORWARD, old.size))
    insert(engine)
  } catch (error) {
    engine.destroy()
    throw error
  }
  adopt(store, kind, engine, isNative || backend === 'ts' ? MAX_ENTRIES : large)
}

/** Empties the engine, whatever its health. An 'auto' map starts afresh in TypeScript. */
export function reset(store: Store): void {
  const { kind, settings } = store
  if (settings.backend === 'auto' && store.limit === MAX_ENTRIES) {
    adopt(store, kind, new TsEngine(layoutOf(store, kind)), settings.large)
  } else if (kind !== NONE) {
    store.version += 2
    store.engine.clear()
  }
}

export function destroy(store: Store): void {
  if (store.engine.health === DESTROYED) return
  checkUnlocked(store)
  store.recorder?.destroy()
  adopt(store, NONE, DEAD_ENGINE, 0)
}

export function copy(store: Store): Store {
  checkAlive(store)
  const twin = emptyStore(store.settings, store.hasValues)
  if (store.kind !== NONE) adopt(twin, store.kind, store.engine.copy(twin.comparator()), store.limit)
  return twin
}
