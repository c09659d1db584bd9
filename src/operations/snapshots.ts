/** Opening, releasing and copying the store behind a snapshot. */
import { Batch } from '../engines/batch.js'
import { FORWARD } from '../engines/engine.js'
import { NONE, NUMBER, sortsAs } from '../keys/kind.js'
import { grow } from '../store/lifetime.js'
import { History } from '../store/snapshots/history.js'
import { giveBack, takeView } from '../store/snapshots/leases.js'
import { View } from '../store/snapshots/view.js'
import {
  checkAlive,
  checkUnlocked,
  checkWritable,
  DEAD_ENGINE,
  emptyStore,
  type Readable,
  Store,
} from '../store/store.js'
import { advance, walkerOf } from './walker.js'

export function openSnapshot(live: Store): Readable {
  checkWritable(live)
  live.history ??= new History(live)
  const store = new Store(live.settings, live.hasValues, takeView(live.history as History))
  store.fixKind(live.kind)
  return store
}

export function releaseSnapshot(store: Readable): void {
  const view = store.engine
  if (!(view instanceof View)) return
  checkUnlocked(store.origin)
  store.engine = DEAD_ENGINE
  store.version += 2
  giveBack(view)
}

/** An ordinary store with the snapshot's entries. */
export function copySnapshot(store: Readable): Store {
  checkAlive(store)
  const { kind, engine } = store
  const copy = emptyStore(store.settings, store.hasValues)
  if (kind === NONE) return copy
  const batch = new Batch(sortsAs(kind) === NUMBER, engine.size)
  const keys: unknown[] = []
  const values: unknown[] = []
  const walker = walkerOf(store, FORWARD)
  for (let place = advance(walker); place !== undefined; place = advance(walker)) {
    batch.push(place.sortKey())
    keys.push(place.key())
    values.push(place.value())
  }
  batch.keys = keys
  batch.values = values
  grow(copy, kind, batch.length, (fresh) => fresh.putMany(batch))
  return copy
}
