import type { SortKey } from '../../keys/kind.js'
import type { Batch } from '../batch.js'
import { ABSENT, DESTROYED, type Engine, SOUND, type Stats } from '../engine.js'
import { ALL, atLeastOne, BACKWARD, type Direction, FORWARD, NEARBY, ONE_ENTRY, type Place, stand } from '../place.js'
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
  REVERSE,
  RUN_CAPACITY,
  slots,
  WINDOW,
} from './exchange.js'
import { insertBatch } from './insertion.js'
import { copyRows, Slots } from './slots.js'
import { Table } from './table.js'

// A walk's first read is short, and each that it uses up makes the next one longer.
const FIRST_READ = 16
const GROWTH = 4

function modeOf(direction: Direction): number {
  return direction === BACKWARD ? REVERSE : 0
}

function slotOf({ stretch, index }: Place): number {
  return (stretch as Slots).slotAt(index)
}

/** Where the entry that was in `slot` is after the last change, which did not remove it. */
function movedTo(slot: number): number {
  let now = slot
  for (let i = 0; i < 2 * header[MOVE_COUNT]; i += 2) if (moves[i] === now) now = moves[i + 1]
  return now
}

/** The C core as an engine. C orders the keys and gives each a slot, where JavaScript keeps the rest of the entry. */
export class NativeEngine extends Table implements Engine {
  // ---- Reading ----

  get(sortKey: SortKey): unknown {
    const slot = this.core.find(sortKey)
    return slot < 0 ? undefined : this.cells.value(slot)
  }

  has(sortKey: SortKey): boolean {
    return this.core.find(sortKey) >= 0
  }

  lookUpMany(batch: Batch, wantsValues: boolean, results: unknown[], at: number): void {
    const { cells } = this
    for (let done = 0; done < batch.length; ) {
      const count = this.core.findChunk(batch, done)
      for (let i = 0; i < count; i++, done++) {
        const slot = slots[i]
        results[at + done] = wantsValues ? (slot === NO_SLOT ? undefined : cells.value(slot)) : slot !== NO_SLOT
      }
    }
  }

  rank(sortKey: SortKey, inclusive: boolean): number {
    return this.core.rank(sortKey, inclusive ? INCLUSIVE : 0)
  }

  /** Puts the place on an entry whose slot and sort key are known. */
  private standOn(place: Place, slot: number, sortKey: SortKey): true {
    const number = this.isNumeric ? (sortKey as number) + 0 : 0 // Turns -0 into 0.
    return stand(place, new Slots(this, [slot, number], sortKey), 0, 0, 1)
  }

  /** If it misses, the place's index is `~hint`. */
  locate(place: Place, sortKey: SortKey): boolean {
    const slot = this.core.find(sortKey)
    if (slot >= 0) return this.standOn(place, slot, sortKey)
    place.index = slot
    return false
  }

  /** Gives the place the `count` entries that were just read, and with `hasBehind` the one behind them. */
  private accept(place: Place, count: number, direction: Direction, ahead: number, hasBehind: boolean): boolean {
    if (count === 0) return false
    if (ahead === ONE_ENTRY) return stand(place, new Slots(this, [slots[FIRST], numbers[FIRST]]), 0, 0, 1)
    const length = count + +hasBehind
    const stretch = new Slots(this, copyRows(FIRST - +hasBehind, length, direction))
    this.cells.warm(FIRST, FIRST + count)
    if (this.hidesSortKeys) {
      // A place that moves on abandons its own stretch; another place's must fetch now.
      if (this.unfetched !== place.stretch) this.unfetched?.fetchKeys()
      this.unfetched = stretch
    }
    return stand(place, stretch, direction === FORWARD ? +hasBehind : count - 1, 0, length)
  }

  seek(place: Place, sortKey: SortKey, direction: Direction, inclusive: boolean, ahead: number): boolean {
    const mayTurn = ahead === NEARBY // A range with just that limit gets the entry behind too, and ignores it.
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
    const wanted = Math.min(ahead, WINDOW, GROWTH * (place.stretch as Slots).length)
    return this.accept(place, this.core.readAfter(slotOf(place), modeOf(direction), wanted), direction, ahead, false)
  }

  // ---- Inserting and changing ----

  put(sortKey: SortKey, key: unknown, value: unknown, overwrite: boolean): unknown {
    this.beginChange()
    const claimed = this.core.insert(sortKey)
    if (claimed >= 0) {
      this.inserted(claimed, sortKey, key, value)
      return ABSENT
    }
    this.health = SOUND
    const { cells } = this
    if (!cells.hasValues) return undefined
    const old = cells.value(~claimed)
    if (overwrite) cells.setValue(~claimed, value)
    return old
  }

  putMany(batch: Batch): void {
    insertBatch(this, batch)
  }

  insertAt(place: Place, sortKey: SortKey, key: unknown, value: unknown): void {
    this.beginChange()
    const slot = this.core.insertNear(sortKey, ~place.index)
    this.inserted(slot, sortKey, key, value)
    this.standOn(place, slot, sortKey)
  }

  setValueAt(place: Place, value: unknown): void {
    this.cells.setValue(slotOf(place), value)
  }

  /** Inserts beside the entry and then removes it, so that running out of memory changes nothing. */
  setKeyAt(place: Place, sortKey: SortKey, key: unknown): boolean {
    const { cells } = this
    const slot = slotOf(place)
    const value = cells.hasValues ? cells.value(slot) : undefined
    this.beginChange()
    const claimed = this.core.insertNear(sortKey, (slot / RUN_CAPACITY) | 0)
    if (claimed < 0) {
      this.health = SOUND
      if (~claimed === slot && this.layout.hasKeys) cells.setKey(slot, key)
      return ~claimed === slot
    }
    const old = movedTo(slot)
    this.inserted(claimed, sortKey, key, value)
    this.removeFrom(old, 1)
    return this.standOn(place, movedTo(claimed), sortKey)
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

  pop(direction: Direction): unknown {
    const { cells } = this
    this.core.readAt(direction === FORWARD ? 0 : this.size - 1, 0, 1)
    const slot = slots[FIRST]
    const key = cells.hasKeys ? cells.key(slot) : numbers[FIRST]
    const entry = cells.hasValues ? [key, cells.value(slot)] : key
    this.removeFrom(slot, 1)
    return entry
  }

  // ---- The whole ----

  copy(): NativeEngine {
    return new NativeEngine(this.layout, this)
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
