import type { SortKey } from '../../keys/kind.js'
import { type Direction, FORWARD, type Place, type Stretch, stand } from '../place.js'
import type { Cells } from './cells.js'
import { header, marks, numbers, RESULT, slots } from './exchange.js'
import type { Table } from './table.js'
import { unpack } from './unpack.js'

/**
 * Entries that were read from C, copied out of the exchange, so that any number of walks can take turns.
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
    return this.cells.hasKeys ? this.cells.key(this.slotAt(i)) : this.rows[2 * i + 1]
  }

  valueAt(i: number): unknown {
    return this.cells.hasValues ? this.cells.value(this.slotAt(i)) : this.keyAt(i)
  }

  entryAt(i: number): unknown {
    return this.cells.hasValues ? [this.keyAt(i), this.cells.value(this.slotAt(i))] : this.keyAt(i)
  }

  sortKeyAt(i: number): SortKey {
    const { table, rows } = this
    if (table.isNumeric) return rows[2 * i + 1]
    if (table.keepsSortKeys) return this.keyAt(i) as SortKey
    return unpack(table.layout.kind, (this.packed ?? this.fetchKeys())[i], rows[2 * i + 1] | 0)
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
    if (this.table.keyless === this) this.table.keyless = undefined
  }

  /** A change may move a sort key that lies in a cell. The others are in `rows` or `packed` for good. */
  note(place: Place, i: number): void {
    if (this.table.keepsSortKeys) place.anchor = this.cells.key(this.slotAt(i)) as SortKey
  }

  noted(place: Place): SortKey {
    return place.anchor === undefined ? this.sortKeyAt(place.index) : place.anchor
  }
}

/** Puts the place on an entry whose slot and sort key are known, with no other at hand. */
export function standOnSlot(place: Place, table: Table, slot: number, sortKey: SortKey): true {
  const rows = [0.5, 0.5]
  rows[0] = slot
  if (table.isNumeric) rows[1] = (sortKey as number) + 0 // Turns -0 into 0.
  stand(place, new Slots(table, rows), 0, 0, 1)
  if (table.hidesSortKeys) place.anchor = sortKey
  return true
}

/**
 * Gives the place the entries from position `from` up to `to` of the exchange, which were read in `direction`, and puts
 * it on the one at `first`.
 */
export function standOnRead(
  place: Place,
  table: Table,
  from: number,
  first: number,
  to: number,
  direction: Direction,
): true {
  const count = to - from
  const rows = new Array<number>(2 * count)
  rows[0] = 0.5 // V8 then keeps doubles in every such array, and reads them all with the same code.
  const start = direction === FORWARD ? 0 : count - 1
  for (let i = 0; i < count; i++) {
    const row = 2 * (start + i * direction)
    rows[row] = slots[from + i]
    rows[row + 1] = numbers[from + i]
  }
  table.cells.warm(from, to)
  return stand(place, new Slots(table, rows), start + (first - from) * direction, 0, count)
}
