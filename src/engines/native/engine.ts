import type { SortKey } from '../../keys/kind.js'
import type { Batch } from '../batch.js'
import { ABSENT, DESTROYED, type Engine, SOUND, type Stats } from '../engine.js'
import { ALL, atLeastOne, type Direction, FORWARD, NEARBY, ONE_ENTRY, type Place, stand, valueAt } from '../place.js'
import {
  BEHIND,
  FIRST,
  header,
  INCLUSIVE,
  MOVE_COUNT,
  moves,
  NO_SLOT,
  numbers,
  RESULT,
  RUN_CAPACITY,
  slots,
  values,
  WINDOW,
} from './exchange.js'
import { modeOf } from './handle.js'
import { insertEach } from './insert-each.js'
import { insertBatch } from './insertion.js'
import { copyRows, Slots } from './slots.js'
import { Table } from './table.js'

// A walk's first read is short, and each that it uses up makes the next one longer.
const FIRST_READ = 16
const GROWTH = 4

function slotOf({ stretch, index }: Place): number {
  return (stretch as Slots).slotAt(index)
}

/** Where the entry that was in `slot` is after the last change, which did not remove it. */
function movedTo(slot: number): number {
  let now = slot
  for (let i = 0; i < 2 * header[MOVE_COUNT]; i += 2) if (moves[i] === now) now = moves[i + 1]
  return now
}

/** The C core as an engine. C orders the keys and gives each a slot, by which JavaScript keeps what C cannot. */
export class NativeEngine extends Table implements Engine {
  // ---- Reading ----

  get(sortKey: SortKey): unknown {
    const string = this.core.get(sortKey)
    if (string !== undefined) return string
    return header[RESULT] < 0 ? undefined : this.valueIn(header[RESULT], values[0])
  }

  has(sortKey: SortKey): boolean {
    return this.core.find(sortKey) >= 0
  }

  lookUpMany(batch: Batch, wantsValues: boolean, results: unknown[], at: number): void {
    for (let done = 0; done < batch.length; ) {
      const count = this.core.findChunk(batch, done)
      if (wantsValues && this.holdsNumbers) this.core.readValues(count)
      for (let i = 0; i < count; i++, done++) {
        const slot = slots[i]
        results[at + done] = wantsValues
          ? slot === NO_SLOT
            ? undefined
            : this.valueIn(slot, values[i])
          : slot !== NO_SLOT
      }
    }
  }

  rank(sortKey: SortKey, inclusive: boolean): number {
    return this.core.rank(sortKey, inclusive ? INCLUSIVE : 0)
  }

  rankOf(place: Place): number {
    return this.core.rankOf(slotOf(place))
  }

  /** Puts the place on an entry whose slot and sort key are known, and what C has of its value. */
  private standOn(place: Place, slot: number, sortKey: SortKey, value: number, string?: string): true {
    const number = this.isNumeric ? (sortKey as number) + 0 : 0 // Turns -0 into 0.
    return stand(place, new Slots(this, [slot, number, value], FORWARD, sortKey, string), 0, 0, 1)
  }

  /** If it misses, the place's index is `~hint`. */
  locate(place: Place, sortKey: SortKey): boolean {
    const string = this.core.get(sortKey)
    const slot = header[RESULT]
    if (slot >= 0) return this.standOn(place, slot, sortKey, values[0], string)
    place.index = slot
    return false
  }

  /** The first entry that was just read. */
  private firstRead(): Slots {
    return new Slots(this, [slots[FIRST], numbers[FIRST], values[FIRST]], FORWARD)
  }

  /** Gives the place the `count` entries that were just read, and with `hasBehind` the one behind them. */
  private accept(
    place: Place,
    count: number,
    direction: Direction,
    ahead: number,
    hasBehind: boolean,
    spare?: number[],
  ): boolean {
    if (count === 0) return false
    if (ahead === ONE_ENTRY) return stand(place, this.firstRead(), 0, 0, 1) // This gains 1.2 for `at`.
    const length = count + +hasBehind
    const stretch = new Slots(this, copyRows(FIRST - +hasBehind, length, direction, spare), direction)
    this.keys?.warm(FIRST, FIRST + count)
    this.values?.warm(FIRST, FIRST + count)
    return stand(place, stretch, direction === FORWARD ? +hasBehind : count - 1, 0, length)
  }

  seek(place: Place, sortKey: SortKey, direction: Direction, inclusive: boolean, ahead: number): boolean {
    // A cursor's seek reads the entry behind too, which gains 1.4 if it steps back. A range with just that limit ignores it.
    const mayTurn = ahead === NEARBY
    const mode = modeOf(direction) | (inclusive ? INCLUSIVE : 0) | (mayTurn ? BEHIND : 0)
    const count = this.core.readFrom(sortKey, mode, Math.min(atLeastOne(ahead), FIRST_READ))
    return this.accept(place, count, direction, ahead, mayTurn && slots[FIRST - 1] !== NO_SLOT)
  }

  seekRank(place: Place, rank: number, direction: Direction, ahead: number): boolean {
    const count = this.core.readAt(
      rank,
      modeOf(direction),
      Math.min(atLeastOne(ahead), ahead < ALL ? WINDOW : FIRST_READ),
    )
    return this.accept(place, count, direction, ahead, false)
  }

