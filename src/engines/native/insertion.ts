/** Storing a batch: all at once in an empty table, or else a chunk at a time. */
import { allocating, hasCode, isRefusal } from '../../errors.js'
import type { Batch } from '../batch.js'
import { SOUND } from '../engine.js'
import { bytes, header, MOVE_COUNT, marks, slots, values, WINDOW } from './exchange.js'
import { SlotArray } from './slot-array.js'
import type { Table } from './table.js'

const LEAST_KEYS_LOADED = 16
/** Sorting takes several words for each key, so beyond these a batch goes in chunks. */
const MOST_KEYS_LOADED = 2 ** 25
const MOST_BYTES_LOADED = 2 ** 30

/** The keys end to end, with where each ends in `ends`; or `undefined` if they are too long. */
function packAll({ core }: Table, batch: Batch, ends: Uint32Array): Uint8Array | undefined {
  let packed = new Uint8Array(0)
  for (let done = 0, used = 0; done < batch.length; used = ends[done - 1]) {
    const count = core.packChunk(batch, done)
    const needed = used + marks[count - 1]
    if (needed > MOST_BYTES_LOADED) return undefined
    if (needed > packed.length) {
      const expected = Math.ceil((1.25 * needed * batch.length) / (done + count))
      const longer = allocating(() => new Uint8Array(Math.min(MOST_BYTES_LOADED, Math.max(expected, 2 * used))))
      longer.set(packed.subarray(0, used))
      packed = longer
    }
    packed.set(bytes.subarray(0, needed - used), used)
    for (let i = 0; i < count; i++) ends[done++] = used + marks[i]
  }
  return packed
}

/** The list that holds what goes in the keys' cells. */
function storedKeys(table: Table, batch: Batch): ArrayLike<unknown> {
  return table.layout.hasKeys ? batch.keys : batch.sortKeys
}

/** Puts in the exchange what C is to have of up to a window of values, from number `start` on. Says how many. */
function passValues(table: Table, batch: Batch, start: number): number {
  const count = Math.min(WINDOW, batch.length - start)
  for (let i = 0; i < count; i++) values[i] = table.numberOf(batch.values[start + i])
  return count
}

function setCell(table: Table, slot: number, value: unknown): void {
  table.setCell(slot, value, table.numberOf(value))
}

/**
 * Gives each entry its key and value, given the slot that it claimed, or `~slot` for a repeated key. It goes in the
 * lists' order and not the slots', because a processor waits for a scattered read but not for a scattered write.
 */
function distribute(table: Table, batch: Batch, claims: Int32Array): void {
  const { keys } = table
  const stored = storedKeys(table, batch)
  for (let i = 0; keys !== undefined && i < claims.length; i++) if (claims[i] >= 0) keys.set(claims[i], stored[i])
  if (table.values === undefined) return
  const slotOf = (i: number): number => (claims[i] < 0 ? ~claims[i] : claims[i])
  for (let i = 0; i < claims.length; i++) setCell(table, slotOf(i), batch.values[i])
  for (let start = 0; table.holdsNumbers && start < claims.length; start += WINDOW) {
    const count = passValues(table, batch, start)
    for (let i = 0; i < count; i++) slots[i] = slotOf(start + i)
    table.core.writeValues(count)
  }
}

/** Has C sort the batch and build the tree from the left. Says whether it could. */
function load(table: Table, batch: Batch): boolean {
  const { length } = batch
  const claims = allocating(() => new Int32Array(length))
  const ends = batch.isNumeric ? undefined : allocating(() => new Uint32Array(length))
  const packed = ends === undefined ? batch.numbers.subarray(0, length) : packAll(table, batch, ends)
  if (packed === undefined) return false

  table.beginChange()
  const size = table.core.load(packed, ends, claims)
  table.dropKeptKeys(size)
  distribute(table, batch, claims)
  table.size = size
  table.health = SOUND
  return true
}

