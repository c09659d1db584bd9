/** Reading many entries of a walk into an array. No user code runs within a stretch, so each is read in one loop. */
import type { Reader } from '../engines/engine.js'
import { ALL, atHand, type Stretch, sortKeyAt } from '../engines/place.js'
import { failure } from '../errors.js'
import type { SortKey } from '../keys/kind.js'
import { MAX_ARRAY, MAX_ARRAY_BATCH } from '../keys/limits.js'
import { checkAlive } from '../store/store.js'
import { readCount } from './bounds.js'
import { passed } from './queries.js'
import { spanOf } from './range.js'
import { bookmarkedKey, step, type Walk } from './walk.js'

// What is taken of each entry.
export const KEY = 0
export const VALUE = 1
export const ENTRY = 2
export type Part = 0 | 1 | 2

/** An array of up to this length is made without asking whether the range will fill it. */
const SHORT = 512

/** How many of `engine`'s entries lie beyond `sortKey` and within the walk's far bound. */
function countBeyond(engine: Reader, { bounds, direction }: Walk, sortKey: SortKey): number {
  if (engine.size === 0) return 0
  const end = bounds?.far === undefined ? engine.size : passed(engine, bounds.far, direction, bounds.includesFar)
  return Math.max(0, end - passed(engine, sortKey, direction, true))
}

/** How many entries the walk has yet to give. It does not move. */
function remaining(walk: Walk): number {
  const { store, bounds, direction } = walk
  if (walk.stretch === undefined) return bounds === undefined ? store.engine.size : spanOf(store, bounds)[1]
  const allowed = (bounds?.limit ?? ALL) + atHand(walk, direction)
  return Math.min(allowed, countBeyond(store.engine, walk, bookmarkedKey(walk)))
}

/** About how many entries the walk will give, from this one on, if it may give `most`. It runs no `compare`, which could throw. */
function expected(walk: Walk, most: number): number {
  const { store, bounds, direction } = walk
  const here = atHand(walk, direction) + 1
  const allowed = Math.min(most, store.engine.size, here + (bounds?.isAtFar ? 0 : (bounds?.limit ?? most)))
  if (allowed <= SHORT) return allowed
  if (store.settings.compare !== undefined) return SHORT
  // A snapshot's own ranks would cost a pass over its changes, so it goes by its map's.
  return Math.min(allowed, Math.max(here, 1 + countBeyond(store.origin.engine, walk, sortKeyAt(walk))))
}

function partAt(stretch: Stretch, i: number, part: Part, hasValues: boolean): unknown {
  if (part === VALUE) return stretch.valueAt(i)
  const key = stretch.keyAt(i)
  return part === KEY ? key : [key, hasValues === true ? stretch.valueAt(i) : key]
}

// V8 learns what the arrays that are made or filled at one line of code hold. So those that begin with a number have lines
// of their own, which box no doubles. That is 3 times as fast.

const newItems = (length: number): unknown[] => new Array(length)
const newNumbers = (length: number): unknown[] => new Array(length)

/** Fills `items` from `start` up to `end` with the entries at hand after the walk's own. */
function fillItems(items: unknown[], start: number, end: number, walk: Walk, part: Part): void {
  const { direction, store } = walk
  const stretch = walk.stretch as Stretch
  for (let at = start, i = walk.index + direction; at < end; at++, i += direction)
    items[at] = partAt(stretch, i, part, store.hasValues)
}

function fillNumbers(items: unknown[], start: number, end: number, walk: Walk, part: Part): void {
  const { direction } = walk
  const stretch = walk.stretch as Stretch
  let i = walk.index + direction
  if (part === KEY) for (let at = start; at < end; at++, i += direction) items[at] = stretch.keyAt(i)
  else for (let at = start; at < end; at++, i += direction) items[at] = stretch.valueAt(i)
}

/** What `wanted` steps would give. */
export function take(walk: Walk, part: Part, wanted: unknown): unknown[] {
  checkAlive(walk.store)
  const most = readCount(wanted, 'The count')
  // An array may grow this long only from MAX_ARRAY_BATCH, so here an estimate will not do.
  const isVast = Math.min(most, walk.store.engine.size) > MAX_ARRAY_BATCH
  const exact = isVast ? Math.min(most, remaining(walk)) : 0
  if (exact > MAX_ARRAY) throw failure('ERR_AVL_LIMIT', `An array may have at most ${MAX_ARRAY} entries; use nextMany`)
  if (most !== 0) step(walk)
  if (most === 0 || walk.stretch === undefined) return []
  const length = isVast ? exact : expected(walk, most)
  const first = partAt(walk.stretch, walk.index, part, walk.store.hasValues)
  const items = (typeof first === 'number' ? newNumbers : newItems)(Math.min(length, MAX_ARRAY_BATCH))
  items[0] = first
  for (let count = 1; ; walk.index -= walk.direction) {
    const more = Math.min(most - count, atHand(walk, walk.direction)) | 0
    if (typeof first === 'number') fillNumbers(items, count, count + more, walk, part)
    else fillItems(items, count, count + more, walk, part)
    count += more
    walk.index += more * walk.direction
    if (count === most || walk.bounds?.limit !== 0) walk.stretch.bookmark(walk, walk.index)
    if (count !== most) step(walk)
    if (count !== most && walk.stretch !== undefined) continue
    if (items.length !== count) items.length = count
    return items
  }
}
