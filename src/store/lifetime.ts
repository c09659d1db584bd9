/** Giving a store its engine, and replacing it: for the first key, for the move to C, and by `clear` and `destroy`. */
import { createNativeEngine } from '../engines/choice.js'
import { DESTROYED, type Engine, type Layout } from '../engines/engine.js'
import { TsEngine } from '../engines/ts/engine.js'
import { ANY, BIGINT, type Kind, NONE } from '../keys/kind.js'
import { MAX_ENTRIES } from '../keys/limits.js'
import { checkAlive, checkUnlocked, DEAD_ENGINE, emptyStore, NO_ENGINE, type Readable, type Store } from './store.js'

export function layoutOf({ settings, hasValues }: Readable, kind: Kind): Layout {
  return { kind, hasKeys: settings.sortKey !== undefined || (kind > BIGINT && kind !== ANY), hasValues }
}

function adopt(store: Store, kind: Kind, engine: Engine, limit: number): void {
  store.version += 2
  store.fixKind(kind)
  store.limit = limit
  store.engine = engine
}

/** `adopt`, where the old engine's entries are to go. */
function replace(store: Store, kind: Kind, engine: Engine, limit: number): void {
  const old = store.engine
  adopt(store, kind, engine, limit)
  if (old !== NO_ENGINE) old.destroy()
}

/** Whether `added` more keys call for `grow`. */
export function outgrows(store: Store, added: number): boolean {
  return store.limit !== MAX_ENTRIES && store.engine.size + added > store.limit
}

/**
 * Has `insert` add up to `added` keys to the engine that the map needs for them. A map takes its first engine, and has
 * its kind fixed, only when that has worked.
 */
export function grow(store: Store, kind: Kind, added: number, insert: (engine: Engine) => void): void {
  const { backend, large } = store.settings
  const layout = layoutOf(store, kind)
  if (store.engine !== NO_ENGINE) {
    adopt(store, kind, createNativeEngine(layout, large, store.engine as TsEngine), MAX_ENTRIES)
    insert(store.engine)
    return
  }
  const isNative = backend === 'native' || (backend === 'auto' && added > large)
  const engine = isNative ? createNativeEngine(layout, large) : new TsEngine(layout, store.comparator())
  try {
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
    replace(store, kind, new TsEngine(layoutOf(store, kind)), settings.large)
  } else if (kind !== NONE) {
    store.version += 2
    store.engine.clear()
  }
}

export function destroy(store: Store): void {
  if (store.engine.health === DESTROYED) return
  checkUnlocked(store)
  store.recorder?.destroy()
  replace(store, NONE, DEAD_ENGINE, 0)
}

export function copy(store: Store): Store {
  checkAlive(store)
  const twin = emptyStore(store.settings, store.hasValues)
  if (store.kind !== NONE) adopt(twin, store.kind, store.engine.copy(twin.comparator()), store.limit)
  return twin
}
