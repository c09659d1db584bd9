/**
 * The ways in which a table has its values. C may have a word for each entry, which holds a number. NaN there says that the value is
 * something else: a string that C has too, or what is in the entry's cell on the heap.
 */
import type { Layout } from '../engine.js'
import type { Core } from './core.js'
import { header, marks, RESULT } from './exchange.js'
import { modeOf } from './handle.js'
import { SlotArray } from './slot-array.js'
import { beginBatch, unpackText } from './unpack.js'
import type { Window } from './window.js'

// What C keeps of each value.
export const NOTHING = 0
export const NUMBERS = 1
export const STRINGS = 2

/** All are on the heap, since a word for each is not worth its memory if the first value is no number. A set has no cells. */
export class Values {
  readonly keeps: number = NOTHING

  constructor(
    public cells: SlotArray | undefined,
    protected readonly core: Core,
    private readonly layout: Layout,
  ) {}

  /** Call it once for a write: asking an object its type waits for its memory, and V8 would do that first if two branches asked. */
  wordOf(_value: unknown): number {
    return Number.NaN
  }

  isString(_value: unknown): _value is string {
    return false
  }

  /** Keeps a value, unless C has it. */
  set(slot: number, value: unknown, _word: number): void {
    this.cells?.set(slot, value)
  }

  /** The value in `slot`, given that C has no string for it. */
  heldIn(slot: number, _word: number): unknown {
    return this.cells?.get(slot)
  }

  /** The value in `slot`. */
  valueIn(slot: number, word: number): unknown {
    return this.heldIn(slot, word)
  }

  valueAt(window: Window, i: number): unknown {
    const { cells } = this
    return cells !== undefined ? cells.get(window.slotAt(i)) : this.layout.projection?.valueIn?.(window.sortKeyAt(i))
  }
}

/** C has those that are numbers. A blank cell is NaN too. */
class NumberValues extends Values {
  override readonly keeps: number = NUMBERS
  declare cells: SlotArray

  override wordOf(value: unknown): number {
    return typeof value === 'number' ? value : Number.NaN
  }

  override set(slot: number, value: unknown, word: number): void {
    this.cells.set(slot, Number.isNaN(word) && !this.isString(value) ? value : Number.NaN)
  }

  override heldIn(slot: number, word: number): unknown {
    return Number.isNaN(word) ? this.cells.get(slot) : word
  }

  override valueAt(window: Window, i: number): unknown {
    return window.isFresh ? this.heldIn(window.slotAt(i), window.wordAt(i)) : this.valueNow(window.slotAt(i))
  }

  protected valueNow(slot: number): unknown {
    return this.valueIn(slot, this.core.readValue(slot))
  }
}

/** C has those that are strings too. */
class StringValues extends NumberValues {
  override readonly keeps: number = STRINGS

  override isString(value: unknown): value is string {
    return typeof value === 'string'
  }

  override valueIn(slot: number, word: number): unknown {
    return Number.isNaN(word) ? (this.core.readStrings(slot, 0, 1) ?? this.cells.get(slot)) : word
  }

  /** Makes a batch of strings from `i` on, with `null` for other values, and gives the first. One that comes alone is not kept, since it may be long. */
  private makeFrom(window: Window, i: number): unknown {
    const { direction } = window
    const alone = this.core.readStrings(window.slotAt(i), modeOf(direction), window.batchAt(window.strings, i))
    const count = header[RESULT]
    window.strings = window.columnFor(window.strings, i, count)
    if (count === 0) return alone
    const { items } = window.strings
    beginBatch(Math.max(marks[count - 1], ~marks[count - 1]))
    for (let k = 0, at = i, from = 0; k < count; k++, at += direction) {
      items[at] = marks[k] < 0 ? null : unpackText(from, marks[k])
      from = Math.max(from, marks[k])
    }
    return items[i]
  }

  override valueAt(window: Window, i: number): unknown {
    if (!window.isFresh) return this.valueNow(window.slotAt(i))
    const word = window.wordAt(i)
    if (!Number.isNaN(word)) return word
    const string = window.strings.items[i]
    return (string === undefined ? this.makeFrom(window, i) : string) ?? this.cells.get(window.slotAt(i))
  }
}

/** For an empty table, of whose first values this one is typical. */
export function valuesFor(layout: Layout, core: Core, value: unknown): Values {
  if (!layout.hasValues) return new Values(undefined, core, layout)
  if (layout.offHeapValues) return new StringValues(new SlotArray(Number.NaN), core, layout)
  if (typeof value === 'number') return new NumberValues(new SlotArray(Number.NaN), core, layout)
  return new Values(new SlotArray(undefined), core, layout)
}
