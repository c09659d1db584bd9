import type { SortKey } from '../../keys/kind.js'
import { BACKWARD, type Direction, FORWARD, type Note, type Stretch } from '../place.js'
import type { Column } from './column.js'
import { INCLUSIVE, numbers, slots, values } from './exchange.js'
import type { Table } from './table.js'
import { NO_TEXT, readText, type Text } from './text.js'

/** A row is an entry's slot, its sort key if that is a number, and what C has of its value. */
const ROW = 3

/** The rows of `count` entries from position `from` of the exchange on, which were read in `direction`. */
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
  private text: Text = NO_TEXT
  /** The table's, when the rows were read. */
  private overwrites: number

  constructor(
    private readonly table: Table,
    readonly rows: number[],
    /** The direction in which the entries were read. */
    private readonly direction: Direction,
    /** In a stretch of one that a search has found, its sort key, which C then need not be asked for. */
    private readonly searched?: SortKey,
  ) {
    this.overwrites = table.overwrites
  }

  get length(): number {
    return (this.rows.length / ROW) | 0
  }

  slotAt(i: number): number {
    return this.rows[ROW * i] | 0
  }

  keyAt(i: number): unknown {
    const { keys } = this.table
    return keys === undefined ? this.sortKeyAt(i) : keys.get(this.slotAt(i))
  }

  valueAt(i: number): unknown {
    const { table } = this
    if (table.values === undefined) return this.keyAt(i)
    const slot = this.slotAt(i)
    if (table.holdsNumbers === 0) return table.values.get(slot)
    return table.valueIn(
      slot,
      this.overwrites === table.overwrites ? this.rows[ROW * i + 2] : table.core.readValue(slot),
    )
  }

  sortKeyAt(i: number): SortKey {
    const { table } = this
    if (table.isNumeric === 1) return this.rows[ROW * i + 1]
    if (table.keepsSortKeys === 1) return (table.keys as Column).get(this.slotAt(i)) as SortKey
    return this.searched ?? this.textAt(i).sortKeyAt(i, table.layout.kind)
  }

  private textAt(i: number): Text {
    return this.text.covers(i) ? this.text : this.fetch(i)
  }

  private fetch(i: number): Text {
    const direction = this.text === NO_TEXT ? this.direction : i < this.text.first ? BACKWARD : FORWARD
    this.text = readText(this.table.core, i, this.slotAt(i), direction, direction === FORWARD ? this.length - i : i + 1)
    return this.text
  }

  /** Numbers and searched keys are in the stretch already. A key that only C has is fetched now, since a change would lose it. */
  note(note: Note, i: number): void {
    const { table } = this
    if (table.isNumeric === 1) return
    note.anchor = table.keepsSortKeys === 1 ? this.sortKeyAt(i) : this.searched
    if (note.anchor === undefined) this.textAt(i)
  }

  noted(note: Note, i: number): SortKey {
    const { table } = this
    return table.isNumeric === 1 ? this.rows[ROW * i + 1] : (note.anchor ?? this.text.sortKeyAt(i, table.layout.kind))
  }

  copy(): Slots {
    const copy = new Slots(this.table, this.rows.slice(), this.direction, this.searched)
    copy.text = this.text
    copy.overwrites = this.overwrites
    return copy
  }

  distanceTo(i: number, sortKey: SortKey, isPast: boolean): number | undefined {
    const { table } = this
    return table.isNumeric ? undefined : table.core.rankFrom(this.slotAt(i), sortKey, isPast ? INCLUSIVE : 0)
  }

  compareAt(i: number, other: Stretch, j: number): number | undefined {
    if (!(other instanceof Slots) || this.table.isNumeric || this.table.keepsSortKeys) return undefined
    return this.textAt(i).compare(i, other.textAt(j), j)
  }
}
