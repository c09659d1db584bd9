/**
 * The one walk behind iterators, `forEach` and cursors, over maps and snapshots. Its rule: each step goes to the nearest
 * key beyond the last one visited, in the map as it is now.
 *
 * While the map keeps its version, a step is an index into the entries at hand. `fetch` does everything else; or for a
 * cursor, which has no range and can turn, moves.ts.
 */
import { seekEnd } from '../engines/engine.js'
import {
  ALL,
  atHand,
  type Bookmark,
  countBefore,
  type Direction,
  FORWARD,
  keepAtHand,
  leave,
  NEARBY,
  type Place,
  type Stretch,
} from '../engines/place.js'
import type { SortKey } from '../keys/kind.js'
import { checkKind } from '../store/derive.js'
import { checkAlive, type Readable } from '../store/store.js'
import { type Bounds, NOTHING, readBounds, skippedBy } from './bounds.js'

export interface Walk extends Place, Bookmark {
  readonly store: Readable
  /** The map's, when the walk last moved. */
  version: number
  /** In the engine's order. */
  readonly direction: Direction
  bounds: Bounds | undefined
}

/** No map ever has this version. */
const OUTDATED = -2

/** A plain object, because V8 makes those without a call. */
export function newWalk(store: Readable, direction: Direction, bounds?: Bounds): Walk {
  return {
    stretch: undefined,
    index: 0,
    start: 0,
    end: 0,
    number: Number.NaN, // Not a small integer, or V8 would stop making walks inline once one had met a fraction.
    anchor: undefined,
    store,
    version: OUTDATED,
    direction,
    bounds,
  }
}

/** A walk in the map's own order, of all of it if `range` is `undefined`. */
export function walkOf(store: Readable, range?: unknown): Walk {
  checkAlive(store)
  const bounds = range === undefined ? undefined : readBounds(store, range)
  return newWalk(store, bounds === undefined ? store.settings.direction : bounds.direction, bounds)
}

/** Whether what the walk has at hand still holds. */
export function isCurrent(walk: Walk): boolean {
  return walk.version === walk.store.origin.version
}

/** The sort key of the last entry visited, even if the map has changed since. */
export function bookmarkedKey(walk: Walk): SortKey {
  return (walk.stretch as Stretch).bookmarked(walk, walk.index)
}

/**
 * Goes to the next entry and gives its index; at the end, the walk has no stretch. The caller bookmarks the entry after reading
 * its key, which may be all the bookmark that it needs.
 */
export function step(walk: Walk): number {
  const index = walk.index + walk.direction
  if (walk.version === walk.store.origin.version && index < walk.end && index >= walk.start) {
    walk.index = index
    return index
  }
  fetch(walk)
  return walk.index
}

/** Goes to the next entry and bookmarks it. Says whether there is one. */
export function advance(walk: Walk): boolean {
  const index = step(walk)
  walk.stretch?.bookmark(walk, index)
  return walk.stretch !== undefined
}

/** Takes the walk off the map, where it stands for no key. */
export function goOff(walk: Walk): false {
  walk.anchor = undefined
  return leave(walk)
}

/** Has the engine find the entry beyond what is at hand; from off the map, the first. */
export function moveOn(walk: Walk, direction: Direction, ahead: number, far?: SortKey): boolean {
  const { engine } = walk.store
  if (walk.stretch === undefined) return seekEnd(engine, walk, direction, ahead, far)
  if (isCurrent(walk)) return engine.onward(walk, direction, ahead, far)
  return engine.seek(walk, bookmarkedKey(walk), direction, false, Math.min(ahead, NEARBY), far)
}

/** Goes to where the range begins. */
function enter(walk: Walk, bounds: Bounds, ahead: number): boolean {
  const { store, direction } = walk
  const { near, includesNear, far, offset } = bounds
  const { engine } = store
  if (offset === 0) {
    if (near === undefined) return seekEnd(engine, walk, direction, ahead, far)
    return engine.seek(walk, near, direction, includesNear, ahead, far)
  }
  const skipped = skippedBy(store, bounds)
  if (skipped >= engine.size) return false
  return engine.seekRank(walk, (direction === FORWARD ? skipped : engine.size - 1 - skipped) | 0, direction, ahead, far)
}

/**
 * `step` in full. Only entries within the range are left at hand, so that a step compares nothing.
 *
 * It is one function so as to be too long for V8 to inline. That leaves `next` short enough to be inlined into a loop.
 */
function fetch(walk: Walk): boolean {
  const { store, bounds, direction, stretch, index, start, end } = walk
  checkAlive(store)
  if (bounds === undefined) return endFetch(walk, moveOn(walk, direction, ALL))

  const { far, limit } = bounds
  // The limit was charged for all that was at hand. What a change kept the walk from visiting goes back to it.
  const allowed = limit === undefined ? ALL : limit + (stretch === undefined ? 0 : atHand(walk, direction))
  if (allowed === 0 || store.engine.size === 0 || (bounds.isAtFar === true && isCurrent(walk)))
    return endFetch(walk, false)
  if (bounds.kind !== store.kind) checkKind(store, bounds.kind, bounds.sample)
  const ahead = Math.min(allowed, ALL) | 0
  const isOn = stretch === undefined ? enter(walk, bounds, ahead) : moveOn(walk, direction, ahead, far)
  if (isOn === false) return endFetch(walk, false)

  let count = Math.min(ahead, atHand(walk, direction) + 1)
  keepAtHand(walk, direction, count - 1)
  if (far !== undefined) {
    try {
      const within = countBefore(walk, direction, far, bounds.includesFar, store)
      bounds.isAtFar = within < count
      count = within
    } catch (error) {
      // `compare` threw, so step back. An outdated walk seeks from its bookmark.
      Object.assign(walk, { stretch, index, start, end, version: OUTDATED })
      throw error
    }
    keepAtHand(walk, direction, count - 1)
  }
  if (limit !== undefined) bounds.limit = allowed - count
  return endFetch(walk, count !== 0)
}

function endFetch(walk: Walk, isOn: boolean): boolean {
  walk.version = walk.store.origin.version
  // Here and above, V8 tests for one value sooner than for truth.
  if (isOn === true) return true
  walk.bounds = NOTHING
  return goOff(walk)
}
