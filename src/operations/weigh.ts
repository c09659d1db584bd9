/** Running a map's weight functions on entries that it is about to have. */
import type { Batch } from '../engines/batch.js'
import { keyAt, newPlace } from '../engines/place.js'
import { TsEngine } from '../engines/ts/engine.js'
import { canonical, type Kind, type SortKey } from '../keys/kind.js'
import type { Store } from '../store/store.js'
import { type Aggregates, newWeights, type Weights } from '../totals/aggregates.js'

/** What `keyAt` will give once the key is stored. */
function keyToCome(store: Store, kind: Kind, sortKey: SortKey, stored: unknown): unknown {
  const projection = store.settings.scheme.projection(kind)
  if (projection !== undefined) return projection.keyOf(sortKey, stored)
  const { sortKey: derive, copyKeys } = store.settings
  return derive === undefined && (copyKeys || stored === undefined) ? canonical(sortKey) : stored
}

/** Weighs an entry with its map locked, as number `entry` of `weights`. */
export function weighEntry(
  store: Store,
  aggregates: Aggregates,
  key: unknown,
  value: unknown,
  weights = aggregates.single,
  entry = 0,
): Weights {
  store.locks++
  try {
    aggregates.weigh(weights, entry, key, value)
  } finally {
    store.locks--
  }
  return weights
}

/** The same for an entry as the engine will have it. */
export function weighStored(
  store: Store,
  aggregates: Aggregates,
  kind: Kind,
  sortKey: SortKey,
  stored: unknown,
  value: unknown,
): Weights {
  const key = keyToCome(store, kind, sortKey, stored)
  const valueIn = store.settings.scheme.projection(kind)?.valueIn
  return weighEntry(store, aggregates, key, valueIn === undefined ? (store.hasValues ? value : key) : valueIn(sortKey))
}

export interface WeighedBatch {
  /** By position in the batch. */
  readonly weights: Weights
  /** The keys that the batch changes, in order. Each has the position of its last entry, inverted if the map lacks it. */
  readonly changed: TsEngine
}

/** Weighs each entry as a loop would: with the key that the map has, or else with the first equal one in the batch. */
export function weighBatch(store: Store, aggregates: Aggregates, kind: Kind, batch: Batch): WeighedBatch {
  const weights = newWeights(batch.length * aggregates.width)
  const changed = new TsEngine({ kind, hasKeys: true, hasValues: true }, store.comparator)
  const { hasKeys } = store.layout(kind)
  const [inMap, inBatch] = [newPlace(), newPlace()]
  for (let i = 0; i < batch.length; i++) {
    const sortKey = batch.sortKeyAt(i)
    const isOld = store.engine.locate(inMap, sortKey)
    const isRepeat = changed.locate(inBatch, sortKey)
    if (!store.hasValues && (isOld || isRepeat)) continue
    if (isRepeat) {
      changed.setValueAt(inBatch, isOld ? i : ~i)
    } else {
      const key = isOld ? keyAt(inMap) : keyToCome(store, kind, sortKey, hasKeys ? batch.keys[i] : undefined)
      changed.insertAt(inBatch, sortKey, key, isOld ? i : ~i)
    }
    const key = keyAt(inBatch)
    weighEntry(store, aggregates, key, store.hasValues ? batch.values[i] : key, weights, i)
  }
  return { weights, changed }
}
