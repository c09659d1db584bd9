import { NUMBER, type SortKey, sortsAs } from '../../keys/kind.js'
import { CHANGING, type Health, type Layout, SOUND } from '../engine.js'
import { Cells, type Flag } from './cells.js'
import { Core } from './core.js'
import { header, MOVE_COUNT, SLOT_LIMIT } from './exchange.js'

/** An index in C and the cells that go with it, and the steps of a change that keep the two alike. */
export class Table {
  health: Health = SOUND
  size = 0
  readonly core: Core
  readonly cells: Cells
  // Where the sort keys are: one of these is set.
  /** They come with each read. */
  readonly isNumeric: Flag
  /** They are the keys, in the cells. */
  readonly keepsSortKeys: Flag
  /** Only C has them, packed. */
  readonly hidesSortKeys: Flag
  /** The stretch that must fetch its hidden sort keys before a change. Slots says why. */
  unfetched: { fetchKeys(): unknown } | undefined = undefined

  constructor(
    readonly layout: Layout,
    original?: Table,
  ) {
    this.isNumeric = sortsAs(layout.kind) === NUMBER ? 1 : 0
    this.keepsSortKeys = !layout.hasKeys && !this.isNumeric ? 1 : 0
    this.hidesSortKeys = layout.hasKeys && !this.isNumeric ? 1 : 0
    this.core = new Core(layout.kind, original?.core)
    this.cells = original?.cells.copy() ?? new Cells(layout.hasKeys || !this.isNumeric, layout.hasValues)
    this.size = original?.size ?? 0
  }

  /** C counts a change before anything here does, and `size` after everything else. */
  recover(): void {
    if (this.health === CHANGING && this.core.stats().size === this.size) this.health = SOUND
  }

  /** Call just before C inserts or removes. */
  beginChange(): void {
    this.unfetched?.fetchKeys()
    header[MOVE_COUNT] = 0 // Whatever an interrupted change left there is not this map's.
    this.health = CHANGING
  }

  /** What a key's cell holds. */
  storedKey(sortKey: SortKey, key: unknown): unknown {
    return this.layout.hasKeys ? key : sortKey
  }

  /** Catches up with C, which has inserted an entry in `slot`, and ends the change. */
  inserted(slot: number, sortKey: SortKey, key: unknown, value: unknown): void {
    if (header[MOVE_COUNT] !== 0) this.cells.follow()
    this.cells.occupy(slot, this.storedKey(sortKey, key), value)
    this.size++
    this.health = SOUND
  }

  /** Catches up with C, which has removed `count` entries, and ends the change. */
  removed(count: number): number {
    if (count !== 0) {
      this.cells.follow()
      this.cells.trim(header[SLOT_LIMIT])
      this.size -= count
    }
    this.health = SOUND
    return count
  }

  /** Removes at least one and at most `count` entries, starting at `slot`. Says how many. */
  removeFrom(slot: number, count: number): number {
    this.beginChange()
    return this.removed(this.core.removeFrom(slot, count))
  }

  remove(sortKey: SortKey): boolean {
    this.beginChange()
    return this.removed(this.core.remove(sortKey)) !== 0
  }

  clear(): void {
    this.beginChange()
    this.core.clear()
    this.cells.clear()
    this.size = 0
    this.health = SOUND
  }
}
