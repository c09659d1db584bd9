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
import type { Projection } from '../keys/projection.js'
import type { Batch } from './batch.js'
import { type Direction, FORWARD, isAtHand, newPlace, type Place } from './place.js'

/** In place of a value: there is no such entry. */
export const ABSENT: unique symbol = Symbol('absent')

// What `put` does with a key that is there: nothing; or it gives its value, which may have to be copied; or it replaces that.
export const KEEP = 0
export const READ = 1
export const REPLACE = 2
export type IfPresent = 0 | 1 | 2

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
  /** How its stretches and `pop` make what the user gets, if that is not what it holds. */
  readonly projection?: Projection | undefined
  /** A hint that values which are strings should leave the heap, if the engine can do that. */
  readonly offHeapValues?: boolean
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

/**
 * The reading half. Whatever goes by order puts the caller's place on an entry and gives true; or else gives false,
 * and leaves the place as it was.
 *
 * `ahead` is a hint: how many entries the caller may want, or ONE_ENTRY. So is `far`, a sort key beyond which it
 * wants none; only a snapshot's View has a use for that.
 */
export interface Reader {
  readonly size: number
  readonly health: Health
  /** Call when it is found CHANGING. It becomes SOUND again if the change that was cut short had not begun, or was whole. */
  recover(): void

  /** The key's value, or `undefined`. Not for a set. */
  get(sortKey: SortKey): unknown
  has(sortKey: SortKey): boolean
  /** Writes to `results`, from position `at`, what `get` or else `has` gives for each key. */
  lookUpMany(batch: Batch, wantsValues: boolean, results: unknown[], at: number): void
  /** How many keys are less than `sortKey`, or with `inclusive` less or equal. */
  rank(sortKey: SortKey, inclusive: boolean): number

  /** Goes to the entry that has this key. A miss does change the place: it then serves `insertAt`, and nothing else. */
  locate(place: Place, sortKey: SortKey): boolean
  /** Goes to the nearest entry beyond `sortKey`, or with `inclusive` to its own. */
  seek(place: Place, sortKey: SortKey, direction: Direction, inclusive: boolean, ahead: number, far?: SortKey): boolean
  /** Goes to the entry with `rank` keys before it, which exists, for a walk in `direction`. O(1) at either end. */
  seekRank(place: Place, rank: number, direction: Direction, ahead: number, far?: SortKey): boolean
  /** Goes to the neighbour of a place that does not have it at hand. */
  onward(place: Place, direction: Direction, ahead: number, far?: SortKey): boolean
}

export interface Engine extends Reader {
  /** Inserts and gives ABSENT, unless the key is there. */
  put(sortKey: SortKey, key: unknown, value: unknown, ifPresent: IfPresent): unknown
  /** As `put` with REPLACE for each entry. If `compare` throws, the entries before that one stay. */
  putMany(batch: Batch): void
  /** Inserts where `locate` missed this key, without a search, and puts the place on the new entry. */
  insertAt(place: Place, sortKey: SortKey, key: unknown, value: unknown): void
  /** How many entries come before the one at `place`. It compares no keys. */
  rankOf(place: Place): number
  setValueAt(place: Place, value: unknown): void
  /** Gives the entry another key, and the place follows it. False if another entry has that key. */
  setKeyAt(place: Place, sortKey: SortKey, key: unknown): boolean

  // No removal needs native memory.
  remove(sortKey: SortKey): boolean
  removeMany(batch: Batch): void
  removeAt(place: Place): void
  removeRanks(rank: number, count: number): void
  /**
   * Removes the entry that a walk in `direction` would start with, which exists, and gives `[key, value]` or a set's key. But it gives
   * `undefined` if that lies beyond the gap before `far`, or with `isPast` after it. That is one call, and so 1.5 times as fast in C.
   */
  pop(direction: Direction, far?: SortKey, isPast?: boolean): unknown

  /** An independent engine with the same entries. */
  copy(comparator: Comparator | undefined): Engine
  /** Works whatever its health, and makes it SOUND. */
  clear(): void
  destroy(): void
  stats(): Stats
  /** Describes the first broken invariant, if any. */
  verify(): string | undefined
}

/** The engine of a collection that has no values of its own to get or set, and no batches, needs only this much. */
export type Order = Omit<Engine, 'get' | 'lookUpMany' | 'setValueAt' | 'removeMany'>

export function tooManyEntries(): Error {
  return failure('ERR_AVL_LIMIT', `A map holds at most ${MAX_ENTRIES} entries`)
}

/** Goes to where a walk of all of `reader` in `direction` starts. */
export function seekEnd(reader: Reader, place: Place, direction: Direction, ahead: number, far?: SortKey): boolean {
  const { size } = reader
  return size !== 0 && reader.seekRank(place, direction === FORWARD ? 0 : size - 1, direction, ahead, far)
}

/** A new place on the nearest entry from `from`, or else from an end; or on nothing. */
export function seekFrom(
  reader: Reader,
  from: SortKey | undefined,
  direction: Direction,
  inclusive: boolean,
  ahead: number,
): Place {
  const place = newPlace()
  if (from === undefined) seekEnd(reader, place, direction, ahead)
  else reader.seek(place, from, direction, inclusive, ahead)
  return place
}

/** Goes to the neighbour, at hand or not. Nothing has been inserted or removed since the place last moved. */
export function stepOn(reader: Pick<Reader, 'onward'>, place: Place, direction: Direction, ahead: number): boolean {
  if (!isAtHand(place, place.index + direction)) return reader.onward(place, direction, ahead)
  place.index += direction
  return true
}

/** Calls `visit` with a place on each of `count` entries, which exist, from the one at `rank` on. */
export function visitRanks(
  reader: Pick<Reader, 'seekRank' | 'onward'>,
  rank: number,
  count: number,
  visit: (place: Place) => void,
): void {
  const place = newPlace()
  for (let left = count; left > 0; left--) {
    if (left === count) reader.seekRank(place, rank, FORWARD, count)
    else stepOn(reader, place, FORWARD, left)
    visit(place)
  }
}
