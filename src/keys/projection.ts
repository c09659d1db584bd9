import type { SortKey } from './kind.js'

/** For a collection whose engine does not hold what the user gets: how to make that from what it does hold. */
export interface Projection {
  /** `stored` is the engine's key for the entry, if its layout has those. */
  keyOf(sortKey: SortKey, stored: unknown): unknown
  /** For a map whose engine has no values. */
  readonly valueIn: ((sortKey: SortKey) => unknown) | undefined
  /** For a sort key that keeps its entry's key and value alive: an equal one that does not. */
  readonly positionOf: ((sortKey: SortKey) => SortKey) | undefined
}

/** What a walk keeps of a sort key. */
export function positionOf(projection: Projection | undefined, sortKey: SortKey): SortKey {
  return projection?.positionOf === undefined ? sortKey : projection.positionOf(sortKey)
}
