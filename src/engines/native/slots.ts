import type { SortKey } from '../../keys/kind.js'
import { positionOf } from '../../keys/projection.js'
import { BACKWARD, type Bookmark, type Direction, FORWARD, type Stretch } from '../place.js'
import { INCLUSIVE, NO_SLOT, numbers, slots, values } from './exchange.js'
import { type JoinedKeys, NO_KEYS, readJoined } from './joined-keys.js'
import type { SlotArray } from './slot-array.js'
import type { Table } from './table.js'

/** A row is an entry's slot, its sort key if that is a number, and what C has of its value. */
const ROW = 3
/** How many entries ahead a string is asked for. That gains 2.3 for a scan of 2 million. */
const LEAD = 3

/** The rows of `count` entries from position `from` of the exchange on, which were read in `direction`. Reusing `spare` gains 1.2 for large scans. */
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

/**
 * Entries that were read from C, copied out of the exchange, so that any number of walks can take turns. They belong
 * to one walk, and are abandoned when that moves on.
 */
export class Slots implements Stretch {
  private joined: JoinedKeys = NO_KEYS
  /** The table's, when the rows were read. */
  private overwrites: number

  constructor(
    private readonly table: Table,
    readonly rows: number[],
    /** The direction in which the entries were read. */
    private readonly direction: Direction,
    /** In a stretch of one that a search has found, its sort key, which C then need not be asked for. */
    private readonly searched?: SortKey,
    /** The same for its value, if C has that as a string. */
    private readonly string?: string,
  ) {
    this.overwrites = table.overwrites
  }

  get length(): number {
    return (this.rows.length / ROW) | 0
  }

  slotAt(i: number): number {
    return this.rows[ROW * i] | 0
  }

  storedAt(i: number): unknown {
    return this.table.keys?.get(this.slotAt(i))
  }

  keyAt(i: number): unknown {
    const { keys, layout } = this.table
    if (layout.projection !== undefined) return layout.projection.keyOf(this.sortKeyAt(i), this.storedAt(i))
    return keys === undefined ? this.sortKeyAt(i) : keys.get(this.slotAt(i))
  }

  valueAt(i: number): unknown {
    const { table } = this
    if (table.values === undefined) return table.layout.projection?.valueIn?.(this.sortKeyAt(i))
    const slot = this.slotAt(i)
    if (table.holdsNumbers === 0) return table.values.get(slot)
    if (this.overwrites !== table.overwrites) return table.valueIn(slot, table.core.readValue(slot))
    const number = this.rows[ROW * i + 2]
    return Number.isNaN(number) ? (this.string ?? table.valueIn(slot, number, this.upcoming(i))) : number
  }

  /** The slot of an entry that a walk will soon come to. */
  private upcoming(i: number): number {
    const ahead = i + LEAD * this.direction
    return ahead >= 0 && ahead < this.length ? this.slotAt(ahead) : NO_SLOT
  }

  sortKeyAt(i: number): SortKey {
    const { table } = this
    if (table.isNumeric === 1) return this.rows[ROW * i + 1]
    if (table.keepsSortKeys === 1) return (table.keys as SlotArray).get(this.slotAt(i)) as SortKey
    return this.searched ?? this.joinedAt(i).sortKeyAt(i, table.layout.kind)
  }

  /** Fetching only the keys that are asked for gains 2.5 to 3 for a scan of tuples that are kept by reference. */
  private joinedAt(i: number): JoinedKeys {
    return this.joined.covers(i) ? this.joined : this.fetch(i)
  }

  private fetch(i: number): JoinedKeys {
    const direction = this.joined === NO_KEYS ? this.direction : i < this.joined.first ? BACKWARD : FORWARD
    this.joined = readJoined(
      this.table.core,
      i,
      this.slotAt(i),
      direction,
      direction === FORWARD ? this.length - i : i + 1,
    )
    return this.joined
  }

  /** Numbers and searched keys are in the stretch already. A key that only C has is fetched now, since a change would lose it. */
  bookmark(mark: Bookmark, i: number): void {
    const { table } = this
    if (table.isNumeric === 1) return
    mark.anchor = table.keepsSortKeys === 1 ? positionOf(table.layout.projection, this.sortKeyAt(i)) : this.searched
    if (mark.anchor === undefined) this.joinedAt(i)
  }

  bookmarked(mark: Bookmark, i: number): SortKey {
    const { table } = this
    return table.isNumeric === 1 ? this.rows[ROW * i + 1] : (mark.anchor ?? this.joined.sortKeyAt(i, table.layout.kind))
  }

  copy(): Slots {
    const copy = new Slots(this.table, this.rows.slice(), this.direction, this.searched)
    copy.joined = this.joined
    copy.overwrites = this.overwrites
    return copy
  }

  /** Gains 1.3 for a short range among 100,000 keys that are not numbers. */
  distanceTo(i: number, sortKey: SortKey, isPast: boolean): number | undefined {
    const { table } = this
    return table.isNumeric ? undefined : table.core.rankFrom(this.slotAt(i), sortKey, isPast ? INCLUSIVE : 0)
  }

  /** Comparing packed keys gains 2.7 for `isSubsetOf` of 100,000 tuples. */
  compareAt(i: number, other: Stretch, j: number): number | undefined {
    if (!(other instanceof Slots) || this.table.isNumeric || this.table.keepsSortKeys) return undefined
    return this.joinedAt(i).compare(i, other.joinedAt(j), j)
  }
}