/** A batch going in by chunks, with what it takes to undo it. */
class Insertion {
  /** How many keys are stored. */
  private done = 0
  /** 1 for each key that was there already. */
  private readonly wasPresent: Uint8Array
  /** The values that those keys had, in two parts as in the table. */
  private readonly oldNumbers: Float64Array
  private readonly oldCells = new SlotArray(undefined)

  constructor(
    private readonly table: Table,
    private readonly batch: Batch,
  ) {
    this.wasPresent = allocating(() => new Uint8Array(batch.length))
    this.oldNumbers = allocating(() => new Float64Array(table.holdsNumbers * batch.length))
  }

  run(): void {
    while (this.done < this.batch.length) this.storeChunk()
  }

  private storeChunk(): void {
    const { table, batch, done } = this
    const stored = storedKeys(table, batch)
    table.beginChange()
    table.overwrites++
    if (table.holdsNumbers) passValues(table, batch, done)
    let count: number
    try {
      count = table.core.insertChunk(batch, done)
    } catch (error) {
      table.replay(0, header[MOVE_COUNT]) // A chunk that fails inserts nothing, but may still have moved entries.
      throw error
    }
    let inserted = 0
    for (let i = 0, replayed = 0; i < count; i++) {
      if (marks[i] !== replayed) table.replay(replayed, marks[i])
      replayed = marks[i]
      const claimed = slots[i]
      if (claimed < 0) {
        this.keepOld(done + i, ~claimed, values[i])
      } else {
        table.keys?.set(claimed, stored[done + i])
        inserted++
      }
      if (table.values !== undefined) setCell(table, claimed < 0 ? ~claimed : claimed, batch.values[done + i])
    }
    this.done += count
    table.dropKeptKeys(table.size + inserted)
    table.size += inserted
    table.health = SOUND
  }

  private keepOld(i: number, slot: number, number: number): void {
    const { table } = this
    this.wasPresent[i] = 1
    if (table.holdsNumbers) this.oldNumbers[i] = number
    if (table.values !== undefined && !this.wasInC(i)) this.oldCells.set(i, table.values.get(slot))
  }

  private wasInC(i: number): boolean {
    return this.table.holdsNumbers === 1 && !Number.isNaN(this.oldNumbers[i])
  }

  /** Needs no native memory. */
  undo(): void {
    const { table } = this
    for (let i = this.done - 1; i >= 0; i--) {
      const sortKey = this.batch.sortKeyAt(i)
      if (this.wasPresent[i] === 0) table.remove(sortKey)
      else if (table.values !== undefined)
        table.setValue(table.core.find(sortKey), this.wasInC(i) ? this.oldNumbers[i] : this.oldCells.get(i))
    }
  }
}

function tryLoad(table: Table, batch: Batch): boolean {
  try {
    return load(table, batch)
  } catch (error) {
    if (!hasCode(error, 'ERR_AVL_NO_MEMORY')) throw error
    table.recover()
    return false // Chunks need less.
  }
}

/** A number if most of the first values are. */
function typicalValue({ length, values: given }: Batch): unknown {
  let lead = 0
  for (let i = Math.min(length, given.length, WINDOW) - 1; i >= 0; i--) lead += typeof given[i] === 'number' ? 1 : -1
  return lead > 0 ? 0 : undefined
}

export function insertBatch(table: Table, batch: Batch): void {
  if (table.size === 0) table.prepare(batch.keys[0], typicalValue(batch))
  if (
    table.size === 0 &&
    batch.length >= LEAST_KEYS_LOADED &&
    batch.length <= MOST_KEYS_LOADED &&
    tryLoad(table, batch)
  )
    return
  const insertion = new Insertion(table, batch)
  try {
    insertion.run()
  } catch (error) {
    if (isRefusal(error)) {
      table.recover()
      insertion.undo()
    }
    throw error
  }
}
