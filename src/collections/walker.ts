/** The rule of every walk: each step goes to the nearest key beyond the last one visited, in the map as it is now. */
import { type Direction, FORWARD, type Place, startOf, stepOn } from '../engines/engine.js'
import { ANY, type SortKey } from '../keys/kind.js'
import { type Bounds, skippedBy } from './bounds.js'
import { checkKind } from './derive.js'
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

/** `advance` in full. Nothing is noted until the end, because `compare` may throw. */
export function resume(walker: Walker): Place | undefined {
  const { store, bounds } = walker
  checkAlive(store)
  const isLimited = bounds?.limit !== undefined
  const allowed = isLimited ? walker.left + walker.spare : walker.spare
  if (allowed === 0 || store.engine.size === 0) return finish(walker)
  const wanted = Math.min(allowed, UNBOUNDED) | 0
  const place = walker.place === undefined ? findFirst(walker, wanted) : findNext(walker, walker.place, wanted)
  if (place === undefined) return finish(walker)
  const count = bounds?.far === undefined ? wanted : span(store, place, wanted, bounds)
  if (place !== walker.place) walker.place?.release()
  walker.place = place
  if (count === 0) return finish(walker)
  walker.version = store.version
  walker.left = count - 1
  if (isLimited) walker.spare = allowed - count
  return place
}

function finish(walker: Walker): undefined {
  walker.place?.release()
  walker.place = undefined
  walker.left = walker.spare = 0
}

function findFirst({ store, direction, bounds }: Walker, wanted: number): Place | undefined {
  const { engine } = store
  if (bounds === undefined) return startOf(engine, direction, wanted)
  const { near, far } = bounds
  if (bounds.kind !== store.kind) checkKind(store, bounds.kind, bounds.sample)
  if (bounds.offset !== 0) return findByRank(store, bounds, wanted)
  if (near === undefined) return startOf(engine, direction, wanted, far)
  return engine.seek(near, direction, bounds.includesNear, wanted, far)
}

function findByRank(store: Readable, bounds: Bounds, wanted: number): Place | undefined {
  const { engine } = store
  const { direction, far } = bounds
  const skipped = skippedBy(store, bounds)
  if (skipped >= engine.size) return undefined
  return engine.seekRank((direction === FORWARD ? skipped : engine.size - 1 - skipped) | 0, direction, wanted, far)
}

function findNext({ store, version, direction, bounds }: Walker, place: Place, wanted: number): Place | undefined {
  const far = bounds?.far
  const mayThrow = far !== undefined && store.kind === ANY
  return placeAfter(store, mayThrow ? place.clone() : place, version, direction, wanted, far)
}

/** How many of the entries at hand, from the one at `place` on, are within the far bound. */
function span(store: Readable, place: Place, wanted: number, { direction, far, includesFar }: Bounds): number {
  let low = 0
  let high = Math.min(wanted, 1 + place.reach(direction))
  // Most often all of them are, so the last is tried first.
  for (let tried = high - 1; low < high; tried = (low + high) >> 1) {
    const order = store.compare(place.sortKeyAt(Math.imul(tried, direction)), far as SortKey)
    if (order === 0 ? includesFar : order < 0 === (direction === FORWARD)) low = tried + 1
    else high = tried
  }
  return low
}
