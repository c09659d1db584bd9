/** The rule of every walk: each step goes to the nearest key beyond the last one visited, in the map as it is now. */
import { type Direction, FORWARD, type Place, startOf, stepOn } from '../engines/engine.js'
import { ANY, type SortKey } from '../keys/kind.js'
import { checkKind } from './derive.js'
import type { Bounds } from './range.js'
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

/** One pass over a range, or over the whole map. */
export class Walker {
  /** The last entry visited, as of `version`. */
  place: Place | undefined = undefined
  private version = 0
  /** How many more entries are known to be in the range, for as long as the map does not change. */
  private left = 0
  /** How many the limit allows after those. */
  private spare: number

  constructor(
    private readonly store: Readable,
    private readonly direction: Direction,
    private readonly bounds?: Bounds,
  ) {
    this.spare = bounds?.limit ?? UNBOUNDED
  }

  /** Goes to the next entry and gives its place, or `undefined` from the end on. */
  advance(): Place | undefined {
    const { place } = this
    if (this.left === 0 || this.version !== this.store.version || !(place as Place).step(this.direction)) {
      return this.resume()
    }
    this.left--
    return place
  }

  /** `advance` in full. Nothing is noted until the end, because `compare` may throw. */
  resume(): Place | undefined {
    const { store, bounds } = this
    checkAlive(store)
    const allowed = bounds?.limit === undefined ? this.spare : this.left + this.spare
    const wanted = Math.min(allowed, UNBOUNDED) | 0
    const place = wanted === 0 || store.engine.size === 0 ? undefined : this.findNext(wanted)
    const count = place === undefined ? 0 : bounds?.far === undefined ? wanted : this.span(place, wanted, bounds)
    if (place !== this.place) this.place?.release()
    if (count === 0) {
      place?.release()
      this.left = this.spare = 0
      this.place = undefined
    } else {
      this.left = count - 1
      if (bounds?.limit !== undefined) this.spare = allowed - count
      this.version = store.version
      this.place = place
    }
    return this.place
  }

  private findNext(wanted: number): Place | undefined {
    const { store, place, direction, bounds } = this
    const far = bounds?.far
    if (place !== undefined) {
      const mayThrow = far !== undefined && store.kind === ANY
      return placeAfter(store, mayThrow ? place.clone() : place, this.version, direction, wanted, far)
    }
    const { engine } = store
    if (bounds === undefined) return startOf(engine, direction, wanted)
    checkKind(store, bounds.kind, bounds.sample)
    if (bounds.offset !== 0) {
      const skipped = bounds.skipped(store)
      if (skipped >= engine.size) return undefined
      return engine.seekRank((direction === FORWARD ? skipped : engine.size - 1 - skipped) | 0, direction, wanted, far)
    }
    if (bounds.near === undefined) return startOf(engine, direction, wanted, far)
    return engine.seek(bounds.near, direction, bounds.includesNear, wanted, far)
  }

  /** How many of the entries at hand, from the one at `place` on, are within the far bound. */
  private span(place: Place, wanted: number, { far, includesFar }: Bounds): number {
    const { store, direction } = this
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
}
