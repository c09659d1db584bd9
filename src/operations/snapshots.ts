/** Opening, releasing and copying the store behind a snapshot. */
import { gather } from '../engines/gather.js'
import { FORWARD } from '../engines/place.js'
import { History } from '../store/history.js'
import { grow } from '../store/lifetime.js'
import {
  checkAlive,
  checkUnlocked,
  checkWritable,
  DEAD_ENGINE,
  emptyStore,
  type Readable,
  Store,
} from '../store/store.js'
import { View } from '../store/view.js'

function viewOf(map: Store): View {
  // An empty view never asks what has changed, so the map need not know of it.
  if (map.engine.size === 0) return new View(new History(map))
  if (!map.history?.isNeeded()) map.history = new History(map)
  const { history } = map
  if (history.latest !== undefined) return history.latest as View
  const view = new View(history)
  history.share(view, view.epoch, view.token)
  return view
}

export function openSnapshot(map: Store): Readable {
  checkWritable(map)
  const view = viewOf(map)
  const store = new Store(map.settings, map.hasValues, view, map)
  store.fixKind(map.kind)
  view.epoch.open++
  return store
}

export function releaseSnapshot(store: Readable): void {
  const view = store.engine
  if (!(view instanceof View)) return
  checkUnlocked(store.origin)
  store.version = -1 // No walk has this one.
  store.origin = store
  store.engine = DEAD_ENGINE
  view.history.release(view, view.epoch)
}

/** An ordinary store with the snapshot's entries. */
export function copySnapshot(store: Readable): Store {
  checkAlive(store)
  const { kind, engine } = store
  const copy = emptyStore(store.settings, store.hasValues)
  if (engine.size === 0) copy.fixKind(kind)
  else grow(copy, kind, engine.size, (fresh) => fresh.putMany(gather(engine, store.layout(), 0, FORWARD, engine.size)))
  return copy
}
