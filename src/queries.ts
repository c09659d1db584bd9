/** Finding one entry by order. A set answers with the key, a map with `[key, value]`. */
import { badArgument } from './errors.js'
import { numbers, slots } from './exchange.js'
import type { Store } from './store.js'

/** The entry that was just read to the start of the exchange. */
function entryRead<T>(store: Store): T {
  const slot = slots[0]
  return (store.hasValues ? store.cells.entry(slot, numbers[0]) : store.keyAt(slot, 0)) as T
}

/** As `Array.prototype.at`. */
export function entryAt<T>(store: Store, index: number): T | undefined {
  if (typeof index === 'bigint' || typeof index === 'symbol') throw badArgument('The index must be a number', index)
  const whole = Math.trunc(index) || 0
  store.checkAlive()
  const rank = whole < 0 ? whole + store.size : whole
  if (rank < 0 || rank >= store.size) return undefined
  store.engine.readAt(rank | 0, 0, 1, 0)
  return entryRead(store)
}

export function popAt<T>(store: Store, index: 0 | -1): T | undefined {
  store.checkWritable()
  if (store.size === 0) return undefined
  const entry = entryAt<T>(store, index)
  store.removeFrom(slots[0], 1)
  return entry
}

/** `mode` has the REVERSE and INCLUSIVE bits. */
export function nearest<T>(store: Store, key: unknown, mode: number): T | undefined {
  const sortKey = store.sortKeyOf(key, true)
  return store.size === 0 || store.engine.readFrom(sortKey, mode, 1, 0) === 0 ? undefined : entryRead(store)
}

export function rankOf(store: Store, key: unknown): number {
  const sortKey = store.sortKeyOf(key, true)
  return store.size === 0 ? 0 : store.engine.rank(sortKey, 0)
}
