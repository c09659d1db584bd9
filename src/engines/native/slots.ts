import type { SortKey } from '../../keys/kind.js'
import { type Direction, FORWARD, type Note, type Stretch } from '../place.js'
import type { Cells } from './cells.js'
import { header, INCLUSIVE, marks, numbers, RESULT, slots } from './exchange.js'
import type { Table } from './table.js'
import { comparePacked, unpack } from './unpack.js'

/** The rows of `count` entries from position `from` of the exchange on, which were read in `direction`. */
export function copyRows(from: number, count: number, direction: Direction): number[] {
  const rows = new Array<number>(2 * count)
  for (let row = 0, at = direction === FORWARD ? from : from + count - 1; row < rows.length; row += 2) {
    rows[row] = slots[at]
    rows[row + 1] = numbers[at]
    at = (at + direction) | 0
  }
  return rows
}

/**
 * Entries that were read from C, copied out of the exchange, so that any number of walks can take turns. They belong
 * to one walk, and are abandoned when that moves on.
 *
 * Where only C has the sort keys, fetching them would triple the time of a scan. So the table's latest stretch goes
 * without, until it is asked for one, the table changes, or another place reads.
 */
export class Slots implements Stretch {
  private readonly cells: Cells
  /** For each entry, the string in which its packed key lies. */
  private packed: string[] | undefined = undefined

  constructor(
    private readonly table: Table,
    /** For each entry its slot, and then its sort key if that is a number, or where its packed key starts. */
    private readonly rows: number[],
    /** The sort key of the entry that was searched for, or last noted. */
    private known?: SortKey,
  ) {
    this.cells = table.cells
  }

  get length(): number {
    return this.rows.length >> 1
  }

  slotAt(i: number): number {
    return this.rows[2 * i] | 0
  }

  keyAt(i: number): unknown {
    return this.cells.hasKeys ? this.cells.key(this.rows[2 * i] | 0) : this.rows[2 * i + 1]
  }

  valueAt(i: number): unknown {
    return this.cells.hasValues ? this.cells.value(this.rows[2 * i] | 0) : this.keyAt(i)
  }

  sortKeyAt(i: number): SortKey {
    const { table, rows } = this
    if (table.isNumeric) return rows[2 * i + 1]
    if (table.keepsSortKeys) return this.keyAt(i) as SortKey
    // Hidden sort keys are never noted, so `known` is that of a stretch of one.
    return this.known ?? unpack(table.layout.kind, (this.packed ?? this.fetchKeys())[i], rows[2 * i + 1] | 0)
  }

  /**
   * A change may move a sort key that lies in a cell. Numbers are in `rows`, and hidden keys are fetched before any change.
   * It is kept here because in a long scan the walk grows old, and V8 is slow to store a reference in an old object.
   */
  note(_: Note, i: number): void {
    if (this.table.keepsSortKeys) this.known = this.keyAt(i) as SortKey
  }

  noted(_: Note, i: number): SortKey {
    return this.known ?? this.sortKeyAt(i)
  }

  copy(): Slots {
    const copy = new Slots(this.table, this.rows, this.known)
    copy.packed = this.table.unfetched === this ? this.fetchKeys() : this.packed
    return copy
  }

  distanceTo(i: number, sortKey: SortKey, isPast: boolean): number | undefined {
    const { table } = this
    return table.isNumeric ? undefined : table.core.rankFrom(this.slotAt(i), sortKey, isPast ? INCLUSIVE : 0)
  }

  compareAt(i: number, other: Stretch, j: number): number | undefined {
    if (!(other instanceof Slots) || !this.table.hidesSortKeys) return undefined
    const a = (this.packed ?? this.fetchKeys())[i]
    const b = (other.packed ?? other.fetchKeys())[j]
    return comparePacked(a, this.rows[2 * i + 1] | 0, b, other.rows[2 * j + 1] | 0)
  }

  fetchKeys(): string[] {
    const { table, rows, length } = this
    const packed = new Array<string>(length)
    for (let done = 0; done < length; ) {
      const text = table.core.keysFrom(this.slotAt(done), length - done)
      for (let i = 0; i < header[RESULT]; i++, done++) {
        packed[done] = text
        rows[2 * done + 1] = marks[i]
      }
    }
    this.packed = packed
    this.drop()
    return packed
  }

  drop(): void {
    if (this.table.unfetched === this) this.table.unfetched = undefined
  }
}
