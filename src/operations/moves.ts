/** How a cursor moves its walk. Directions are in the map's own order, and each move says whether it is on an entry. */
import { seekEnd } from '../engines/engine.js'
import {
  ALL,
  type Direction,
  FORWARD,
  NEARBY,
  newPlace,
  type Place,
  type Stretch,
  sortKeyAt,
  standAt,
} from '../engines/place.js'
import { ANY, type SortKey } from '../keys/kind.js'
import { LOOKUP, QUERY, sortKeyOf } from '../store/derive.js'
import { checkAlive, engineOf, type Readable } from '../store/store.js'
import { passed, rankAt } from './queries.js'
import { advance, bookmarkedKey, goOff, isCurrent, moveOn, newWalk, type Walk } from './walk.js'

/** Ends a move, after which the walk is on an entry or else off the map. */
export function arrive(walk: Walk, isOn: boolean): boolean {
  walk.version = walk.store.origin.version
  if (isOn === false) return goOff(walk)
  ;(walk.stretch as Stretch).bookmark(walk, walk.index)
  return true
}

export function copyOf(walk: Walk): Walk {
  checkAlive(walk.store)
  return { ...walk, stretch: walk.stretch?.copy?.() ?? walk.stretch }
}

/** Whether the map has the cursor's entry now. If so, the walk is on it. */
export function isValid(walk: Walk): boolean {
  checkAlive(walk.store)
  return walk.stretch !== undefined && (isCurrent(walk) || findAgain(walk))
}

function findAgain(walk: Walk): boolean {
  const place = newPlace()
  return walk.store.engine.locate(place, bookmarkedKey(walk)) && arrive(walk, standAt(walk, place))
}

/** A place on the entry whose sort key is this very object, or on nothing. O(n) if a change in place hides it from a search. */
export function placeHolding(store: Readable, sortKey: SortKey): Place {
  const place = newPlace()
  if (store.engine.locate(place, sortKey) && sortKeyAt(place) === sortKey) return place
  const walk = newWalk(store, FORWARD)
  while (advance(walk) && sortKeyAt(walk) !== sortKey);
  return walk
}

/** `isValid`, for when `key` may be the very object that it stands on, changed in place so that no search finds it. */
export function isValidHolding(walk: Walk, key: unknown): boolean {
  const { store } = walk
  if (store.kind !== ANY || isCurrent(walk) || typeof key !== 'object' || walk.anchor !== key) return isValid(walk)
  const holder = placeHolding(store, key as SortKey)
  return holder.stretch === undefined ? isValid(walk) : arrive(walk, standAt(walk, holder))
}

export function indexOf(walk: Walk): number | undefined {
  return isValid(walk) ? passed(walk.store.engine, bookmarkedKey(walk), walk.direction, false) : undefined
}

export function goToEnd(walk: Walk, direction: Direction): boolean {
  return arrive(walk, seekEnd(engineOf(walk.store), walk, direction * walk.direction, NEARBY))
}

export function goOn(walk: Walk, direction: Direction): boolean {
  const index = walk.index + direction * walk.direction
  if (!isCurrent(walk) || index >= walk.end || index < walk.start) return goBeyond(walk, direction * walk.direction)
  walk.index = index
  ;(walk.stretch as Stretch).bookmark(walk, index)
  return true
}

function goBeyond(walk: Walk, direction: Direction): boolean {
  checkAlive(walk.store)
  return arrive(walk, moveOn(walk, direction, walk.stretch === undefined ? NEARBY : ALL))
}

export function goToKey(walk: Walk, key: unknown): boolean {
  const sortKey = sortKeyOf(walk.store, key, LOOKUP)
  return arrive(walk, sortKey !== undefined && walk.store.engine.locate(walk, sortKey))
}

export function goToNearest(walk: Walk, key: unknown, direction: Direction, inclusive: boolean): boolean {
  const sortKey = sortKeyOf(walk.store, key, QUERY)
  return arrive(walk, walk.store.engine.seek(walk, sortKey, direction * walk.direction, inclusive, NEARBY))
}

export function goToIndex(walk: Walk, index: number): boolean {
  const rank = rankAt(walk.store, index)
  return arrive(walk, rank >= 0 && walk.store.engine.seekRank(walk, rank, walk.direction, NEARBY))
}
