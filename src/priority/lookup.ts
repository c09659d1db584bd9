import type { Kind, SortKey } from '../keys/kind.js'
import type { Frozen } from '../operations/frozen.js'
import type { Remover } from '../operations/range.js'
import type { Store } from '../store/store.js'
import type { Tie } from './ranked.js'

/**
 * How a priority map finds an entry by its key: in a directory beside its engine, or by asking C, where its engine is its own lookup.
 * Every change comes through here, so that the two stay alike. The store has been checked.
 */
export interface Lookup extends Remover {
  /** It differs from the engine's if a change has been cut short. */
  readonly size: number
  /** Makes the map whole again after that. */
  repair(store: Store): void

  /** `undefined` if it is absent, which no value is. */
  valueOfKey(key: unknown): unknown
  hasKey(key: unknown): boolean
  /** In the engine's order; -1 if it is absent. */
  rankOfKey(key: unknown, store: Store): number

  /**
   * Stores `value`, whose sort key is `order` and of this kind, unless the key is there and `overwrite` is false. Says whether the key
   * is new. With a value that orders equal to its old one, a key keeps its tie, and so its place.
   */
  assign(store: Store, kind: Kind, key: unknown, order: SortKey, tie: Tie, value: unknown, overwrite: boolean): boolean
  removeKey(store: Store, key: unknown): boolean

  /** A copy of the store, and the directory that goes with it, if it needs one. */
  copyMap(store: Store): [Store, Lookup?]
  /** The entries as they are now, for a save. */
  freeze(store: Store): Frozen
}
