/** Reading one entry. A set answers with the key, a map with `[key, value]`. Directions are in the map's own order. */
import { reachesC } from '../engines/choice.js'
import type { Reader } from '../engines/engine.js'
import { type Direction, FORWARD, keyAt, newPlace, ONE_ENTRY, type Place, valueAt } from '../engines/place.js'
import { badArgument, failure } from '../errors.js'
import type { SortKey } from '../keys/kind.js'
import { LOOKUP, QUERY, sortKeyOf } from '../store/derive.js'
import { checkAlive, engineOf, type Readable, type Store } from '../store/store.js'

/** What a user gets for the entry at a place: a map's `[key, value]`, or a set's key. */
export function entryFor(store: Readable, place: Place): unknown {
  const key = keyAt(place)
  return store.hasValues === true ? [key, valueAt(place)] : key
}

export function get<T>(store: Readable, key: unknown): T | undefined {
  const sortKey = sortKeyOf(store, key, LOOKUP)
  return sortKey === undefined ? undefined : (store.engine.get(sortKey) as T)
}

export function has(store: Readable, key: unknown): boolean {
  const sortKey = sortKeyOf(store, key, LOOKUP)
  return sortKey !== undefined && store.engine.has(sortKey)
}

/** The engine's rank for an index as `Array.prototype.at` takes it, or -1 if there is no such entry. */
export function rankAt(store: Readable, index: number): number {
  if (typeof index === 'bigint' || typeof index === 'symbol') throw badArgument('The index must be a number', index)
  const whole = Math.trunc(index) || 0
  const { size } = engineOf(store)
  const position = whole < 0 ? whole + size : whole
  if (position < 0 || position >= size) return -1
  return (store.settings.direction === FORWARD ? position : size - 1 - position) | 0
}

export function entryAt<T>(store: Readable, index: number): T | undefined {
  const rank = rankAt(store, index)
  const place = newPlace()
  return rank >= 0 && store.engine.seekRank(place, rank, FORWARD, ONE_ENTRY) ? (entryFor(store, place) as T) : undefined
}

export function nearest<T>(store: Readable, key: unknown, direction: Direction, inclusive: boolean): T | undefined {
  const sortKey = sortKeyOf(store, key, QUERY)
  const place = newPlace()
  const found = store.engine.seek(place, sortKey, direction * store.settings.direction, inclusive, ONE_ENTRY)
  return found ? (entryFor(store, place) as T) : undefined
}

/** How many entries a walk in the engine's `direction` passes before `sortKey`, or with `inclusive` through it. */
export function passed(engine: Reader, sortKey: SortKey, direction: Direction, inclusive: boolean): number {
  return direction === FORWARD ? engine.rank(sortKey, inclusive) : engine.size - engine.rank(sortKey, !inclusive)
}

export function rankOf(store: Readable, key: unknown): number {
  const sortKey = sortKeyOf(store, key, QUERY)
  return passed(store.engine, sortKey, store.settings.direction, false)
}

export function backendOf(store: Store): 'native' | 'ts' {
  checkAlive(store)
  return reachesC(store.settings.backend) ? 'native' : 'ts'
}

export function validate(store: Store): void {
  const fault = engineOf(store).verify()
  if (fault !== undefined) throw failure('ERR_AVL_CORRUPT', `The map is corrupt: ${fault}`)
}
