/** What avlmap/storage, which is bundled apart, needs of a collection and cannot see from outside. */
import type { Frozen } from '../operations/frozen.js'

export type { Frozen, Serialized } from '../operations/frozen.js'

/** Not part of the API: the method that gives a collection's traits. */
export const TRAITS = Symbol.for('avlmap.traits')

export interface Traits {
  readonly descending: boolean
  readonly copyKeys: boolean
  readonly tiesByKey: boolean
  /** Whether it has a `sortKey` or a `compare`. */
  readonly hasOrder: boolean
  /** The same for a map and all its snapshots. */
  readonly origin: object
  /** Its entries as they are now. */
  freeze(): Frozen
}
