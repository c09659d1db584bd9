/** Where a cursor stands. Directions are in the map's own order, and each move says whether it is on an entry. */
import { type Direction, FORWARD, type Place, type Reader, startOf } from '../engines/engine.js'
import { ANY } from '../keys/kind.js'
import { LOOKUP, QUERY, sortKeyOf } from '../store/derive.js'
import { checkAlive, engineOf, type Store } from '../store/store.js'
import { passed, rankAt } from './queries.js'
import { advance, NEARBY, placeAfter, walkerOf } from './walker.js'

export interface Position<E extends Reader = Reader> {
  readonly store: Store<E>
  /** The entry that it stood on when the map had `version`, or `undefined` if it is off. */
  place: Place | undefined
  version: number
}

export function offMap(store: Store<Reader>): Position {
  checkAlive(store)
  return { store, place: undefined, version: 0 }
}

export function copyOf({ store, place, version }: Position): Position {
  checkAlive(store)
  return { store, place: place?.clone(), version }
}

export function stand(position: Position, place: Place | undefined): boolean {
  if (place !== position.place) position.place?.release()
  position.place = place
  position.version = position.store.version
  return place !== undefined
}

/** The place of its entry in the map as it is now, or `undefined` if it has none. */
export function current(position: Position): Place | undefined {
  checkAlive(position.store)
  return position.version === position.store.version ? position.place : findAgain(position)
}

/** `current`, for when `key` may be the very object that it stands on, changed in place so that no search finds it. */
export function currentHolding(position: Position, key: unknown): Place | undefined {
  const { store, place, version } = position
  if (store.kind !== ANY || version === store.version || typeof key !== 'object' || place?.sortKey() !== key) {
    return current(position)
  }
  let holder: Place | undefined = store.engine.locate(key)
  if (!holder.found || holder.sortKey() !== key) {
    const walker = walkerOf(store, FORWARD)
    do holder = advance(walker)
    while (holder !== undefined && holder.sortKey() !== key)
  }
  return holder !== undefined && stand(position, holder) ? holder : current(position)
}

function findAgain(position: Position): Place | undefined {
  const place = position.place && position.store.engine.locate(position.place.sortKey())
  return place?.found && stand(position, place) ? place : undefined
}

export function indexOf(position: Position): number | undefined {
  const { engine, settings } = position.store
  const place = current(position)
  return place && passed(engine, place.sortKey(), settings.direction, false)
}

export function start(position: Position, direction: Direction): boolean {
  const { store } = position
  return stand(position, startOf(engineOf(store), direction * store.settings.direction, NEARBY))
}

export function step(position: Position, direction: Direction): boolean {
  const { store, place } = position
  const isAtHand = position.version === store.version && place?.step(direction * store.settings.direction)
  return isAtHand || stepInFull(position, direction)
}

function stepInFull(position: Position, direction: Direction): boolean {
  const { store, place } = position
  if (place === undefined) return start(position, direction)
  checkAlive(store)
  return stand(position, placeAfter(store, place, position.version, direction * store.settings.direction))
}

export function find(position: Position, key: unknown): boolean {
  const sortKey = sortKeyOf(position.store, key, LOOKUP)
  const place = sortKey === undefined ? undefined : position.store.engine.locate(sortKey)
  return stand(position, place?.found ? place : undefined)
}

export function seek(position: Position, key: unknown, direction: Direction, inclusive: boolean): boolean {
  const { store } = position
  const sortKey = sortKeyOf(store, key, QUERY)
  return stand(position, store.engine.seek(sortKey, direction * store.settings.direction, inclusive, NEARBY))
}

export function goTo(position: Position, index: number): boolean {
  const { store } = position
  const rank = rankAt(store, index)
  return stand(position, rank < 0 ? undefined : store.engine.seekRank(rank, store.settings.direction, NEARBY))
}
