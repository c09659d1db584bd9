import type { PackedList } from './keys/packed-list.js'

/** What an engine orders: a number, a string, a bigint, `PACKED`, or with `compare` the user's own key. */
export type SortKey = NonNullable<unknown> | null

export type Backend = 'native' | 'ts'

/** The shape of a map's AVL tree. */
export interface Stats {
  /** Entries. */
  size: number
  /** Nodes, each of which holds a run of up to 128 entries. */
  nodes: number
  /** Nodes on the longest path from the root. */
  height: number
  /** Rotations since the map was made or last cleared. */
  rotations: number
  /** Memory held outside the JavaScript heap by the native engine; 0 on the TypeScript engine. */
  nativeBytes: number
}

/**
 * An ordered index from sort key to slot. It checks nothing and knows no values.
 *
 * A change appends the slots that it moved or freed to the exchange's `moves`; a removal also sets SLOT_LIMIT.
 * A read writes up to `count` entries to the exchange's `slots` and `numbers` from position `at`, backwards if
 * `mode` has REVERSE, and returns how many. A call that throws an error of its own has changed nothing.
 */
export interface Engine {
  /** The key's slot, or if it is absent `~hint`. */
  find(key: SortKey): number
  /** The slot of the new entry, or `~slot` if the key was there. */
  insert(key: SortKey): number
  /** Inserts a key that `find` has missed since the last change, without searching again. Gives its slot. */
  insertNear(key: SortKey, hint: number): number
  /** How many entries it removed: 0 or 1. */
  remove(key: SortKey): number
  /** Removes at least one and at most `count` entries, starting at `slot`. Says how many. */
  removeFrom(slot: number, count: number): number
  /** How many keys are less than `key`, or with INCLUSIVE less or equal. */
  rank(key: SortKey, mode: number): number

  /** Reads from the nearest key beyond `key`, or with INCLUSIVE from `key` itself if it is there. */
  readFrom(key: SortKey, mode: number, count: number, at: number): number
  /** Reads from the entry with `rank` keys before it. O(1) at either end. */
  readAt(rank: number, mode: number, count: number, at: number): number
  /** Reads from the neighbour of the entry in `slot`. */
  readAfter(slot: number, mode: number, count: number, at: number): number
  /** The sort key that the entry in `slot` was stored under. */
  keyOf(slot: number): SortKey

  /** An independent engine with the same keys in the same slots. */
  copy(comparator: Comparator | undefined): Engine
  clear(): void
  destroy(): void
  stats(): Stats
  /** Describes the first broken invariant, if any. */
  verify(): string | undefined
}

/**
 * An engine that takes many keys in one call, because calling it costs something. Each method works on as many
 * of the keys from `start` on as fit in the exchange, and says how many that was.
 */
export interface BatchEngine extends Engine {
  /** Writes each key's slot, or NO_SLOT, to `slots`. */
  findChunk(keys: SortKeys, start: number): number
  /** Writes what `insert` gives for each key to `slots`, and fills `marks`. If it throws, moves still count. */
  insertChunk(keys: SortKeys, start: number): number
  /** Writes how many it removed to RESULT. */
  removeChunk(keys: SortKeys, start: number): number
}

export type SortKeys = Float64Array | readonly SortKey[] | PackedList

/** A user's order. `compare` gives a number other than NaN, or throws; it may use any map, but not change its own. */
export interface Comparator {
  compare(a: SortKey, b: SortKey): number
  /** `compare` for use between `lock` and `unlock`, so that a whole search pays for one lock. */
  compareLocked(a: SortKey, b: SortKey): number
  lock(): void
  unlock(): void
}
