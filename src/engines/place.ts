/**
 * A place: an entry that someone stands on, and the neighbours that are at hand. Its caller owns it and an engine moves
 * it. It is how entries are read in order, from any engine and from a snapshot.
 */
import type { SortKey } from '../keys/kind.js'

export const FORWARD = 1
export const BACKWARD = -1
/** FORWARD or BACKWARD, so that it can be added, negated and multiplied. */
export type Direction = number

// How many entries a caller may want from a place. The first two also say what else it needs.
/** Just this entry, and not after a change. */
export const ONE_ENTRY = 0
/** A few: the next step may never come, or follow another change. It may also go the other way. */
export const NEARBY = 4
/** More than any map has, and still a small integer. */
export const ALL = 2 ** 30 - 1

/** Neighbouring entries by index, in ascending order: a TypeScript run, a window that was read from C, or a snapshot's overlay of either with its old states. */
export interface Stretch {
  /** As the user gets it. */
  keyAt(i: number): unknown
  /** The same. Not for a set. */
  valueAt(i: number): unknown
  /** The key as an engine takes it, if the layout has keys. */
  storedAt(i: number): unknown
  /** Only until the next insertion or removal. */
  sortKeyAt(i: number): SortKey
  /** Makes sure that this entry's sort key outlasts a change to the map, by keeping it in `mark` or in the stretch itself. */
  bookmark(mark: Bookmark, i: number): void
  /** The sort key of the entry that was last bookmarked, even if the map has changed since. */
  bookmarked(mark: Bookmark, i: number): SortKey
  // These two answer only where C can do so sooner than `sortKeyAt` would. Otherwise they give `undefined`.
  /** The index that `sortKey` would have, before its equal or with `isPast` after it, less `i`. Beyond the stretch it may be that of its end. */
  distanceTo?(i: number, sortKey: SortKey, isPast: boolean): number | undefined
  /** Orders an entry of its own and one of `other`. */
  compareAt?(i: number, other: Stretch, j: number): number | undefined
  /** For a second walk, if two cannot share it. */
  copy?(): Stretch
}

/** The sort key from which a walk would resume after a change. A number has a field of its own, so that it is not boxed. */
export interface Bookmark {
  number: number
  anchor: SortKey | undefined
}

/** It holds until the next insertion or removal, and keeps no removed entry's value alive. */
export interface Place {
  /** `undefined` while it is on no entry. */
  stretch: Stretch | undefined
  index: number
  /** The entries from `start` up to `end` are at hand. */
  start: number
  end: number
}

export function newPlace(): Place {
  return { stretch: undefined, index: 0, start: 0, end: 0 }
}

/** How many entries to read for a caller that may want `ahead`. */
export function atLeastOne(ahead: number): number {
  return Math.max(ahead, 1)
}

export function stand(place: Place, stretch: Stretch, index: number, start: number, end: number): true {
  place.stretch = stretch
  place.index = index
  place.start = start
  place.end = end
  return true
}

/** Puts `place` on the entry of `other`. */
export function standAt(place: Place, { stretch, index, start, end }: Place): true {
  return stand(place, stretch as Stretch, index, start, end)
}

export function leave(place: Place): false {
  place.stretch = undefined
  place.start = place.end = 0
  return false
}

export function isAtHand(place: Place, index: number): boolean {
  return index < place.end && index >= place.start
}

export function keyAt(place: Place): unknown {
  return (place.stretch as Stretch).keyAt(place.index)
}

export function valueAt(place: Place): unknown {
  return (place.stretch as Stretch).valueAt(place.index)
}

export function storedAt(place: Place): unknown {
  return (place.stretch as Stretch).storedAt(place.index)
}

export function sortKeyAt(place: Place): SortKey {
  return (place.stretch as Stretch).sortKeyAt(place.index)
}

/** How many entries are at hand beyond this one. */
export function atHand(place: Place, direction: Direction): number {
  return direction === FORWARD ? place.end - 1 - place.index : place.index - place.start
}

/** Leaves just `count` at hand beyond this one. */
export function keepAtHand(place: Place, direction: Direction, count: number): void {
  if (direction === FORWARD) place.end = place.index + 1 + count
  else place.start = place.index - count
}

/** How many of the entries at hand, from this one on, come before `bound`, or with `inclusive` not after it. */
export function countBefore(
  place: Place,
  direction: Direction,
  bound: SortKey,
  inclusive: boolean,
  order: { compare(a: SortKey, b: SortKey): number },
): number {
  const stretch = place.stretch as Stretch
  const count = atHand(place, direction) + 1
  const distance = stretch.distanceTo?.(place.index, bound, inclusive === (direction === FORWARD))
  if (distance !== undefined) return Math.max(0, Math.min(count, direction === FORWARD ? distance : 1 - distance))
  let low = 0
  // The last is tried first, since most stretches lie wholly before the bound.
  for (let high = count, tried = high - 1; low < high; tried = (low + high) >> 1) {
    const side = order.compare(stretch.sortKeyAt(place.index + tried * direction), bound) * direction
    if (side < 0 || (side === 0 && inclusive)) low = tried + 1
    else high = tried
  }
  return low
}
