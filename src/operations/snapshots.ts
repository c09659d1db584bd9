/** Opening, releasing and copying the store behind a snapshot. */
import { History } from '../history/history.js'
import { View } from '../history/view.js'
import { copyWith } from '../store/lifetime.js'
import { checkUnlocked, checkWritable, DEAD_ENGINE, engineOf, NO_ENGINE, type Readable, Store } from '../store/store.js'
import { whileLocked } from './merge.js'

/** `model` is a map, or a snapshot of one. */
function storeOn(view: View, model: Readable): Readable {
  const store = new Store(model.settings, model.hasValues, view, model.origin)
  store.fixKind(model.kind)
  return store
}

export function openSnapshot(map: Store): Readable {
  checkWritable(map)
  const { size } = map.engine
  map.history?.leaveIfUseless()
  // An empty view never asks what has changed, so the map need not know of it.
  if (size !== 0) map.history ??= new History(map)
  const history = size === 0 ? new History(map) : (map.history as History)
  return storeOn(new View(history, history.epochs.pinAt(history.now), size), map)
}

/** A snapshot of a map; or a second one of the same time, which is released by itself. */
export function openAnother(store: Readable): Readable {
  const view = engineOf(store)
  if (!(view instanceof View)) return openSnapshot(store as Store)
  checkUnlocked(store.origin)
  return storeOn(new View(view.history, view.pin, view.size), store)
}

export function releaseSnapshot(store: Readable): void {
  const view = store.engine
  if (!(view instanceof View)) return
  checkUnlocked(store.origin)
  store.version = -4 // No walk has this one.
  store.origin = store
  store.comparator = undefined
  store.engine = DEAD_ENGINE
  view.release()
}

/** An ordinary store with the snapshot's entries. */
export function copySnapshot(store: Readable): Store {
  const { size, history, undo, time } = engineOf(store) as View
  const copy = copyWith(store, size === 0 ? NO_ENGINE : history.engine)
  try {
    whileLocked(store, copy, () => undo?.restore(copy.engine, time))
  } catch (error) {
    copy.engine.destroy()
    throw error
  }
  return copy
}
