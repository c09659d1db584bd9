import type { SortKey } from '../../keys/kind.js'
import type { Batch } from '../batch.js'
import { type Engine, SOUND } from '../engine.js'
import { type Direction, FORWARD, NEARBY, ONE_ENTRY, type Place, stand } from '../place.js'
import {
  BEHIND,
  BOUNDED,
  COUNT,
  FIRST,
  header,
  INCLUSIVE,
  MOVE_COUNT,
  moves,
  NO_SLOT,
  RESULT,
  RUN_CAPACITY,
  slots,
  values,
  WITH_ENTRY,
} from './exchange.js'
import { modeOf } from './handle.js'
import { insertBatch } from './insertion.js'
import { Table } from './table.js'
import { firstRead, slotOf } from './tree.js'
import { NOTHING, STRINGS } from './values.js'
import { Window } from './window.js'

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
    return header[RESULT] < 0 ? undefined : this.values.heldIn(header[RESULT], values[0])
  }

  has(sortKey: SortKey): boolean {
    return this.core.find(sortKey, 0) >= 0
  }

  lookUpMany(batch: Batch, wantsValues: boolean, results: unknown[], at: number): void {
    for (let done = 0; done < batch.length; ) {
      const count = this.core.findChunk(batch, done)
      if (wantsValues && this.values.keeps !== NOTHING) this.core.readValues(count)
      for (let i = 0; i < count; i++, done++) {
        const slot = slots[i]
        if (wantsValues) results[at + done] = slot === NO_SLOT ? undefined : this.values.valueIn(slot, values[i])
        else results[at + done] = slot !== NO_SLOT
      }
    }
  }

  rank(sortKey: SortKey, inclusive: boolean): number {
    return this.core.rank(sortKey, inclusive ? INCLUSIVE : 0)
  }

  /** Puts the place on an entry whose slot, sort key and word are known. */
  private standOn(place: Place, slot: number, sortKey: SortKey, word: number): true {
    const number = typeof sortKey === 'number' ? sortKey + 0 : 0 // Turns -0 into 0.
    return stand(place, new Window(this, [slot, number, word], FORWARD, 1, sortKey), 0, 0, 1)
  }

  /** If it misses, the place's index is `~hint`. */
  locate(place: Place, sortKey: SortKey): boolean {
    const slot = this.core.find(sortKey, WITH_ENTRY)
    if (slot >= 0) return this.standOn(place, slot, sortKey, values[0])
    place.index = slot
    return false
  }

  seek(
    place: Place,
    sortKey: SortKey,
    direction: Direction,
    inclusive: boolean,
    ahead: number,
    far?: SortKey,
  ): boolean {
    // A cursor's seek reads the entry behind too, and is 1.4 times as fast if it steps back. A range with just that limit ignores it.
    const mayTurn = ahead === NEARBY
    const mode = this.modeFor(direction, ahead) | (inclusive ? INCLUSIVE : 0) | (mayTurn ? BEHIND : 0)
    const text = this.core.readFrom(sortKey, mode, firstRead(ahead, far))
    if (ahead === ONE_ENTRY) return this.acceptOne(place, text)
    return this.accept(place, direction, this.firstWanted(ahead, far), mayTurn && slots[FIRST - 1] !== NO_SLOT)
  }

  // ---- Inserting and changing ----

  putMany(batch: Batch): void {
    insertBatch(this, batch)
  }

  insertAt(place: Place, sortKey: SortKey, key: unknown, value: unknown): void {
    if (this.size === 0) this.prepare(key, value)
    const word = this.values.wordOf(value)
    this.beginChange()
    const slot = this.values.isString(value)
      ? this.core.insertString(sortKey, value, true, ~place.index)
      : this.core.insertNear(sortKey, word, ~place.index)
    this.fill(slot, sortKey, key, value, word)
    this.inserted(1)
    this.standOn(place, slot, sortKey, word)
  }

  setValueAt(place: Place, value: unknown): void {
    this.setValue(slotOf(place), value)
  }

  /** Inserts beside the entry and then removes it, so that running out of memory changes nothing. A string stays in C. */
  setKeyAt(place: Place, sortKey: SortKey, key: unknown): boolean {
    const slot = slotOf(place)
    const window = place.stretch as Window
    const word = window.isFresh ? window.wordAt(place.index) : this.core.readValue(slot)
    this.beginChange()
    const claimed = this.core.insertNear(sortKey, word, (slot / RUN_CAPACITY) | 0)
    if (claimed < 0) {
      this.health = SOUND
      if (~claimed !== slot) return false
      this.keys.set(slot, sortKey, key)
      return this.standOn(place, slot, sortKey, word) // The old window may have made a copy of the old key.
    }
    this.size-- // The entry counts again once it has moved, so the sizes differ until then.
    const old = movedTo(slot)
    this.replay(0, header[MOVE_COUNT])
    this.keys.set(claimed, sortKey, key)
    this.values.cells?.set(claimed, this.values.cells.get(old))
    if (this.values.keeps === STRINGS && Number.isNaN(word)) this.core.swapValues(old, claimed)
    this.beginChange()
    this.removed(this.core.removeFrom(old, 1), this.size + 1)
    return this.standOn(place, movedTo(claimed), sortKey, word)
  }

  // ---- Removing ----

  removeMany(batch: Batch): void {
    for (let done = 0; done < batch.length; ) {
      this.beginChange()
      done += this.core.removeChunk(batch, done)
      this.removed(header[RESULT])
    }
  }

  /** Removes at least one and at most `count` entries, starting at `slot`. Says how many. */
  private removeFrom(slot: number, count: number): number {
    this.beginChange()
    return this.removed(this.core.removeFrom(slot, count))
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

  /** One call reads and removes. The entry's cells last until `removed`. */
  pop(direction: Direction, far?: SortKey, isPast?: boolean): unknown {
    const { keys } = this
    const valueIn = this.layout.projection?.valueIn
    this.beginChange()
    const mode = modeOf(direction) | keys.mode
    const text =
      far === undefined
        ? this.core.pop(mode)
        : this.core.pop(mode | BOUNDED | (isPast ? INCLUSIVE : 0), this.core.pass(far))
    if (header[RESULT] === 0) return void this.removed(0)
    const string = header[COUNT] === 1 ? text : undefined
    try {
      const key = keys.alone(string === undefined ? text : undefined)
      if (this.values.cells !== undefined) return [key, string ?? this.values.heldIn(slots[FIRST], values[FIRST])]
      return valueIn === undefined ? key : [key, valueIn(keys.cells?.get(slots[FIRST]) as SortKey)]
    } finally {
      this.removed(1) // Even if there was no memory for a copy of the key.
    }
  }

  copy(): NativeEngine {
    return new NativeEngine(this.layout, this.mostKept, this)
  }
}
