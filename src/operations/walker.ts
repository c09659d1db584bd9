/** The rule of every walk: each step goes to the nearest key beyond the last one visited, in the map as it is now. */
import { type Direction, FORWARD, type Place, startOf, stepOn } from '../engines/engine.js'
import type { SortKey } from '../keys/kind.js'
import { checkKind } from '../store/derive.js'
import { checkAlive, type Readable } from '../store/store.js'
import { type Bounds, skippedBy } from './bounds.js'
import { passed } from './queries.js'

/** More entries than any map has, and still a small integer. */
const UNBOUNDED = 2 ** 30 - 1

/** How far to read ahead where the next step may never come, or may follow another change. */
export const NEARBY = 4

/** The entry after the one that `place` stood on when the map had `version`. */
export function placeAfter(
  { engine, version: now }: Readable,
  place: Place,
  version: number,
  direction: Direction,
  ahead = UNBOUNDED,
  far?: SortKey,
): Place | undefined {
  if (version === now) return stepOn(engine, place, direction, ahead, far)
  return engine.seek(place.sortKey(), direction, false, NEARBY, far)
}

/** One pass over a range, or over the whole map. A plain object, because V8 makes those without a call. */
export interface Walker {
  readonly store: Readable
  readonly direction: Direction
  readonly bounds: Bounds | undefined
  /** The last entry visited, as of `version`. */
  place: Place | undefined
  version: number
  /** How many more entries are known to be in the range, for as long as the map does not change. */
  left: number
  /** How many the limit allows after those. */
  spare: number
}

/** `direction` is the engine's. */
export function walkerOf(store: Readable, direction: Direction, bounds?: Bounds): Walker {
  return { store, direction, bounds, place: undefined, version: 0, left: 0, spare: bounds?.limit ?? UNBOUNDED }
}

/** Goes to the next entry and gives its place, or `undefined` from the end on. */
export function advance(walker: Walker): Place | undefined {
  const { place, left } = walker
  if (left === 0 || walker.version !== walker.store.version || !(place as Place).step(walker.direction)) {
    return resume(walker)
  }
  walker.left = left - 1
  return place
}

/**
 * `advance` in full. The walker is not touched until `compare` can no longer throw.
 *
 * It is one function so as to be too long for V8 to inline. That leaves an iterator's `next` small enough to be inlined
 * into a loop, which saves up to a third of a short read.
 */
export function resume(walker: Walker): Place | undefined {
  const { store, bounds, direction, place: last, left } = walker
  checkAlive(store)
  const { engine } = store
  const allowed = bounds?.limit === undefined ? walker.spare : left + walker.spare
  if (allowed === 0 || engine.size === 0) return finish(walker)
  if (bounds !== undefined && bounds.kind !== store.kind) checkKind(store, bounds.kind, bounds.sample)

  let count = Math.min(allowed, UNBOUNDED) | 0
  let place: Place | undefined
  if (bounds?.far === undefined) {
    place = findNext(walker, last, count)
  } else if (engine.origin !== undefined) {
    // A snapshot's ranks cost a pass over its changed keys. Instead its place has only entries before `far` at hand.
    place = findNext(walker, last, count)
    const order = place === undefined ? 1 : store.compare(place.sortKey(), bounds.far) * direction
    if (order > 0 || (order === 0 && !bounds.includesFar)) {
      place?.release()
      count = 0
    }
  } else if (last !== undefined && walker.version === store.version) {
    count = left
    if (count !== 0) place = stepOn(engine, last, direction, count)
  } else {
    // Counting the entries up to the far bound, at first and after each change, lets a step compare nothing.
    const skipped = last === undefined ? skippedBy(store, bounds) : passed(engine, last.sortKey(), direction, true)
    count = Math.max(0, Math.min(count, passed(engine, bounds.far, direction, bounds.includesFar) - skipped)) | 0
    if (count !== 0) place = placeBeyond(store, skipped, bounds, count)
  }
  if (place === undefined || count === 0) return finish(walker)

  if (place !== last) last?.release()
  if (bounds?.limit !== undefined) walker.spare = allowed - count
  walker.place = place
  walker.version = store.version
  walker.left = count - 1
  return place
}

function finish(walker: Walker): undefined {
  walker.place?.release()
  walker.place = undefined
  walker.left = walker.spare = 0
}

/** The entry after `place`, or without one the first; whether or not it is within the far bound. */
function findNext(
  { store, version, direction, bounds }: Walker,
  place: Place | undefined,
  wanted: number,
): Place | undefined {
  const far = bounds?.far
  if (place !== undefined) return placeAfter(store, place, version, direction, wanted, far)
  if (bounds !== undefined && bounds.offset !== 0) return placeBeyond(store, skippedBy(store, bounds), bounds, wanted)
  if (bounds?.near === undefined) return startOf(store.engine, direction, wanted, far)
  return store.engine.seek(bounds.near, direction, bounds.includesNear, wanted, far)
}

/** The entry that a walk comes to after `skipped` others. */
function placeBeyond(
  { engine }: Readable,
  skipped: number,
  { direction, far }: Bounds,
  wanted: number,
): Place | undefined {
  if (skipped >= engine.size) return undefined
  return engine.seekRank((direction === FORWARD ? skipped : engine.size - 1 - skipped) | 0, direction, wanted, far)
}
