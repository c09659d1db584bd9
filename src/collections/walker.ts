/** The rule of every walk: each step goes to the nearest key beyond the last one visited, in the map as it is now. */
import { type Direction, FORWARD, type Place, startOf, stepOn } from '../engines/engine.js'
import { ANY, type SortKey } from '../keys/kind.js'
import { type Bounds, skippedBy } from './bounds.js'
import { checkKind } from './derive.js'
import { passed } from './queries.js'
import { checkAlive, type Readable } from './store.js'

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

/** `advance` in full. The walker is not touched until `compare` can no longer throw. */
export function resume(walker: Walker): Place | undefined {
  const { store, bounds } = walker
  checkAlive(store)
  const allowed = bounds?.limit === undefined ? walker.spare : walker.left + walker.spare
  if (allowed === 0 || store.engine.size === 0) return finish(walker)
  if (bounds !== undefined && bounds.kind !== store.kind) checkKind(store, bounds.kind, bounds.sample)
  const wanted = Math.min(allowed, UNBOUNDED) | 0
  if (bounds?.far === undefined) return arrive(walker, findNext(walker, walker.place, wanted), wanted)
  // A snapshot's ranks cost a pass over its changed keys.
  return store.engine.origin === undefined ? resumeByRank(walker, bounds, wanted) : resumeByKey(walker, bounds, wanted)
}

/** Stands on `place`, from which `count` entries are in the range. */
function arrive(walker: Walker, place: Place | undefined, count: number): Place | undefined {
  if (place === undefined) return finish(walker)
  if (place !== walker.place) walker.place?.release()
  if (walker.bounds?.limit !== undefined) walker.spare += walker.left - count
  walker.place = place
  walker.version = walker.store.version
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

/** Counts the entries up to the far bound, once and after each change, so that a step compares nothing. */
function resumeByRank(walker: Walker, bounds: Bounds, wanted: number): Place | undefined {
  const { store, place, direction, left } = walker
  const { engine } = store
  if (place !== undefined && walker.version === store.version) {
    return arrive(walker, left === 0 ? undefined : stepOn(engine, place, direction, left), left)
  }
  const skipped = place === undefined ? skippedBy(store, bounds) : passed(engine, place.sortKey(), direction, true)
  const within = passed(engine, bounds.far as SortKey, direction, bounds.includesFar) - skipped
  if (within <= 0) return finish(walker)
  const count = Math.min(within, wanted) | 0
  return arrive(walker, placeBeyond(store, skipped, bounds, count), count)
}

/** Compares each entry with the far bound. */
function resumeByKey(walker: Walker, { far, includesFar }: Bounds, wanted: number): Place | undefined {
  const { store, direction } = walker
  const place = findNext(walker, store.kind === ANY ? walker.place?.clone() : walker.place, wanted)
  const order = place === undefined ? 1 : store.compare(place.sortKey(), far as SortKey) * direction
  return arrive(walker, order < 0 || (order === 0 && includesFar) ? place : undefined, 1)
}
