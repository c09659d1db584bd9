import type { SortKey } from '../../keys/kind.js'
import { Batch, references } from '../batch.js'
import { ABSENT, DESTROYED, type Direction, FORWARD, type Part, ROW, type Rows, SOUND, type Stats } from '../engine.js'
import { header, INCLUSIVE, MOVE_COUNT, moves, NO_SLOT, numbers, RESULT, RUN_CAPACITY, slots } from './exchange.js'
import { insertBatch } from './insertion.js'
import { modeOf, SlotPlace } from './place.js'
import { Table } from './table.js'

/** Where the entry that was in `slot` is after the last change, which did not remove it. */
function movedTo(slot: number): number {
  let now = slot
  for (let i = 0; i < 2 * header[MOVE_COUNT]; i += 2) if (moves[i] === now) now = moves[i + 1]
  return now
}

/** The C core as an engine. C orders the keys and gives each a slot, where JavaScript keeps the rest of the entry. */
export class NativeEngine extends Table implements Part {
  // ---- Reading ----

  get(sortKey: SortKey): unknown {
    const slot = this.core.find(sortKey)
    return slot < 0 ? undefined : this.cells.value(slot)
  }

  has(sortKey: SortKey): boolean {
    return this.core.find(sortKey) >= 0
  }

  lookUpMany(batch: Batch, results: unknown[], at: number): void {
    const { cells } = this
    for (let done = 0; done < batch.length; ) {
      const count = this.core.findChunk(batch, done)
      for (let i = 0; i < count; i++, done++) {
        const slot = slots[i]
        results[at + done] = cells.hasValues ? (slot === NO_SLOT ? undefined : cells.value(slot)) : slot !== NO_SLOT
      }
    }
  }

  rank(sortKey: SortKey, inclusive: boolean): number {
    return this.core.rank(sortKey, inclusive ? INCLUSIVE : 0)
  }

  /** The entry that was just read to the start of the exchange. */
  private entryRead(): unknown {
    const { cells } = this
    if (cells.hasValues) return cells.entry(slots[0], numbers[0])
    return cells.hasKeys ? cells.key(slots[0]) : numbers[0]
  }

  at(rank: number): unknown {
    this.core.readAt(rank, 0, 1, 0)
    return this.entryRead()
  }

  nearest(sortKey: SortKey, direction: Direction, inclusive: boolean): unknown {
    return this.core.readFrom(sortKey, modeOf(direction, inclusive), 1, 0) === 0 ? undefined : this.entryRead()
  }

  locate(sortKey: SortKey): SlotPlace {
    return SlotPlace.on(this, this.core.find(sortKey), sortKey)
  }

  seek(sortKey: SortKey, direction: Direction, inclusive: boolean, ahead: number): SlotPlace | undefined {
    return new SlotPlace(this).readFrom(sortKey, direction, inclusive, ahead)
  }

  seekRank(rank: number, direction: Direction, ahead: number): SlotPlace | undefined {
    return new SlotPlace(this).readAt(rank, direction, ahead)
  }

  onward(place: SlotPlace, direction: Direction, ahead: number): SlotPlace | undefined {
    return place.readOn(direction, ahead)
  }

  copyRows(from: SortKey | undefined, direction: Direction, inclusive: boolean, rows: Rows, at: number): number {
    const { cells, core, size, isNumeric, hidesSortKeys } = this
    const mode = modeOf(direction, inclusive)
    const most = (rows.length - at) / ROW
    const count =
      from === undefined
        ? core.readAt(direction === FORWARD ? 0 : size - 1, mode, most, 0)
        : core.readFrom(from, mode, most, 0)
    cells.warm(0, count)
    cells.copyRows(count, rows, at)
    if (hidesSortKeys) for (let i = 0; i < count; i++) rows[at + ROW * i] = core.keyOf(slots[i])
    else if (isNumeric && cells.hasKeys) for (let i = 0; i < count; i++) rows[at + ROW * i] = numbers[i]
    return at + ROW * count
  }

  /** At most a window's worth. */
  gather(rank: number, count: number): Batch {
    const { cells, core, layout } = this
    const batch = new Batch(this.isNumeric === 1, count)
    core.readAt(rank, 0, count, 0)
    if (this.isNumeric) batch.numbers.set(numbers.subarray(0, count))
    else if (this.hidesSortKeys) for (let i = 0; i < count; i++) batch.sortKeys[i] = core.keyOf(slots[i])
    else for (let i = 0; i < count; i++) batch.sortKeys[i] = cells.key(slots[i]) as SortKey
    const keys = references(layout.hasKeys ? count : 0)
    const values = references(layout.hasValues ? count : 0)
    for (let i = 0; i < keys.length; i++) keys[i] = cells.key(slots[i])
    for (let i = 0; i < values.length; i++) values[i] = cells.value(slots[i])
    batch.length = count
    batch.keys = keys
    batch.values = values
    return batch
  }

  // ---- Inserting and changing ----

  put(sortKey: SortKey, key: unknown, value: unknown, overwrite: boolean): unknown {
    // Pinning costs more than a second search, and a new value needs none.
    let slot = this.isWatched ? this.core.find(sortKey) : NO_SLOT
    if (slot < 0) {
      this.beginChange()
      slot = ~this.core.insert(sortKey)
      if (slot < 0) {
        this.inserted(~slot, sortKey, key, value)
        return ABSENT
      }
      this.health = SOUND
    }
    const { cells } = this
    if (!cells.hasValues) return undefined
    const old = cells.value(slot)
    if (overwrite) cells.setValue(slot, value)
    return old
  }

  putMany(batch: Batch): void {
    insertBatch(this, batch)
  }

  insertAt(place: SlotPlace, sortKey: SortKey, key: unknown, value: unknown): SlotPlace {
    this.beginChange()
    const slot = this.core.insertNear(sortKey, ~place.slot)
    this.inserted(slot, sortKey, key, value)
    return SlotPlace.on(this, slot, sortKey)
  }

  setValueAt(place: SlotPlace, value: unknown): void {
    this.cells.setValue(place.slot, value)
  }

  /** Inserts beside the entry and then removes it, so that running out of memory changes nothing. */
  setKeyAt({ slot }: SlotPlace, sortKey: SortKey, key: unknown): SlotPlace | undefined {
    const { cells } = this
    const value = cells.hasValues ? cells.value(slot) : undefined
    this.beginChange()
    const claimed = this.core.insertNear(sortKey, (slot / RUN_CAPACITY) | 0)
    if (claimed < 0) {
      this.health = SOUND
      if (~claimed !== slot) return undefined
      if (this.layout.hasKeys) cells.setKey(slot, key)
      return SlotPlace.on(this, slot, sortKey)
    }
    const old = movedTo(slot)
    this.inserted(claimed, sortKey, key, value)
    this.removeFrom(old, 1)
    return SlotPlace.on(this, movedTo(claimed), sortKey)
  }

  // ---- Removing ----

  removeMany(batch: Batch): void {
    for (let done = 0; done < batch.length; ) {
      this.beginChange()
      done += this.core.removeChunk(batch, done)
      this.removed(header[RESULT])
    }
  }

  removeAt(place: SlotPlace): void {
    this.removeFrom(place.slot, 1)
  }

  removeRanks(rank: number, count: number): void {
    for (let left = count; left > 0; left -= this.removeFrom(slots[0], left)) this.core.readAt(rank, 0, 1, 0)
  }

  pop(direction: Direction): unknown {
    const entry = this.at(direction === FORWARD ? 0 : this.size - 1)
    this.removeFrom(slots[0], 1)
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
