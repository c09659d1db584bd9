import type { SortKey } from '../../keys/kind.js'
import { type Direction, FORWARD, type Place, type Stretch, stand } from '../place.js'
import type { Cells } from './cells.js'
import { FIRST, header, INCLUSIVE, marks, numbers, RESULT, slots } from './exchange.js'
import type { Table } from './table.js'
import { comparePacked, unpack } from './unpack.js'

/**
 * Entries that were read from C, copied out of the exchange, so that any number of walks can take turns.
 *
 * Where only C has the sort keys, fetching them would triple the time of a scan. So the table's latest stretch goes
 * without, until it is asked for one, the table changes, or another place reads. Only one place may stand on such a
 * stretch, because it is abandoned when that place moves on.
 *
 * A stretch from `holdOne` never fetches: its place has the sort key as its anchor, or else wants none.
 */
export class Slots implements Stretch {
  private readonly cells: Cells
  /** For each entry its slot, and then its sort key if that is a number, or where its packed key starts. */
  private readonly rows: number[]
  /** For each entry, the string in which its packed key lies. */
  private packed: string[] | undefined = undefined

  constructor(
    private readonly table: Table,
    count: number,
  ) {
    this.cells = table.cells
    this.rows = new Array<number>(2 * count)
    this.rows[0] = 0.5 // V8 then keeps doubles in every such array, and reads them all with the same code.
  }

  get length(): number {
    return this.rows.length >> 1
  }

  /** Takes one entry, and puts the place on it. */
  holdOne(place: Place, slot: number, number: number): true {
    this.rows[0] = slot
    this.rows[1] = number
    return stand(place, this, 0, 0, 1)
  }

  /** Takes entries from position `from` of the exchange on, which were read in `direction`. Puts the place on the one at FIRST. */
  holdRead(place: Place, from: number, direction: Direction): true {
    const { rows, length } = this
    const start = direction === FORWARD ? from : from + length - 1
    for (let row = 0, at = start; row < rows.length; row += 2, at = (at + direction) | 0) {
      rows[row] = slots[at]
      rows[row + 1] = numbers[at]
    }
    this.cells.warm(from, from + length)
    return stand(place, this, Math.abs(FIRST - start), 0, length)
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
    return unpack(table.layout.kind, (this.packed ?? this.fetchKeys())[i], rows[2 * i + 1] | 0)
  }

  /** A change may move a sort key that lies in a cell. Numbers are in `rows`, and hidden keys are fetched before any change. */
  note(place: Place, i: number): void {
    if (this.table.keepsSortKeys) place.anchor = this.cells.key(this.slotAt(i)) as SortKey
  }

  noted(place: Place): SortKey {
    return place.anchor === undefined ? this.sortKeyAt(place.index) : place.anchor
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
    if (table.keyless === this) table.keyless = undefined
    return packed
  }

  drop(): void {
    if (this.table.keyless === this) this.table.keyless = undefined
  }
}
