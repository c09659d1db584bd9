/** The one thing that avlmap/storage, which is bundled apart, needs of a collection and cannot see from outside. */

/** Not part of the API: the method that gives a collection's traits. */
export const TRAITS = Symbol.for('avlmap.traits')

export interface Traits {
  readonly descending: boolean
  readonly copyKeys: boolean
  readonly tiesByKey: boolean
  /** Whether it has a `sortKey` or a `compare`. */
  readonly hasOrder: boolean
  /** Its entries as they are now, until `release`. */
  freeze(): { entries: Iterator<unknown>; release(): void }
}
