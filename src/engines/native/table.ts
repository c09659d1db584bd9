import type { SortKey } from '../../keys/kind.js'
import { ABSENT, CHANGING, type IfPresent, type Layout, READ, REPLACE, SOUND } from '../engine.js'
import { Core } from './core.js'
import { FIRST, header, INCLUSIVE, MOVE_COUNT, NO_SLOT, SLOT_LIMIT, values } from './exchange.js'
import { type Keys, keysFor, PackedKeys } from './keys.js'
import { NativeTree } from './tree.js'
import { NOTHING, type Values, valuesFor } from './values.js'
import type { Window } from './window.js'

/** An index in C and the cells on the heap that go with it, and the steps of a change that keep the two alike. */
export class Table extends NativeTree {
  readonly core: Core
  keys: Keys
  values: Values

  /** Strings and bigints are quicker kept than made again, until there are more than `mostKept`. */
  constructor(
    readonly layout: Layout,
    readonly mostKept: number,
    original?: Table,
  ) {
    super()
    this.core = new Core(layout.kind, original?.core)
    this.keys = keysFor(layout, this.core, undefined)
    this.values = valuesFor(layout, this.core, original?.values.keeps === NOTHING ? undefined : 0)
    if (original === undefined) return
    this.size = original.size
    if (original.keys.cells === undefined) this.dropKeptKeys(Number.POSITIVE_INFINITY)
    this.keys.cells = original.keys.cells?.copy()
    this.values.cells = original.values.cells?.copy()
  }

  /** Lays out an empty table for its first entries, of which this one is typical. */
  prepare(key: unknown, value: unknown): void {
    this.keys = keysFor(this.layout, this.core, key)
    this.values = valuesFor(this.layout, this.core, value)
    this.core.keepValues(this.values.keeps)
  }

  /** Drops the heap's copy of the sort keys if a table of `size` has too many. */
  dropKeptKeys(size: number): void {
    if (size > this.mostKept && this.keys.isCache === true)
      this.keys = new PackedKeys(this.layout, undefined, this.core)
  }

  /** C's size changes first in an insertion or removal, and `size` last. So if they agree, nothing is half done. */
  recover(): void {
    if (this.health === CHANGING && this.core.stats().size === this.size) this.health = SOUND
  }

  protected override warm(count: number): void {
    this.keys.cells?.warm(FIRST, FIRST + count)
    this.values.cells?.warm(FIRST, FIRST + count)
  }

  /** This is 1.3 times as fast for a short range among 100,000 keys that are not numbers. */
  distance(window: Window, i: number, sortKey: SortKey, isPast: boolean): number | undefined {
    return typeof sortKey === 'number'
      ? undefined
      : this.core.rankFrom(window.slotAt(i), sortKey, isPast ? INCLUSIVE : 0)
  }

  // ---- Inserting and changing ----

  setValue(slot: number, value: unknown): void {
    const word = this.values.wordOf(value)
    this.overwrites++
    if (this.values.isString(value)) this.core.writeString(slot, value)
    else if (this.values.keeps !== NOTHING) this.core.writeValue(slot, word)
    this.values.set(slot, value, word)
  }

  /** Call just before C inserts or removes. */
  beginChange(): void {
    header[MOVE_COUNT] = 0 // Whatever an interrupted change left there is not this map's.
    this.health = CHANGING
  }

  /** Applies the exchange's moves from number `start` up to `end`. */
  replay(start: number, end: number): void {
    this.keys.cells?.replay(start, end)
    this.values.cells?.replay(start, end)
  }

  /** Catches up with C, which has inserted an entry in `slot`. */
  protected fill(slot: number, sortKey: SortKey, key: unknown, value: unknown, word: number): void {
    if (header[MOVE_COUNT] !== 0) this.replay(0, header[MOVE_COUNT])
    this.keys.set(slot, sortKey, key)
    this.values.set(slot, value, word)
  }

  /** Ends a change in which C has inserted `count` entries. */
  inserted(count: number): void {
    this.dropKeptKeys(this.size + count)
    this.size += count
    this.health = SOUND
  }

  put(sortKey: SortKey, key: unknown, value: unknown, ifPresent: IfPresent): unknown {
    if (this.size === 0) this.prepare(key, value)
    const word = this.values.wordOf(value)
    const overwrite = ifPresent === REPLACE
    this.beginChange()
    if (overwrite) this.overwrites++
    const claimed = this.values.isString(value)
      ? this.core.insertString(sortKey, value, overwrite, NO_SLOT)
      : this.core.insert(sortKey, word, overwrite)
    if (claimed >= 0) {
      this.fill(claimed, sortKey, key, value, word)
      this.inserted(1)
      return ABSENT
    }
    this.health = SOUND
    if (overwrite) this.values.set(~claimed, value, word)
    return ifPresent === READ ? this.values.valueIn(~claimed, values[0]) : undefined
  }

  // ---- Removing ----

  /** Catches up with C, which has removed `count` entries, and ends the change. */
  protected removed(count: number, size = this.size - count): number {
    if (count !== 0) {
      this.replay(0, header[MOVE_COUNT])
      this.keys.cells?.trim(header[SLOT_LIMIT])
      this.values.cells?.trim(header[SLOT_LIMIT])
      this.size = size
    }
    this.health = SOUND
    return count
  }

  remove(sortKey: SortKey): boolean {
    this.beginChange()
    return this.removed(this.core.remove(sortKey)) !== 0
  }

  clear(): void {
    this.beginChange()
    this.core.clear()
    this.prepare(undefined, undefined)
    this.size = 0
    this.health = SOUND
  }
}
