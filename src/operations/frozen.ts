/** A collection's entries as they were when a save began. */

import type { View } from '../history/view.js'
import { copy, destroy } from '../store/lifetime.js'
import { checkAlive, checkWritable, type Readable, type Store } from '../store/store.js'
import { contentsOf } from './iterators.js'
import { CapturedKeys, type Check, ComparedKeys } from './loadable.js'
import { entryFor } from './queries.js'
import { copySnapshot, openAnother, releaseSnapshot } from './snapshots.js'
import { advance, walkOf } from './walk.js'

export type { Serialized } from './loadable.js'

export interface Frozen {
  readonly entries: Iterator<unknown>
  /** There is none if no entry can change in a way that a load would refuse. */
  readonly check: Omit<Check, 'add'> | undefined
  /** How many states the collection has had to record for it. The longer a save takes, the more memory those hold. */
  states(): number
  /** Whether it holds a copy of the entries, and not just those states. */
  isCopy(): boolean
  /** May be repeated. */
  release(): void
}

/** `source` is the store that must stay alive. */
function checkedEntries(store: Readable, check: Check, source: Readable): Iterator<unknown> {
  const walk = walkOf(store)
  return {
    next() {
      checkAlive(source)
      if (!advance(walk)) return { value: undefined, done: true }
      check.add(walk)
      return { value: entryFor(store, walk), done: false }
    },
  }
}

function bySnapshot(store: Readable): Frozen {
  const snapshot = openAnother(store)
  const { history, time } = snapshot.engine as View
  const check = !store.settings.copyKeys && store.layout().hasKeys ? new CapturedKeys(snapshot) : undefined
  return {
    entries: check === undefined ? contentsOf(snapshot) : checkedEntries(snapshot, check, snapshot),
    check,
    states: () => history.statesSince(time),
    isCopy: () => history.isSealed,
    release: () => releaseSnapshot(snapshot),
  }
}

/** A snapshot orders its history by `compare`, which a key that changes in place would mislead. A walk of a clone compares nothing. */
function byClone(store: Readable): Frozen {
  checkAlive(store)
  const map = store.origin as Store
  checkWritable(map)
  const clone = store === map ? copy(map) : copySnapshot(store)
  const check = new ComparedKeys(clone)
  const entries = checkedEntries(clone, check, map)
  return { entries, check, states: () => 0, isCopy: () => true, release: () => destroy(clone) }
}

/** Of a map, a set or a snapshot. */
export function freeze(store: Readable): Frozen {
  return store.comparator === undefined ? bySnapshot(store) : byClone(store)
}
