import { failure } from '../errors.js'
import type { Bound } from '../keys/types.js'
import { readBounds } from '../operations/bounds.js'
import { type Range, spanOf } from '../operations/range.js'
import { closeAggregate, entryAtPeak, entryAtTotal, openAggregate, sumOfRanks } from '../operations/totals.js'
import type { Store } from '../store/store.js'
import type { Aggregate, Weigh } from '../totals/aggregates.js'
import { installDisposal, wrongReceiver } from './protocols.js'

/**
 * Running totals of a weight for each entry, which their map keeps up to date. `K` is what the map is ordered by, and
 * `Entry` is what its `at` gives.
 */
export interface Totals<K = unknown, Entry = unknown> {
  /** The total weight of what the map's `entries(range)` would yield; 0 if nothing. O(log n) amortized. */
  sum(range?: Range<Bound<K>>): number
  /** The entry with the greatest weight of those that `entries(range)` would yield; of equals, the first. O(log n) amortized. */
  max(range?: Range<Bound<K>>): Entry | undefined
  /** The same for the least weight. O(log n) amortized. */
  min(range?: Range<Bound<K>>): Entry | undefined
  /** The first entry at which the running total exceeds `total`, if any. No weight may be negative. O(log n) amortized. */
  at(total: number): Entry | undefined
  /** Stops keeping them; every other later use throws. Until then they last as long as their map. O(1). */
  destroy(): void
  /** Calls `destroy`, for `using`. O(1). */
  [Symbol.dispose](): void
}

interface Source {
  readonly store: Store
  readonly aggregate: Aggregate
  /** Makes sure that the store may be read. A priority map may first have to repair itself. */
  readonly check: () => unknown
}

let sourceOf: (totals: KeptTotals) => Source | undefined

function liveSourceOf(totals: KeptTotals): Source {
  const source = sourceOf(totals)
  if (source === undefined) throw failure('ERR_AVL_DESTROYED', 'The totals have been destroyed')
  source.check()
  return source
}

function peakOf(totals: KeptTotals, range: unknown, sign: number): unknown {
  const { store } = liveSourceOf(totals)
  const bounds = readBounds(store, range === undefined ? {} : range)
  const span = spanOf(store, bounds)
  return entryAtPeak(store, liveSourceOf(totals).aggregate, span, sign, bounds.direction)
}

class KeptTotals {
  #source: Source | undefined

  static {
    sourceOf = (totals) => {
      try {
        return totals.#source
      } catch {
        throw wrongReceiver("AvlMap's or AvlSet's Totals", KeptTotals.prototype, totals)
      }
    }
    Object.defineProperty(KeptTotals, 'name', { value: 'Totals' })
    installDisposal(KeptTotals.prototype, 'Totals')
  }

  constructor(source: Source) {
    this.#source = source
  }

  sum(range?: unknown): number {
    const { store } = liveSourceOf(this)
    if (range === undefined) return sumOfRanks(store, liveSourceOf(this).aggregate, 0, store.engine.size)
    const span = spanOf(store, readBounds(store, range))
    return sumOfRanks(store, liveSourceOf(this).aggregate, span[0], span[1]) // A getter of the range may have destroyed them.
  }

  max(range?: unknown): unknown {
    return peakOf(this, range, 1)
  }

  min(range?: unknown): unknown {
    return peakOf(this, range, -1)
  }

  at(total: number): unknown {
    const { store, aggregate } = liveSourceOf(this)
    return entryAtTotal(store, aggregate, total)
  }

  destroy(): void {
    const source = sourceOf(this)
    if (source !== undefined) closeAggregate(source.store, source.aggregate)
    this.#source = undefined
  }
}

function needsNoCheck(): void {}

export function openTotals<K, Entry>(
  store: Store,
  weight: unknown,
  check: () => unknown = needsNoCheck,
): Totals<K, Entry> {
  const totals: unknown = new KeptTotals({ store, aggregate: openAggregate(store, weight as Weigh), check })
  return totals as Totals<K, Entry>
}
