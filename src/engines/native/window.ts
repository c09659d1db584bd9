/**
 * Neighbouring entries that were read from C, copied out of the exchange so that any number of walks can take turns. It belongs to
 * one walk, and is abandoned when that moves on.
 *
 * Its rows come with the read. Keys and strings that only C has are fetched a column at a time, when one is first asked for.
 * Objects stay in their slots, or an abandoned iterator would keep them alive.
 */
import type { SortKey } from '../../keys/kind.js'
import { references } from '../batch.js'
import { BACKWARD, type Bookmark, type Direction, FORWARD, type Stretch } from '../place.js'
import { numbers, slots, values, WINDOW } from './exchange.js'
import type { Handle } from './handle.js'
import { Packed } from './packed.js'

/** A row is an entry's slot, its sort key if that is a number, and its value's word. */
const ROW = 3
/** Each read that a walk uses up makes the next one this many times as long. */
export const GROWTH = 4

/** How a table has its keys. */
export interface KeyReader {
  /** The mode in which a read gives what C alone has of a key. */
  readonly mode: number
  /** The key of the one entry that C has just read or popped in that mode. `text` is that key, if C gave it as a string. */
  alone(text: string | undefined): unknown
  keyAt(window: Window, i: number): unknown
  storedAt(window: Window, i: number): unknown
  sortKeyAt(window: Window, i: number): SortKey
  /** Either secures the entry in its window, or gives the mark an anchor. */
  bookmark(window: Window, mark: Bookmark, i: number): void
  /** The window may be from before the table was last laid out. */
  bookmarked(window: Window, mark: Bookmark, i: number): SortKey
}

/** What a window is read from. */
export interface Source {
  readonly core: Handle
  readonly keys: KeyReader
  readonly values: { valueAt(window: Window, i: number): unknown }
  /** Moves on whenever a value may have been replaced, so that one that was read from C may be out of date. */
  readonly overwrites: number
  distance(window: Window, i: number, sortKey: SortKey, isPast: boolean): number | undefined
}

/** What has been made for a window's entries, a growing batch at a time. */
export class Column {
  /** `undefined` for one that has not been made. */
  readonly items: unknown[]
  /** How many entries its batches have passed, in the direction in which the window was read. */
  passed = 0

  constructor(
    length: number,
    /** The length of its next batch. */
    public wanted: number,
  ) {
    this.items = references(length)
  }
}

const NO_COLUMN = new Column(WINDOW + 1, 0)

/** The rows of `count` entries from position `from` of the exchange on, which were read in `direction`. Reusing `spare` is 1.2 times as fast for large scans. */
export function copyRows(from: number, count: number, direction: Direction, spare?: number[]): number[] {
  const rows = spare?.length === ROW * count ? spare : new Array<number>(ROW * count)
  for (let row = 0, at = direction === FORWARD ? from : from + count - 1; row < rows.length; row += ROW) {
    rows[row] = slots[at]
    rows[row + 1] = numbers[at]
    rows[row + 2] = values[at]
    at = (at + direction) | 0
  }
  return rows
}

export class Window implements Stretch {
  keys = NO_COLUMN
  strings = NO_COLUMN
  packed: Packed | undefined = undefined
  /** In a window of one, its key, if that came with the read. */
  alone: unknown = undefined
  /** The sort keys from `safeStart` up to `safeEnd` would outlast a change, and so need no bookmark. */
  private safeStart = 0
  private safeEnd = 0
  private overwrites: number

  constructor(
    private readonly source: Source,
    readonly rows: number[],
    /** The direction in which the entries were read. */
    readonly direction: Direction,
    /** The length of a column's first batch. */
    private readonly wanted: number,
    /** In a window of one that a search has found, its sort key, which C then need not be asked for. */
    readonly searched?: SortKey,
  ) {
    this.overwrites = source.overwrites
  }

  get length(): number {
    return (this.rows.length / ROW) | 0
  }

  slotAt(i: number): number {
    return this.rows[ROW * i] | 0
  }

  numberAt(i: number): number {
    return this.rows[ROW * i + 1]
  }

  wordAt(i: number): number {
    return this.rows[ROW * i + 2]
  }

  /** Whether its words and strings are still the entries' values. */
  get isFresh(): boolean {
    return this.overwrites === this.source.overwrites
  }

  /** How many entries there are from `i` on. */
  private countFrom(i: number, direction: Direction): number {
    return direction === FORWARD ? this.length - i : i + 1
  }

  /** How many entries from `i` on the column's next batch should have. Behind its last, as for a cursor that has turned, that is one. */
  batchAt(column: Column, i: number): number {
    const left = this.countFrom(i, this.direction)
    return this.length - left < column.passed ? 1 : Math.min(left, column === NO_COLUMN ? this.wanted : column.wanted)
  }

  /** The column in which to put a batch of `count` from `i` on. */
  columnFor(column: Column, i: number, count: number): Column {
    const own = column === NO_COLUMN ? new Column(this.length, 0) : column
    own.passed = this.length - this.countFrom(i, this.direction) + count
    own.wanted = GROWTH * Math.max(1, count)
    return own
  }

  /** Notes that the sort keys of `count` entries, from `i` on, would outlast a change. */
  secure(i: number, direction: Direction, count: number): void {
    this.safeStart = direction === FORWARD ? i : i + 1 - count
    this.safeEnd = this.safeStart + count
  }

  /** Fetches the packed keys from `i` on, the way that the walk is going. */
  pack(i: number): void {
    const direction = this.packed === undefined ? this.direction : i < this.safeStart ? BACKWARD : FORWARD
    this.packed = new Packed(this.source.core, i, this.slotAt(i), direction, this.countFrom(i, direction))
    this.secure(i, direction, this.packed.count)
  }

  keyAt(i: number): unknown {
    return this.source.keys.keyAt(this, i)
  }

  valueAt(i: number): unknown {
    return this.source.values.valueAt(this, i)
  }

  storedAt(i: number): unknown {
    return this.source.keys.storedAt(this, i)
  }

  sortKeyAt(i: number): SortKey {
    return this.source.keys.sortKeyAt(this, i)
  }

  bookmark(mark: Bookmark, i: number): void {
    if (i >= this.safeEnd || i < this.safeStart) this.source.keys.bookmark(this, mark, i)
  }

  bookmarked(mark: Bookmark, i: number): SortKey {
    return this.source.keys.bookmarked(this, mark, i)
  }

  copy(): Window {
    return Object.assign(new Window(this.source, this.rows, this.direction, 1), this, { rows: this.rows.slice() })
  }

  distanceTo(i: number, sortKey: SortKey, isPast: boolean): number | undefined {
    return this.source.distance(this, i, sortKey, isPast)
  }

  /** Where both have fetched their packed keys as bookmarks, comparing those is 2.7 times as fast for `isSubsetOf` of 100,000 tuples. */
  compareAt(i: number, other: Stretch, j: number): number | undefined {
    if (this.packed === undefined || !(other instanceof Window) || other.packed === undefined) return undefined
    return this.packed.has(i) && other.packed.has(j) ? this.packed.compare(i, other.packed, j) : undefined
  }
}
