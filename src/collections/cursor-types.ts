import type { Bound } from '../keys/types.js'

/**
 * A movable position in a set, a map or a snapshot. It starts off the collection, and survives every change: each
 * step goes to the nearest key beyond the one it stood on, in the collection as it is now.
 */
export interface KeyCursor<K> {
  /** False when the cursor is off, or its entry has been deleted. O(1); after a change, O(log n). */
  readonly valid: boolean
  /** The current key, or `undefined` if not `valid`. O(1); after a change, O(log n). */
  readonly key: K | undefined
  /** The current entry's position, or `undefined` if not `valid`. O(log n). */
  readonly index: number | undefined
  /** Goes to the first entry and says whether there is one. O(1). */
  first(): boolean
  /** Goes to the last entry and says whether there is one. O(1). */
  last(): boolean
  /** Steps forward, from off to the first entry, and says whether it is on one. O(1) amortized; after a change, O(log n). */
  next(): boolean
  /** Steps back, from off to the last entry, and says whether it is on one. O(1) amortized; after a change, O(log n). */
  prev(): boolean
  /** Goes to exactly `key`, or else off, and says whether it is on an entry. O(log n). */
  find(key: K): boolean
  /** Goes to the least key ≥ `key`, or else off, and says whether it is on an entry. O(log n). */
  seek(key: Bound<K>): boolean
  /** Goes to the greatest key ≤ `key`, or else off, and says whether it is on an entry. O(log n). */
  floor(key: Bound<K>): boolean
  /** The same as `seek`. O(log n). */
  ceiling(key: Bound<K>): boolean
  /** Goes to the greatest key < `key`, or else off, and says whether it is on an entry. O(log n). */
  lower(key: Bound<K>): boolean
  /** Goes to the least key > `key`, or else off, and says whether it is on an entry. O(log n). */
  higher(key: Bound<K>): boolean
  /** Goes to a position, a negative one counting from the end, or else off, and says whether it is on one. O(log n). */
  at(index: number): boolean
  /** An independent cursor at the same place. O(1). */
  clone(): this
}

/** A cursor of a map's snapshot. */
export interface EntryCursor<K, V> extends KeyCursor<K> {
  /** The current value, or `undefined` if not `valid`. O(1); after a change, O(log n). */
  readonly value: V | undefined
}

/** What the cursors of maps and sets can both change. */
export interface ChangingCursor<K> extends KeyCursor<K> {
  /** Deletes the current entry; false if not `valid`. The cursor can still step from where it stood. O(log n). */
  delete(): boolean
  /** Gives the current entry `key` and stays on it; false if not `valid` or if another entry has it. O(log n). */
  setKey(key: K): boolean
}

/** A cursor of an `AvlSet`. */
export interface SetCursor<K> extends ChangingCursor<K> {
  /** Adds `key` if it is absent, says whether it did, and goes to it either way. O(log n). */
  insert(key: K): boolean
}

/** A cursor of an `AvlMap`. */
export interface Cursor<K, V> extends ChangingCursor<K>, EntryCursor<K, V> {
  /** Replaces the current value; false if not `valid`. O(1); after a change, O(log n). */
  setValue(value: V): boolean
  /** Stores the entry if `key` is absent, says whether it did, and goes to `key` either way. O(log n). */
  insert(key: K, value: V): boolean
}
