/** Storing and removing a batch whose keys have been derived. The steps are those of edits.ts. */
import type { Batch } from '../engines/batch.js'
import { REPLACE, visitRanks } from '../engines/engine.js'
import { newPlace, sortKeyAt, valueAt } from '../engines/place.js'
import { ANY, type Kind } from '../keys/kind.js'
import { grow, outgrows } from '../store/lifetime.js'
import type { Store } from '../store/store.js'
import type { Aggregates } from '../totals/aggregates.js'
import { putDerived, putLocated, removeDerived } from './changes.js'
import { aggregatesFor, historyFor, refused } from './edits.js'
import { type WeighedBatch, weighBatch } from './weigh.js'

/** Records the keys that the map has, or lacks, or both. */
function record(store: Store, batch: Batch, ifPresent: boolean, ifAbsent: boolean): void {
  historyFor(store, batch.length)
  const place = newPlace()
  for (let i = 0; store.history !== undefined && i < batch.length; i++) {
    const sortKey = batch.sortKeyAt(i)
    const found = store.engine.locate(place, sortKey)
    if (found ? ifPresent : ifAbsent) historyFor(store, 1)?.addState(sortKey, found ? place : undefined)
  }
}

/** In ascending order, every key finds those before it in their final places. */
function addWeights(store: Store, aggregates: Aggregates, { changed, weights }: WeighedBatch): void {
  visitRanks(changed, 0, changed.size, (place) => {
    const rank = store.engine.rank(sortKeyAt(place), false)
    const entry = valueAt(place) as number
    if (entry < 0) aggregates.insert(rank, weights, ~entry)
    else aggregates.replace(rank, weights, entry)
  })
}

/** `compare` may throw at any key, so each is a change of its own. */
function putEach(store: Store, batch: Batch, weighed: WeighedBatch | undefined): void {
  historyFor(store, batch.length)
  for (let i = 0; i < batch.length; i++) {
    const [sortKey, value] = [batch.sortKeys[i], store.hasValues ? batch.values[i] : undefined]
    const weights = weighed?.weights.subarray(i * (store.aggregates as Aggregates).width)
    if (weights === undefined) putDerived(store, ANY, sortKey, undefined, value, REPLACE)
    else putLocated(store, ANY, sortKey, undefined, value, REPLACE, weights)
  }
}

function putAll(store: Store, kind: Kind, batch: Batch, weighed: WeighedBatch | undefined): void {
  record(store, batch, store.hasValues, true)
  for (let i = 0; store.settings.offHeapValues && i < batch.length; i++) store.chargeValue(batch.values[i])
  store.beginChange()
  try {
    if (outgrows(store, batch.length)) grow(store, kind, batch.length, (engine) => engine.putMany(batch))
    else if (batch.length !== 0) store.engine.putMany(batch)
  } catch (error) {
    throw refused(store, error)
  }
  if (weighed !== undefined) addWeights(store, store.aggregates as Aggregates, weighed)
  store.endChange(true)
}

/** The batch's keys are those to store. An error changes nothing, unless `compare` throws it. */
export function putBatch(store: Store, kind: Kind, batch: Batch): void {
  const aggregates = aggregatesFor(store, 0)
  const weighed = aggregates && weighBatch(store, aggregates, kind, batch)
  aggregates?.reserve(weighed?.changed.size ?? 0)
  if (kind === ANY) putEach(store, batch, weighed)
  else putAll(store, kind, batch, weighed)
  aggregates?.trim()
}

export function removeBatch(store: Store, batch: Batch): void {
  if (store.kind === ANY || store.aggregates !== undefined) {
    // Totals need each key's rank.
    historyFor(store, batch.length)
    for (let i = 0; i < batch.length; i++) removeDerived(store, batch.sortKeyAt(i))
  } else if (store.engine.size !== 0) {
    record(store, batch, true, false)
    store.beginChange()
    store.engine.removeMany(batch)
    store.endChange(true)
  }
}
