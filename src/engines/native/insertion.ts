/** Storing a batch: all at once in an empty table, or else a chunk at a time. */
import { allocating, hasCode } from '../../errors.js'
import type { Batch } from '../batch.js'
import { SOUND } from '../engine.js'
import { Cells } from './cells.js'
import { bytes, marks, slots } from './exchange.js'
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

/** Has C sort the batch and build the tree from the left. Says whether it could. */
function load(table: Table, batch: Batch): boolean {
  const { length, values } = batch
  const claims = allocating(() => new Int32Array(length))
  const ends = batch.isNumeric ? undefined : allocating(() => new Uint32Array(length))
  const packed = ends === undefined ? batch.numbers.subarray(0, length) : packAll(table, batch, ends)
  if (packed === undefined) return false

  table.beginChange()
  const size = table.core.load(packed, ends, claims)
  table.cells.load(size, claims, storedKeys(table, batch), values)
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
  /** A stack of the values that those keys had. */
  private readonly overwritten = new Cells(false, true)
  private overwrites = 0

  constructor(
    private readonly table: Table,
    private readonly batch: Batch,
  ) {
    this.wasPresent = allocating(() => new Uint8Array(batch.length))
  }

  run(): void {
    while (this.done < this.batch.length) this.storeChunk()
  }

  private storeChunk(): void {
    const { table, batch, done } = this
    const { cells } = table
    const { values } = batch
    const keys = storedKeys(table, batch)
    table.beginChange()
    let count: number
    try {
      count = table.core.insertChunk(batch, done)
    } catch (error) {
      cells.follow() // A chunk that fails inserts nothing, but may still have moved entries.
      throw error
    }
    let inserted = 0
    for (let i = 0, replayed = 0; i < count; i++) {
      if (marks[i] !== replayed) cells.replay(replayed, marks[i])
      replayed = marks[i]
      const claimed = slots[i]
      if (claimed < 0) {
        this.overwrite(done + i, ~claimed)
        continue
      }
      cells.occupy(claimed, cells.hasKeys ? keys[done + i] : undefined, cells.hasValues ? values[done + i] : undefined)
      inserted++
    }
    this.done += count
    table.size += inserted
    table.health = SOUND
  }

  private overwrite(i: number, slot: number): void {
    const { cells } = this.table
    this.wasPresent[i] = 1
    if (!cells.hasValues) return
    this.overwritten.occupy(this.overwrites++, undefined, cells.value(slot))
    cells.setValue(slot, this.batch.values[i])
  }

  /** Needs no native memory. */
  undo(): void {
    const { table } = this
    while (this.done-- > 0) {
      const sortKey = this.batch.sortKeyAt(this.done)
      if (this.wasPresent[this.done] === 0) table.remove(sortKey)
      else if (table.cells.hasValues)
        table.cells.setValue(table.core.find(sortKey), this.overwritten.value(--this.overwrites))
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

export function insertBatch(table: Table, batch: Batch): void {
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
    if (hasCode(error, 'ERR_AVL_NO_MEMORY') || hasCode(error, 'ERR_AVL_LIMIT')) {
      table.recover()
      insertion.undo()
    }
    throw error
  }
}
