import { FORWARD } from '../engines/place.js'
import type { Prefix } from '../keys/types.js'
import { checkKind } from '../store/derive.js'
import { checkWritable, engineOf, type Readable, type Store } from '../store/store.js'
import { type Bounds, readBounds, skippedBy } from './bounds.js'
import { pop } from './changes.js'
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

/** The engine's least rank within some bounds, and how many entries they take in. */
export type Span = [rank: number, count: number]

export function spanOf(store: Readable, bounds: Bounds): Span {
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
  return range === undefined ? engineOf(store).size : spanOf(store, readBounds(store, range))[1]
}

/** How a collection removes entries by position. A priority map must tell its directory. */
export interface Remover {
  popEntry: typeof pop
  removeSpan(store: Store, rank: number, count: number): void
}

export const FROM_ENGINE: Remover = { popEntry: pop, removeSpan: removeRanks }

export function deleteRange(store: Store, range: unknown, remover = FROM_ENGINE): number {
  checkWritable(store)
  const [rank, count] = spanOf(store, readBounds(store, range))
  remover.removeSpan(store, rank, count)
  return count
}
