/** Opening, reading and ending a map's totals. */
import { visitRanks } from '../engines/engine.js'
import { type Direction, FORWARD, keyAt, newPlace, ONE_ENTRY, valueAt } from '../engines/place.js'
import { badArgument, failure, requireFunction } from '../errors.js'
import { checkAlive, checkUnlocked, checkWritable, type Store } from '../store/store.js'
import { type Aggregate, Aggregates, checkedWeight, type Weigh } from '../totals/aggregates.js'
import { WeightList } from '../totals/list.js'
import { positionOfPeak } from '../totals/peaks.js'
import { passedBefore, sumOf } from '../totals/sums.js'
import { whileLocked } from './merge.js'
import { entryAt, entryFor } from './queries.js'
import type { Span } from './range.js'

export function openAggregate(store: Store, weight: Weigh): Aggregate {
  checkWritable(store)
  requireFunction(weight, 'The weight')
  const weigh: Weigh = store.hasValues ? weight : (key) => weight(key)
  const list = new WeightList()
  whileLocked(store, store, () =>
    visitRanks(store.engine, 0, store.engine.size, (place) => {
      const key = keyAt(place)
      list.append(checkedWeight(weigh(store.hasValues ? valueAt(place) : key, key), key))
    }),
  )
  const aggregate = { weigh, list }
  const aggregates = store.aggregates ?? new Aggregates()
  aggregates.add(aggregate)
  store.aggregates = aggregates
  return aggregate
}

export function closeAggregate(store: Store, aggregate: Aggregate): void {
  if (store.aggregates === undefined) return // The map has been destroyed.
  checkUnlocked(store)
  store.aggregates.close(aggregate)
  if (store.aggregates.width === 0) store.aggregates = undefined
}

/** The aggregate's weights, which are those of the entries that the map has now. */
function listOf(store: Store, aggregate: Aggregate): WeightList {
  checkAlive(store)
  if (store.isChanging) throw failure('ERR_AVL_REENTRANT', 'Totals cannot be read while their map moves an entry')
  if (aggregate.list !== undefined) return aggregate.list
  const cause = 'a stack overflow or a terminated script interrupted a change to their map'
  throw failure('ERR_AVL_CORRUPT', `The totals are corrupt: ${cause}. Destroy them, and make them again`)
}

export function sumOfRanks(store: Store, aggregate: Aggregate, rank: number, count: number): number {
  return sumOf(listOf(store, aggregate), rank, count)
}

/** The first entry with the greatest weight times `sign`, of the `count` from `rank` on when they are read in `direction`. */
export function entryAtPeak(
  store: Store,
  aggregate: Aggregate,
  [rank, count]: Span,
  sign: number,
  direction: Direction,
): unknown {
  const list = listOf(store, aggregate)
  if (count === 0) return undefined
  const place = newPlace()
  store.engine.seekRank(place, positionOfPeak(list, rank, rank + count, sign, direction), FORWARD, ONE_ENTRY)
  return entryFor(store, place)
}

export function entryAtTotal<T>(store: Store, aggregate: Aggregate, total: unknown): T | undefined {
  const list = listOf(store, aggregate)
  if (typeof total !== 'number' || Number.isNaN(total)) throw badArgument('The total must be a number', total)
  if (list.negatives !== 0) {
    throw failure('ERR_AVL_WEIGHT', `at needs weights of 0 or more, and ${list.negatives} here are negative`)
  }
  const index = total < 0 ? -1 : passedBefore(list, total, store.settings.direction)
  return index < 0 ? undefined : entryAt(store, index)
}
