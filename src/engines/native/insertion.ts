/** Storing a batch: all at once in an empty table, or else a chunk at a time. */
import { allocating, hasCode, isRefusal } from '../../errors.js'
import type { Batch } from '../batch.js'
import { ABSENT, READ, REPLACE } from '../engine.js'
import { bytes, header, MOVE_COUNT, marks, RESULT, slots, values, WINDOW } from './exchange.js'
import { SlotArray } from './slot-array.js'
import type { Table } from './table.js'
import { NOTHING, NUMBERS, STRINGS } from './values.js'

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

/** Puts in the exchange the words of up to a window of values, from number `start` on. Says how many. */
function passValues(table: Table, batch: Batch, start: number): number {
  const count = Math.min(WINDOW, batch.length - start)
  for (let i = 0; i < count; i++) values[i] = table.values.wordOf(batch.values[start + i])
  return count
}

/** Gives the cells of a slot what they keep of entry `i`, given what `insert` would give for it. */
function fillCells({ keys, values, layout }: Table, claimed: number, batch: Batch, i: number): void {
  if (claimed >= 0) keys.cells?.set(claimed, layout.hasKeys ? batch.keys[i] : batch.sortKeys[i])
  if (layout.hasValues) values.set(claimed < 0 ? ~claimed : claimed, batch.values[i], values.wordOf(batch.values[i]))
}

/** It goes in the batch's order and not the slots', because a processor waits for a scattered read but not for a scattered write. */
function distribute(table: Table, batch: Batch, claims: Int32Array): void {
  for (let i = 0; i < claims.length; i++) fillCells(table, claims[i], batch, i)
  for (let start = 0; table.values.keeps !== NOTHING && start < claims.length; start += WINDOW) {
    const count = passValues(table, batch, start)
    for (let i = 0; i < count; i++) slots[i] = Math.max(claims[start + i], ~claims[start + i])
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
  table.inserted(size)
  return true
}

/** A batch going in, with what it takes to undo it. */
class Insertion {
  /** How many keys have been stored. */
  private done = 0
  /** 1 for each key that was there already. */
  private readonly wasPresent: Uint8Array
  /** The values that those keys had: the words, and where those are NaN the others. */
  private readonly oldWords: Float64Array | undefined
  private readonly oldValues = new SlotArray(undefined)

  constructor(
    private readonly table: Table,
    private readonly batch: Batch,
  ) {
    this.wasPresent = allocating(() => new Uint8Array(batch.length))
    this.oldWords = table.values.keeps === NUMBERS ? allocating(() => new Float64Array(batch.length)) : undefined
  }

  /** Each string takes a call anyway, so a table that keeps those goes entry by entry. */
  run(): void {
    while (this.done < this.batch.length) {
      if (this.table.values.keeps === STRINGS) this.storeEntry()
      else this.storeChunk()
    }
  }

  private keepOld(i: number, value: unknown): void {
    const { oldWords } = this
    this.wasPresent[i] = 1
    if (oldWords !== undefined) oldWords[i] = this.table.values.wordOf(value)
    if (oldWords === undefined || Number.isNaN(oldWords[i])) this.oldValues.set(i, value)
  }

  private storeEntry(): void {
    const { table, batch, done } = this
    const [sortKey, key] = [batch.sortKeyAt(done), table.layout.hasKeys ? batch.keys[done] : undefined]
    const old = table.put(sortKey, key, batch.values[done], READ)
    if (old !== ABSENT) {
      this.keepOld(done, old)
      table.put(sortKey, key, batch.values[done], REPLACE)
    }
    this.done++
  }

  private storeChunk(): void {
    const { table, batch } = this
    table.beginChange()
    table.overwrites++
    if (table.values.keeps !== NOTHING) passValues(table, batch, this.done)
    try {
      table.core.insertChunk(batch, this.done)
    } catch (error) {
      if (isRefusal(error)) this.catchUp()
      throw error
    }
    table.inserted(this.catchUp())
  }

  /** Has the cells follow what C has just done with a chunk, and says how many of its keys were new. */
  private catchUp(): number {
    const { table, batch } = this
    let [inserted, replayed] = [0, 0]
    for (let i = 0; i < header[RESULT]; i++, this.done++) {
      if (marks[i] !== replayed) table.replay(replayed, marks[i])
      replayed = marks[i]
      if (slots[i] < 0) this.keepOld(this.done, table.values.heldIn(~slots[i], values[i]))
      else inserted++
      fillCells(table, slots[i], batch, this.done)
    }
    table.replay(replayed, header[MOVE_COUNT])
    return inserted
  }

  /** Needs no native memory: a string that there is no room for stays on the heap. */
  undo(): void {
    const { table } = this
    for (let i = this.done - 1; i >= 0; i--) {
      const sortKey = this.batch.sortKeyAt(i)
      if (this.wasPresent[i] === 0) table.remove(sortKey)
      const slot = table.core.find(sortKey, 0)
      if (slot < 0) continue
      const word = this.oldWords?.[i] ?? Number.NaN
      const value = Number.isNaN(word) ? this.oldValues.get(i) : word
      try {
        table.setValue(slot, value)
      } catch (error) {
        if (!isRefusal(error)) throw error
        table.core.writeValue(slot, Number.NaN)
        table.values.cells?.set(slot, value)
      }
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
  const isLoadable = table.size === 0 && table.values.keeps !== STRINGS
  if (isLoadable && batch.length >= LEAST_KEYS_LOADED && batch.length <= MOST_KEYS_LOADED && tryLoad(table, batch))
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
