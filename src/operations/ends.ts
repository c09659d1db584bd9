/** The ends of a map, or of a range. `end` is FORWARD for the first entry that `entries(range)` would yield, and BACKWARD for the last. */
import { seekEnd } from '../engines/engine.js'
import {
  countBefore,
  type Direction,
  FORWARD,
  keepAtHand,
  keyAt,
  newPlace,
  ONE_ENTRY,
  type Place,
} from '../engines/place.js'
import { checkKind } from '../store/derive.js'
import { checkWritable, engineOf, type Readable, type Store } from '../store/store.js'
import { type Bounds, readBounds } from './bounds.js'
import { isWatched } from './edits.js'
import { entryFor } from './queries.js'
import { FROM_ENGINE, type Remover, spanOf } from './range.js'

/** Anything else is ignored, so that these methods can be callbacks. */
function isRange(range: unknown): boolean {
  return typeof range === 'object' && range !== null
}

/** Whether that end can be found only by counting, which in a snapshot takes a pass over its changes. */
function needsRanks({ offset, limit }: Bounds, end: Direction): boolean {
  return offset !== 0 || (end === FORWARD ? limit === 0 : limit !== undefined)
}

function seekWithin(store: Readable, place: Place, bounds: Bounds, end: Direction): boolean {
  const { engine } = store
  const direction = bounds.direction * end
  if (needsRanks(bounds, end)) {
    const [rank, count] = spanOf(store, bounds)
    return count !== 0 && engine.seekRank(place, direction === FORWARD ? rank : rank + count - 1, direction, ONE_ENTRY)
  }
  if (engine.size === 0) return false
  checkKind(store, bounds.kind, bounds.sample)
  const from = end === FORWARD ? bounds.near : bounds.far
  const to = end === FORWARD ? bounds.far : bounds.near
  const isOn =
    from === undefined
      ? seekEnd(engine, place, direction, ONE_ENTRY, to)
      : engine.seek(place, from, direction, end === FORWARD ? bounds.includesNear : bounds.includesFar, ONE_ENTRY, to)
  if (isOn === false || to === undefined) return isOn
  keepAtHand(place, direction, 0)
  return countBefore(place, direction, to, end === FORWARD ? bounds.includesFar : bounds.includesNear, store) === 1
}

function seekEndOf(store: Readable, place: Place, range: unknown, end: Direction): boolean {
  if (isRange(range)) return seekWithin(store, place, readBounds(store, range), end)
  return seekEnd(engineOf(store), place, end * store.settings.direction, ONE_ENTRY)
}

export function endEntry<T>(store: Readable, range: unknown, end: Direction): T | undefined {
  const place = newPlace()
  return seekEndOf(store, place, range, end) ? (entryFor(store, place) as T) : undefined
}

export function endKey<T>(store: Readable, range: unknown, end: Direction): T | undefined {
  const place = newPlace()
  return seekEndOf(store, place, range, end) ? (keyAt(place) as T) : undefined
}

export function popEnd<T>(store: Store, range: unknown, end: Direction, remover = FROM_ENGINE): T | undefined {
  checkWritable(store)
  if (isRange(range)) return popWithin(store, readBounds(store, range), end, remover) as T
  return remover.popEntry(store, end * store.settings.direction) as T
}

function popWithin(store: Store, bounds: Bounds, end: Direction, remover: Remover): unknown {
  // As for what is due, the range starts at an end of the map, so the engine can look and remove in one step.
  const isAtEnd = (end === FORWARD ? bounds.near : bounds.far) === undefined && !needsRanks(bounds, end)
  if (isAtEnd && bounds.kind === store.kind && store.comparator === undefined && !isWatched(store)) {
    const direction = bounds.direction * end
    const isPast = (end === FORWARD ? bounds.includesFar : bounds.includesNear) === (direction === FORWARD)
    return remover.popEntry(store, direction, end === FORWARD ? bounds.far : bounds.near, isPast)
  }
  const place = newPlace()
  if (!seekWithin(store, place, bounds, end)) return undefined
  const entry = entryFor(store, place)
  remover.removeSpan(store, store.engine.rankOf(place), 1)
  return entry
}
