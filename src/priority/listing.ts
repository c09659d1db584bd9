import { NONE } from '../keys/kind.js'
import type { Frozen } from '../operations/frozen.js'
import { keysOf, valuesOf } from '../operations/iterators.js'
import { isObject } from '../operations/loadable.js'
import { STORING, sortKeyOf } from '../store/derive.js'
import { emptyStore, type Readable } from '../store/store.js'
import { besideAll, TIES_BY_KEY } from './ranked.js'
import { checkTie } from './ties.js'

/** Freezes a priority map by listing all its entries now. */
export function byListing(store: Readable): Frozen {
  let [keys, values] = [keysOf(store, undefined).toArray(), valuesOf(store, undefined).toArray()]
  const { length } = keys
  // The save outlasts `destroy`, so it has a store of its own to check values with.
  const checker = emptyStore(store.settings, true)
  checker.fixKind(store.kind)
  let [given, checked] = [0, 0]

  /** Throws what storing the entry would, if its value has been changed in place. */
  function checkEntry(i: number): void {
    const order = sortKeyOf(checker, values[i], STORING)
    if (checker.settings.scheme === TIES_BY_KEY) checkTie(checker, NONE, keys[i], order)
    // Any neighbour will do. All that matters is whether `compare` throws.
    if (checker.comparator !== undefined)
      checker.compare(besideAll(order, false), besideAll(values[(i || length) - 1] as never, false))
  }

  return {
    entries: {
      next: () =>
        given === length ? { value: undefined, done: true } : { value: [keys[given], values[given++]], done: false },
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
