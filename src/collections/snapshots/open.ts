/** Opening, releasing and copying the store behind a snapshot. */
import { Batch } from '../../engines/batch.js'
import { FORWARD } from '../../engines/engine.js'
import { NONE, NUMBER, sortsAs } from '../../keys/kind.js'
import { grow } from '../lifetime.js'
import { checkAlive, checkUnlocked, checkWritable, emptyStore, Store } from '../store.js'
import { advance, walkerOf } from '../walker.js'
import { History } from './history.js'
import { Leases } from './leases.js'
import { View } from './view.js'

/** Kept here so that a map that never has a snapshot has no field for it. */
const leasesOf = new WeakMap<Store, Leases>()

export function openSnapshot(live: Store): Store<View> {
  checkWritable(live)
  let leases = leasesOf.get(live)
  if (leases === undefined) {
    leases = new Leases(new History(live))
    leasesOf.set(live, leases)
  }
  const epoch = leases.history.open()
  const store = new Store(live.settings, live.hasValues, new View(leases.history, epoch, leases.take(epoch)))
  store.fixKind(live.kind)
  return store
}

export function releaseSnapshot(store: Store<View>): void {
  const view = store.engine
  const { lease } = view
  if (lease === undefined) return
  checkUnlocked(store.origin)
  view.lease = undefined
  leasesOf.get(view.history.live)?.giveBack(lease)
}

/** An ordinary store with the snapshot's entries. */
export function copySnapshot(store: Store<View>): Store {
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
