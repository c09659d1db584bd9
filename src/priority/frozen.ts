/** A priority map's entries as they were when a save began. */
import { visitRanks } from '../engines/engine.js'
import { sortKeyAt } from '../engines/place.js'
import type { History } from '../history/history.js'
import { NONE } from '../keys/kind.js'
import { type Frozen, freeze } from '../operations/frozen.js'
import { isObject } from '../operations/loadable.js'
import { STORING, sortKeyOf } from '../store/derive.js'
import { emptyStore, engineOf, type Readable, type Store } from '../store/store.js'
import { isKeyed } from './keyed.js'
import { besideAll, type Ranked, TIES_BY_KEY } from './ranked.js'
import { checkTie } from './ties.js'

export function freezePriorities(store: Readable): Frozen {
  const engine = engineOf(store as Store)
  // No snapshot can be taken inside a user's function.
  if (!isKeyed(engine) || engine.size === 0 || store.locks !== 0) return byListing(store)
  const frozen = freeze(store)
  ;(store.history as History).outlivesMap = true
  return frozen
}

/** Lists all the entries now. A map with a directory can have no snapshot, since an entry changes in place when its key gets a new value. */
function byListing(store: Readable): Frozen {
  const { size } = engineOf(store)
  let [keys, values] = [new Array<unknown>(size), new Array<unknown>(size)]
  let listed = 0
  visitRanks(store.engine, 0, size, (place) => {
    const entry = sortKeyAt(place) as Ranked
    const at = store.settings.direction > 0 ? listed++ : size - ++listed
    keys[at] = entry.key
    values[at] = entry.value
  })
  // The save outlasts `destroy`, so it has a store of its own to check values with.
  const checker = emptyStore(store.settings, false)
  checker.fixKind(store.kind)
  let [given, checked] = [0, 0]

  /** Throws what storing the entry would, if its value has been changed in place. */
  function checkEntry(i: number): void {
    const order = sortKeyOf(checker, values[i], STORING)
    if (checker.settings.scheme === TIES_BY_KEY) checkTie(checker, NONE, keys[i], order)
    // Any neighbour will do. All that matters is whether `compare` throws.
    if (checker.comparator !== undefined)
      checker.compare(besideAll(order, false), besideAll(values[(i || size) - 1] as never, false))
  }

  return {
    entries: {
      next: () =>
        given === size ? { value: undefined, done: true } : { value: [keys[given], values[given++]], done: false },
    },
    check: {
      endChunk() {
        for (; checked < given; checked++) if (isObject(values[checked])) checkEntry(checked)
      },
      finish: () => false,
    },
    states: () => 0,
    isCopy: () => true,
    release() {
      keys = values = []
    },
  }
}
