import { isRefusal } from '../../errors.js'
import { NUMBER, type SortKey, sortsAs, TUPLE } from '../../keys/kind.js'
import { CHANGING, type Health, type Layout, SOUND } from '../engine.js'
import { Core } from './core.js'
import { header, MOVE_COUNT, NO_SLOT, SLOT_LIMIT } from './exchange.js'
import { SlotArray } from './slot-array.js'

/** A boolean field that a hot path reads. V8 takes six steps to find that a field holding `true` is truthy. */
export type Flag = 0 | 1

/**
 * An index in C and the slot arrays that go with it, and the steps of a change that keep the two alike.
 *
 * C has every sort key. An entry's value is in C, or else in `values`. C takes numbers if it has a word for each entry, which is
 * not worth its memory if the first value is anything else; and with `offHeapValues` it takes numbers and strings.
 */
export class Table {
  health: Health = SOUND
  size = 0
  readonly core: Core
  /** Whether the sort keys are numbers, which come with each read. */
  readonly isNumeric: Flag
  /** The keys, if they differ from the sort keys; or else those, if the table keeps them. */
  keys: SlotArray | undefined = undefined
  /** Whether `keys` has the sort keys. If not, any but a number must be made again from its bytes. */
  keepsSortKeys: Flag = 0
  values: SlotArray | undefined = undefined
  /** Whether C has the values that are numbers. */
  holdsNumbers: Flag = 0
  /** Whether it has those that are strings too. */
  readonly holdsStrings: Flag
  /** Moves on whenever a value may have been replaced, so that one that was read from C may be out of date. */
  overwrites = 0

  /** Strings and bigints are quicker kept than made again, until there are more than `mostKept`. */
  constructor(
    readonly layout: Layout,
    readonly mostKept: number,
    original?: Table,
  ) {
    this.isNumeric = sortsAs(layout.kind) === NUMBER ? 1 : 0
    this.holdsStrings = layout.offHeapValues === true ? 1 : 0
    this.core = new Core(layout.kind, original?.core)
    if (original === undefined) return
    this.size = original.size
    this.keys = original.keys?.copy()
    this.keepsSortKeys = original.keepsSortKeys
    this.values = original.values?.copy()
    this.holdsNumbers = original.holdsNumbers
  }

  /** Lays out an empty table for its first entries, of which this one is typical. */
  prepare(key: unknown, value: unknown): void {
    const { hasKeys, keysRepeat, hasValues } = this.layout
    const holdsNumbers = hasValues && (typeof value === 'number' || this.holdsStrings) ? 1 : 0
    this.keepsSortKeys = hasKeys || this.isNumeric ? 0 : 1
    this.keys = hasKeys || this.keepsSortKeys ? new SlotArray(keysRepeat ? key : undefined) : undefined
    this.values = hasValues ? new SlotArray(holdsNumbers ? Number.NaN : undefined) : undefined
    if (holdsNumbers === this.holdsNumbers) return
    this.core.keepValues(holdsNumbers + this.holdsStrings)
    this.holdsNumbers = holdsNumbers
  }

  /** Drops the heap's copy of the sort keys if a table of `size` has too many. A priority map's, which are tuples, are its entries, and stay. */
  dropKeptKeys(size: number): void {
    if (size <= this.mostKept || this.keepsSortKeys === 0 || this.layout.kind === TUPLE) return
    this.keepsSortKeys = 0
    this.keys = undefined
  }

  /** C's size changes first in an insertion or removal, and `size` last. So if they agree, nothing is half done. */
  recover(): void {
    if (this.health === CHANGING && this.core.stats().size === this.size) this.health = SOUND
  }

  // ---- One entry ----

  /**
   * What C keeps of a value. NaN says that it is no number there, so a cell's blank is NaN too. Call it once for a write:
   * asking an object its type waits for its memory, and V8 would do that first if two branches asked.
   */
  numberOf(value: unknown): number {
    return this.holdsNumbers === 1 && typeof value === 'number' ? value : Number.NaN
  }

  isStringInC(value: unknown): value is string {
    return this.holdsStrings === 1 && typeof value === 'string'
  }

  /** The value in `slot`, of which C has `number` if it holds any. Not for a set. */
  valueIn(slot: number, number: number, upcoming = NO_SLOT): unknown {
    if (this.holdsNumbers === 1 && !Number.isNaN(number)) return number
    const string = this.holdsStrings === 1 ? this.core.readString(slot, upcoming) : undefined
    return string === undefined ? (this.values as SlotArray).get(slot) : string
  }

  /** Keeps a value, unless C has it: as `number`, or as a string. */
  setCell(slot: number, value: unknown, number: number): void {
    this.values?.set(slot, Number.isNaN(number) && !this.isStringInC(value) ? value : Number.NaN)
  }

  setValue(slot: number, value: unknown): void {
    const number = this.numberOf(value)
    this.overwrites++
    if (this.isStringInC(value)) this.core.writeString(slot, value)
    else if (this.holdsNumbers === 1) this.core.writeValue(slot, number)
    this.setCell(slot, value, number)
  }

  /** `setValue` for undoing, which needs no native memory: a string that there is no room for stays on the heap. */
  restoreValue(slot: number, value: unknown): void {
    try {
      this.setValue(slot, value)
    } catch (error) {
      if (!isRefusal(error)) throw error
      this.core.writeValue(slot, Number.NaN)
      this.values?.set(slot, value)
    }
  }

  // ---- Inserting and removing ----

  /** Call just before C inserts or removes. */
  beginChange(): void {
    header[MOVE_COUNT] = 0 // Whatever an interrupted change left there is not this map's.
    this.health = CHANGING
  }

  /** Applies the exchange's moves from number `start` up to `end`. */
  replay(start: number, end: number): void {
    this.keys?.replay(start, end)
    this.values?.replay(start, end)
  }

  /** Catches up with C, which has inserted an entry in `slot`. */
  fill(slot: number, sortKey: SortKey, key: unknown, value: unknown, number: number): void {
    if (header[MOVE_COUNT] !== 0) this.replay(0, header[MOVE_COUNT])
    this.keys?.set(slot, this.keepsSortKeys === 1 ? sortKey : key)
    this.setCell(slot, value, number)
  }

  /** `fill`, and ends the change. */
  inserted(slot: number, sortKey: SortKey, key: unknown, value: unknown, number: number): void {
    this.fill(slot, sortKey, key, value, number)
    this.dropKeptKeys(this.size + 1)
    this.size++
    this.health = SOUND
  }

  /** Catches up with C, which has removed `count` entries, and ends the change. */
  removed(count: number, size = this.size - count): number {
    if (count !== 0) {
      this.replay(0, header[MOVE_COUNT])
      this.keys?.trim(header[SLOT_LIMIT])
      this.values?.trim(header[SLOT_LIMIT])
      this.size = size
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
    this.keys = this.values = undefined
    this.size = 0
    this.health = SOUND
  }
}
