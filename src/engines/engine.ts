/**
 * What the collections ask of an engine: an ordered map from sort key to entry, always in ascending order.
 *
 * An engine checks no argument and, apart from `compare`, runs no user code. A call that throws an error of its
 * own, or of `compare`, has changed no entry.
 */
import { failure } from '../errors.js'
import type { Kind, SortKey } from '../keys/kind.js'
import { MAX_ENTRIES } from '../keys/limits.js'
import type { Comparator } from '../keys/order.js'
import type { Batch } from './batch.js'

export const FORWARD = 1
export const BACKWARD = -1
/** FORWARD or BACKWARD, so that it can be added, negated and multiplied. */
export type Direction = number

/** In place of a value: there is no such entry. */
export const ABSENT: unique symbol = Symbol('absent')

export const SOUND = 0
/** A change is under way. Seen by a later call, it means that an error or a timeout cut one short. */
export const CHANGING = 1
export const DESTROYED = 2
export type Health = 0 | 1 | 2

/** What an engine's entries are made of. */
export interface Layout {
  readonly kind: Kind
  /** Whether an entry's key is something other than its sort key. */
  readonly hasKeys: boolean
  readonly hasValues: boolean
}

/** The shape of a map's AVL tree. It may change between releases, and differs between engines. */
export interface Stats {
  /** Entries. */
  size: number
  /** Nodes, each of which holds a run of entries. */
  nodes: number
  /** Nodes on the longest path from the root. */
  height: number
  /** Rotations since the tree was made or last cleared. */
  rotations: number
  /** Memory held outside the JavaScript heap; 0 while the entries are in the TypeScript engine. */
  nativeBytes: number
}

export type Visit = (value: unknown, key: unknown, collection: unknown) => void

/**
 * A position on an entry, which its caller owns. After any insertion or removal only `sortKey`, `clone` and
 * `release` may be used. It keeps no removed entry's value alive.
 */
export interface Place {
  /** False only if `locate` missed. Such a place is where the key would go, and serves only `insertAt`. */
  readonly found: boolean
  key(): unknown
  /** In a set, the key. */
  value(): unknown
  /** `[key, value]`, in a set too. */
  pair(): unknown[]
  sortKey(): SortKey
  /** Goes to the neighbour if that is at hand. If not it stays, and the engine's `onward` will find it. */
  step(direction: Direction): boolean
  /** Visits this entry and those at hand beyond it, stepping along, until `map.version` changes. */
  visit(direction: Direction, visit: Visit, collection: unknown, map: { readonly version: number }): void
  clone(): Place
  /** Says that it will not be used again. Optional, and only saves work. */
  release(): void
  /** Hands back a place from `locate` that has not moved, for the engine to use again. Optional too, but final. */
  recycle?(): void
}

/** Entries end to end, ROW items each: what a place gives as `sortKey`, `key` and `value`. */
export type Rows = unknown[]
export const KEY = 1
export const VALUE = 2
export const ROW = 3
export const MOST_ROWS = 256

/**
 * The reading half. An entry is given as `[key, value]`, or in a set as the key.
 *
 * Two arguments are only hints: `ahead` is how many entries the caller may want, and `far` a sort key beyond which it
 * wants none. A snapshot's view does heed `far`: its place cannot step to that key or past it.
 */
export interface Reader {
  readonly size: number
  readonly health: Health
  /** If it is a view of a map: that map, which user code that runs for the view may not change either. */
  readonly origin?: { locks: number }
  /** When CHANGING: becomes SOUND again if nothing is half done. */
  recover(): void

  /** The key's value, or `undefined`. Not for a set. */
  get(sortKey: SortKey): unknown
  has(sortKey: SortKey): boolean
  /** Writes to `results`, from position `at`, what `get` gives for each key, or in a set `has`. */
  lookUpMany(batch: Batch, results: unknown[], at: number): void
  /** How many keys are less than `sortKey`, or with `inclusive` less or equal. */
  rank(sortKey: SortKey, inclusive: boolean): number
  /** The entry with `rank` keys before it, which exists. O(1) at either end. */
  at(rank: number): unknown
  /** The nearest entry beyond `sortKey`, or with `inclusive` its own; or `undefined`. */
  nearest(sortKey: SortKey, direction: Direction, inclusive: boolean): unknown

  locate(sortKey: SortKey): Place
  /** The place of what `nearest` gives. */
  seek(sortKey: SortKey, direction: Direction, inclusive: boolean, ahead: number, far?: SortKey): Place | undefined
  /** The place of what `at` gives, for a walk in `direction`. */
  seekRank(rank: number, direction: Direction, ahead: number, far?: SortKey): Place | undefined
  /** The neighbour of a place that could not `step`. It may be the same object, moved. */
  onward(place: Place, direction: Direction, ahead: number, far?: SortKey): Place | undefined
}

export interface Engine extends Reader {
  /**
   * Fills `rows` from position `at` with the entries from what `nearest` gives, or without `from` from the start of a
   * walk. Returns the position after the last, which is short of their end only if the entries ran out.
   */
  copyRows(from: SortKey | undefined, direction: Direction, inclusive: boolean, rows: Rows, at: number): number

  /** Inserts and gives ABSENT; or gives the value that the key had, and with `overwrite` replaces it. */
  put(sortKey: SortKey, key: unknown, value: unknown, overwrite: boolean): unknown
  /** As `put` with `overwrite` for each entry. If `compare` throws, the entries before that one stay. */
  putMany(batch: Batch): void
  /** Inserts where `locate` missed this key, without a search. Gives the new entry's place. */
  insertAt(place: Place, sortKey: SortKey, key: unknown, value: unknown): Place
  setValueAt(place: Place, value: unknown): void
  /** Gives the entry another key, and returns its new place; or `undefined` if another entry has that key. */
  setKeyAt(place: Place, sortKey: SortKey, key: unknown): Place | undefined

  // No removal needs memory.
  remove(sortKey: SortKey): boolean
  removeMany(batch: Batch): void
  removeAt(place: Place): void
  removeRanks(rank: number, count: number): void
  /** Removes and returns the entry that a walk in `direction` would start with, which exists. */
  pop(direction: Direction): unknown

  /** An independent engine with the same entries. */
  copy(comparator: Comparator | undefined): Engine
  /** Works whatever its health, and makes it SOUND. */
  clear(): void
  destroy(): void
  stats(): Stats
  /** Describes the first broken invariant, if any. */
  verify(): string | undefined
}

/** An engine that can hand a stretch of entries to another. */
export interface Part extends Engine {
  /** The `count` entries from `rank` on, which exist, in ascending order. */
  gather(rank: number, count: number): Batch
  copy(comparator: Comparator | undefined): Part
}

export function tooManyEntries(): Error {
  return failure('ERR_AVL_LIMIT', `A map holds at most ${MAX_ENTRIES} entries`)
}

/** The place at which a walk of all of `reader` in `direction` starts. */
export function startOf(reader: Reader, direction: Direction, ahead: number, far?: SortKey): Place | undefined {
  const { size } = reader
  return size === 0 ? undefined : reader.seekRank(direction === FORWARD ? 0 : size - 1, direction, ahead, far)
}

/** The neighbour of `place`, which may be the same object, moved. */
export function stepOn(
  reader: Reader,
  place: Place,
  direction: Direction,
  ahead: number,
  far?: SortKey,
): Place | undefined {
  return place.step(direction) ? place : reader.onward(place, direction, ahead, far)
}
