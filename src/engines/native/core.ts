import { type Kind, NUMBER, type SortKey, STRING, sortsAs } from '../../keys/kind.js'
import { MAX_KEY_SIZE } from '../../keys/limits.js'
import { roughBytesOf } from '../../keys/size.js'
import type { Batch } from '../batch.js'
import { loaded } from './addon.js'
import {
  COUNT,
  FROM,
  header,
  KEY_IS_ARGUMENT,
  KEY_LENGTH,
  KEY_SPACE,
  MODE,
  marks,
  numberKey,
  numbers,
  OVERWRITE,
  RESULT,
  slots,
  values,
  WINDOW,
} from './exchange.js'
import { BYTE_INDEX, Handle, WORD_INDEX } from './handle.js'
import { pack } from './pack.js'

/**
 * The C core's index from sort key to slot, by way of the addon.
 *
 * A change appends the slots that it moved or freed to the exchange's `moves`; a removal also sets SLOT_LIMIT.
 */
export class Core extends Handle {
  constructor(
    private readonly kind: Kind,
    original?: Core,
  ) {
    super(original ?? (sortsAs(kind) === NUMBER ? WORD_INDEX : BYTE_INDEX))
  }

  /** Puts the index and the key in the exchange. Returns the argument for the call. */
  pass(key: SortKey): string | undefined {
    this.select()
    if (typeof key === 'number') {
      numberKey[0] = key
    } else if (this.kind === STRING) {
      header[KEY_LENGTH] = KEY_IS_ARGUMENT
      return key as string
    } else {
      header[KEY_LENGTH] = pack(key, this.kind, 0)
    }
    return undefined
  }

  /** The key's slot, or if it is absent `~hint`. With WITH_ENTRY, its value's word is in `values`. */
  find(key: SortKey, mode: number): number {
    header[MODE] = mode
    loaded.addon.find(this.pass(key))
    return header[RESULT]
  }

  /** `find`, whose answer it leaves in RESULT, with the key's value in `values`. It gives that value if C has it as a string. */
  get(key: SortKey): string | undefined {
    return loaded.addon.get(this.pass(key))
  }

  /** The slot of the new entry; or `~slot` if the key was there, whose old value is then in the exchange. */
  insert(key: SortKey, value: number, overwrite: boolean): number {
    values[0] = value
    header[MODE] = overwrite === true ? OVERWRITE : 0
    loaded.addon.insert(this.pass(key))
    return header[RESULT]
  }

  /** `insert` without `overwrite`, and with no descent if the key belongs in the node `hint`. */
  insertNear(key: SortKey, value: number, hint: number): number {
    values[0] = value
    header[MODE] = 0
    header[FROM] = hint
    loaded.addon.insertNear(this.pass(key))
    return header[RESULT]
  }

  /** Either of those, for a value that C is to keep as a string. With `overwrite` it gives no old value. If it throws, the key keeps its old one. */
  insertString(key: SortKey, value: string, overwrite: boolean, hint: number): number {
    header[MODE] = overwrite === true ? OVERWRITE : 0
    header[FROM] = hint
    loaded.addon.insertString(this.pass(key), value)
    return header[RESULT]
  }

  /** How many entries it removed: 0 or 1. */
  remove(key: SortKey): number {
    loaded.addon.remove(this.pass(key))
    return header[RESULT]
  }

  /** Removes at least one and at most `count` entries, starting at `slot`. Says how many. */
  removeFrom(slot: number, count: number): number {
    this.aim(slot, 0, count)
    loaded.addon.removeFrom()
    return header[RESULT]
  }

  rank(key: SortKey, mode: number): number {
    header[MODE] = mode
    loaded.addon.rank(this.pass(key))
    return header[RESULT]
  }

  /** `rank`, less that of the entry in `slot`. */
  rankFrom(slot: number, key: SortKey, mode: number): number {
    header[MODE] = mode
    header[FROM] = slot
    loaded.addon.rankFrom(this.pass(key))
    return header[RESULT]
  }

  /** Reads from the nearest key beyond `key`, or with INCLUSIVE from `key` itself if it is there. */
  readFrom(key: SortKey, mode: number, count: number): string | undefined {
    header[MODE] = mode
    header[COUNT] = count
    return loaded.addon.readFrom(this.pass(key))
  }

