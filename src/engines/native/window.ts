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
import { numbers, slots, values } from './exchange.js'
import type { Handle } from './handle.js'
import { Packed } from './packed.js'

/** A row is an entry's slot, its sort key if that is a number, and its value's word. */
const ROW = 3
/** Each read that a walk uses up makes the next one this many times as long. */
export const GROWTH = 4

/** How a table has its keys. */
export interface KeyReader {
  keyAt(window: Window, i: number): unknown
  storedAt(window: Window, i: number): unknown
  sortKeyAt(window: Window, i: number): SortKey
  bookmark(window: Window, mark: Bookmark, i: number): void
  /** For a bookmark with no anchor. The window may be from before the table was last laid out. */
  bookmarked(window: Window, i: number): SortKey
}

/** What a window is read from. */
export interface Source {
  readonly core: Handle
  readonly keys: KeyReader
  readonly values: { valueAt(window: Window, i: number): unknown }
  /** Moves on whenever a value may have been replaced, so that one that was read from C may be out of date. */
  readonly overwrites: number
  distance(slot: number, sortKey: SortKey, isPast: boolean): number | undefined
}

/** What has been made for some neighbours in a window, from index `start` on. */
export class Column {
  constructor(
    readonly items: unknown[],
    readonly start: number,
  ) {}

  has(i: number): boolean {
    return (i - this.start) >>> 0 < this.items.length
  }

  /** For `count` entries, from the one at `i` on in `direction`. */
  static from(i: number, direction: Direction, count: number): Column {
    return new Column(references(count), direction === FORWARD ? i : i + 1 - count)
  }
}

const NO_COLUMN = Column.from(0, FORWARD, 1)
NO_COLUMN.items.length = 0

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
  private overwrites: number

  constructor(
    private readonly source: Source,
    readonly rows: number[],
    /** The direction in which the entries were read. */
    private readonly direction: Direction,
    /** How many entries its first columns are to have. */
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

  /** The way that a walk is going that has come from `last` to `i`. */
  directionFrom(last: { readonly start: number } | undefined, i: number): Direction {
    return last === undefined || last === NO_COLUMN ? this.direction : i < last.start ? BACKWARD : FORWARD
  }

  /** How many entries there are from `i` on. */
  countFrom(i: number, direction: Direction): number {
    return direction === FORWARD ? this.length - i : i + 1
  }

  /** How many of those to make, for a column that follows `last`. */
  countAfter(last: Column, i: number, direction: Direction): number {
    if (last.has(i)) return 1
    return Math.min(
      this.countFrom(i, direction),
      last === NO_COLUMN ? this.wanted : GROWTH * Math.max(1, last.items.length),
    )
  }

  /** The packed keys around `i`, which outlast a change to the table. */
  packedAt(i: number): Packed {
    if (this.packed?.has(i)) return this.packed
    const direction = this.directionFrom(this.packed, i)
    this.packed = new Packed(this.source.core, i, this.slotAt(i), direction, this.countFrom(i, direction))
    return this.packed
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
    this.source.keys.bookmark(this, mark, i)
  }

  bookmarked(mark: Bookmark, i: number): SortKey {
    return mark.anchor ?? this.source.keys.bookmarked(this, i)
  }

  copy(): Window {
    const copy = new Window(this.source, this.rows.slice(), this.direction, this.wanted, this.searched)
    copy.packed = this.packed
    copy.overwrites = this.overwrites
    return copy
  }

  distanceTo(i: number, sortKey: SortKey, isPast: boolean): number | undefined {
    return this.source.distance(this.slotAt(i), sortKey, isPast)
  }

  /** Where both have fetched their packed keys as bookmarks, comparing those is 2.7 times as fast for `isSubsetOf` of 100,000 tuples. */
  compareAt(i: number, other: Stretch, j: number): number | undefined {
    return this.packed?.has(i) && other instanceof Window && other.packed?.has(j)
      ? this.packed.compare(i, other.packed, j)
      : undefined
  }
}
