import { FORWARD } from '../engines/place.js'
import type { Prefix } from '../keys/types.js'
import { checkKind } from '../store/derive.js'
import { checkWritable, engineOf, type Readable, type Store } from '../store/store.js'
import { readBounds, skippedBy } from './bounds.js'
import { removeRanks } from './edits.js'
import { passed } from './queries.js'

/**
 * A part of a map, in the map's own order. Bounds that are `undefined` are open, all bounds given apply, and
 * crossed ones are empty.
 */
export interface Range<K> {
  /** Only keys after this. */
  gt?: K | undefined
  /** Only this key and those after it. */
  gte?: K | undefined
  /** Only keys before this. */
  lt?: K | undefined
  /** Only this key and those before it. */
  lte?: K | undefined
  /** Only strings, bytes or tuples that start with this. With `sortKey` it is a prefix of the sort key. */
  prefix?: Prefix | undefined
  /** From the last key back. */
  reverse?: boolean | undefined
  /** Entries to skip in the direction of travel, in O(log n). */
  offset?: number | undefined
  /** The most entries to take after that. */
  limit?: number | undefined
}

/** The engine's least rank in the range, and how many entries it has. */
export function measure(store: Readable, range: unknown): [rank: number, count: number] {
  const bounds = readBounds(store, range)
  const { far, includesFar, direction, limit } = bounds
  const { size } = store.engine
  if (size === 0) return [0, 0]
  checkKind(store, bounds.kind, bounds.sample)
  const start = skippedBy(store, bounds)
  const end = far === undefined ? size : passed(store.engine, far, direction, includesFar)
  const count = Math.max(0, Math.min(end - start, limit ?? size))
  return [(direction === FORWARD ? start : size - start - count) | 0, count | 0]
}

export function countRange(store: Readable, range: unknown): number {
  return range === undefined ? engineOf(store).size : measure(store, range)[1]
}

export function deleteRange(store: Store, range: unknown): number {
  checkWritable(store)
  const [rank, count] = measure(store, range)
  removeRanks(store, rank, count)
  return count
}