  onward(place: Place, direction: Direction, ahead: number): boolean {
    const { length, rows } = place.stretch as Slots
    const count = this.core.readAfter(slotOf(place), modeOf(direction), Math.min(ahead, WINDOW, GROWTH * length))
    return this.accept(place, count, direction, ahead, false, rows)
  }

  // ---- Inserting and changing ----

  put(sortKey: SortKey, key: unknown, value: unknown, overwrite: boolean): unknown {
    if (this.size === 0) this.prepare(key, value)
    const number = this.numberOf(value)
    this.beginChange()
    if (overwrite === true) this.overwrites++
    const claimed = this.isStringInC(value)
      ? this.core.insertString(sortKey, value, overwrite, NO_SLOT)
      : this.core.insert(sortKey, number, overwrite)
    if (claimed >= 0) {
      this.inserted(claimed, sortKey, key, value, number)
      return ABSENT
    }
    this.health = SOUND
    if (this.values === undefined) return undefined
    if (overwrite === false) return this.valueIn(~claimed, values[0])
    this.setCell(~claimed, value, number)
    return undefined
  }

  putMany(batch: Batch): void {
    if (this.holdsStrings === 1) insertEach(this, batch)
    else insertBatch(this, batch)
  }

  /** Inserts without overwriting, and with no descent if the key belongs in the node `hint`. */
  private insertNear(sortKey: SortKey, value: unknown, number: number, hint: number): number {
    this.beginChange()
    return this.isStringInC(value)
      ? this.core.insertString(sortKey, value, false, hint)
      : this.core.insertNear(sortKey, number, hint)
  }

  insertAt(place: Place, sortKey: SortKey, key: unknown, value: unknown): void {
    if (this.size === 0) this.prepare(key, value)
    const number = this.numberOf(value)
    const slot = this.insertNear(sortKey, value, number, ~place.index)
    this.inserted(slot, sortKey, key, value, number)
    this.standOn(place, slot, sortKey, number)
  }

  setValueAt(place: Place, value: unknown): void {
    this.setValue(slotOf(place), value)
  }

  /** Inserts beside the entry and then removes it, so that running out of memory changes nothing. */
  setKeyAt(place: Place, sortKey: SortKey, key: unknown): boolean {
    const slot = slotOf(place)
    const value = this.values === undefined ? undefined : valueAt(place)
    const number = this.numberOf(value)
    const claimed = this.insertNear(sortKey, value, number, (slot / RUN_CAPACITY) | 0)
    if (claimed < 0) {
      this.health = SOUND
      if (~claimed === slot) this.keys?.set(slot, this.keepsSortKeys ? sortKey : key)
      return ~claimed === slot
    }
    const { size } = this
    this.size = -1 // C will have its old size again before the change is whole, and `recover` must not be misled.
    const old = movedTo(slot)
    this.fill(claimed, sortKey, key, value, number)
    this.beginChange()
    this.removed(this.core.removeFrom(old, 1), size)
    return this.standOn(place, movedTo(claimed), sortKey, number)
  }

  // ---- Removing ----

  removeMany(batch: Batch): void {
    for (let done = 0; done < batch.length; ) {
      this.beginChange()
      done += this.core.removeChunk(batch, done)
      this.removed(header[RESULT])
    }
  }

  removeAt(place: Place): void {
    this.removeFrom(slotOf(place), 1)
  }

  removeRanks(rank: number, count: number): void {
    for (let left = count; left > 0; ) {
      this.core.readAt(rank, 0, 1)
      left -= this.removeFrom(slots[FIRST], left)
    }
  }

  /** One call reads and removes, which is 1.4 times as quick as two. The entry's cells last until `removed`. */
  pop(direction: Direction): unknown {
    if (
      this.holdsStrings === 1 ||
      this.layout.projection !== undefined ||
      (this.keys === undefined && this.isNumeric === 0)
    )
      return this.readAndRemove(direction)
    this.beginChange()
    this.core.pop(direction)
    const slot = slots[FIRST]
    const key = this.keys === undefined ? numbers[FIRST] : this.keys.get(slot)
    const entry = this.values === undefined ? key : [key, this.valueIn(slot, values[FIRST])]
    this.removed(1)
    return entry
  }

  /** `pop`, for an entry that has a string in C, which would be gone with it. */
  private readAndRemove(direction: Direction): unknown {
    this.core.readAt(direction === FORWARD ? 0 : this.size - 1, 0, 1)
    const stretch = this.firstRead()
    const isSet = this.values === undefined && this.layout.projection?.valueIn === undefined
    const entry = isSet ? stretch.keyAt(0) : [stretch.keyAt(0), stretch.valueAt(0)]
    this.removeFrom(stretch.slotAt(0), 1)
    return entry
  }

  // ---- The whole ----

  copy(): NativeEngine {
    return new NativeEngine(this.layout, this.mostKept, this)
  }

  destroy(): void {
    this.clear()
    this.core.destroy()
    this.health = DESTROYED
  }

  stats(): Stats {
    return this.core.stats()
  }

  verify(): string | undefined {
    return this.core.stats().size === this.size ? this.core.verify() : "the size differs from the C tree's"
  }
}