  /** Chooses what the empty index keeps of its entries' values: 0 for nothing, 1 for numbers, and 2 for strings too. */
  keepValues(keeps: number): void {
    this.select()
    header[MODE] = keeps
    loaded.addon.keepValues()
  }

  /** For the first `count` of the exchange's `slots`, into its `values`. */
  readValues(count: number): void {
    this.select()
    header[COUNT] = count
    loaded.addon.readValues()
  }

  /** The other way. */
  writeValues(count: number): void {
    this.select()
    header[COUNT] = count
    loaded.addon.writeValues()
  }

  readValue(slot: number): number {
    slots[0] = slot
    this.readValues(1)
    return values[0]
  }

  writeValue(slot: number, value: number): void {
    slots[0] = slot
    values[0] = value
    this.writeValues(1)
  }

  swapValues(a: number, b: number): void {
    this.select()
    slots[0] = a
    slots[1] = b
    loaded.addon.swapValues()
  }

  /** Joins RESULT values from the one in `slot` on. If that is 0, it gives just the first, if C has it as a string. */
  readStrings(slot: number, mode: number, count: number): string | undefined {
    this.aim(slot, mode, count)
    return loaded.addon.readStrings()
  }

  writeString(slot: number, value: string): void {
    this.aim(slot, 0, 0)
    loaded.addon.writeString(value)
  }

  /** Joined, strings cross in one copy, which is 1.4 times as fast for `getMany` of long ones. */
  private passJoined(keys: readonly string[], start: number, most: number): string {
    let count = 0
    for (let end = 0; count < most; count++) {
      end += keys[start + count].length
      if (end > MAX_KEY_SIZE) break
      marks[count] = end
    }
    header[KEY_LENGTH] = KEY_IS_ARGUMENT
    header[COUNT] = count
    return keys.slice(start, start + count).join('')
  }

  private passPacked(keys: readonly SortKey[], start: number, most: number): void {
    const { kind } = this
    let count = 0
    for (let end = 0; count < most; count++) {
      const key = keys[start + count]
      // Any one key fits.
      if (count > 0 && end + 3 * roughBytesOf(key) > KEY_SPACE) break
      end = pack(key, kind, end)
      marks[count] = end
    }
    header[KEY_LENGTH] = 0
    header[COUNT] = count
  }

  /** Puts the index and as many keys from `start` on as fit in the exchange. Returns the argument for the call. */
  private passChunk(batch: Batch, start: number): string | undefined {
    const most = Math.min(WINDOW, batch.length - start)
    this.select()
    if (batch.isNumeric) {
      numbers.set(batch.numbers.subarray(start, start + most))
      header[COUNT] = most
    } else if (this.kind === STRING) {
      return this.passJoined(batch.sortKeys as string[], start, most)
    } else {
      this.passPacked(batch.sortKeys, start, most)
    }
    return undefined
  }

  // Each of the next four takes a chunk of the keys from `start` on, and says how many that was.

  /** Writes each key's slot, or NO_SLOT, to `slots`. */
  findChunk(batch: Batch, start: number): number {
    loaded.addon.findMany(this.passChunk(batch, start))
    return header[COUNT]
  }

  /**
   * Writes what `insert` gives for each key to `slots`, swaps its value with the one in `values`, and fills `marks`. Even if it
   * throws, it has done so for RESULT keys, though the new ones are gone again.
   */
  insertChunk(batch: Batch, start: number): number {
    loaded.addon.insertMany(this.passChunk(batch, start))
    return header[COUNT]
  }

  /** Writes how many it removed to RESULT. */
  removeChunk(batch: Batch, start: number): number {
    loaded.addon.removeMany(this.passChunk(batch, start))
    return header[COUNT]
  }

  /** Leaves the keys, which are not numbers, packed in `bytes`, with their ends in `marks`. */
  packChunk(batch: Batch, start: number): number {
    const text = this.passChunk(batch, start)
    if (text !== undefined) loaded.addon.packMany(text)
    return header[COUNT]
  }

  /**
   * Fills the empty index from keys in any order, and says how many differ. The entry of rank r gets slot r, and
   * `claims` gets what `insert` would give for each key.
   */
  load(keys: Float64Array | Uint8Array, ends: Uint32Array | undefined, claims: Int32Array): number {
    this.select()
    loaded.addon.load(keys, ends, claims)
    return header[RESULT]
  }
}
