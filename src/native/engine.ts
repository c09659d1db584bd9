import type { BatchEngine, SortKey, SortKeys, Stats } from '../engine.js'
import {
  AT,
  COUNT,
  FROM,
  HANDLE,
  header,
  KEY_LENGTH,
  KEY_SPACE,
  MODE,
  marks,
  numberKey,
  numbers,
  RESULT,
  SERIAL,
  WINDOW,
} from '../exchange.js'
import { BIGINT, type Kind, STRING, sortsAsNumber } from '../keys/kind.js'
import { packBigInt, packRaw, packText, unpackBigInt, unpackRaw, unpackText } from '../keys/pack.js'
import { PackedList } from '../keys/packed-list.js'
import { PACKED } from '../keys/sort-key.js'
import { MAX_KEY_SIZE } from '../limits.js'
import { loaded } from './load.js'

/** As KEY_LENGTH: the key is the call's argument. */
const KEY_IS_ARGUMENT = -1
/** Up to this length, packing a string here is quicker than having Node-API copy it. */
const SHORT_TEXT = 12

/** The C core, by way of the addon. The tree lives until `destroy`, or until this object is collected. */
export class NativeEngine implements BatchEngine {
  private readonly handle: number
  private readonly serial: number

  constructor(
    private readonly kind: Kind,
    original?: NativeEngine,
  ) {
    if (original === undefined) {
      header[MODE] = sortsAsNumber(kind) ? 0 : 1
      loaded.addon.create(this)
    } else {
      original.select()
      loaded.addon.copy(this)
    }
    this.handle = header[HANDLE]
    this.serial = header[SERIAL]
  }

  private select(): void {
    header[HANDLE] = this.handle
    header[SERIAL] = this.serial
  }

  /** Puts the tree and the key in the exchange. Returns the argument for the call. */
  private load(key: SortKey): string | undefined {
    this.select()
    if (typeof key === 'number') {
      numberKey[0] = key
    } else if (this.kind === STRING && (key as string).length > SHORT_TEXT) {
      header[KEY_LENGTH] = KEY_IS_ARGUMENT
      return key as string
    } else if (key !== PACKED) {
      header[KEY_LENGTH] = this.pack(key, 0)
    }
    return undefined
  }

  private pack(key: SortKey, at: number): number {
    if (this.kind === STRING) return packText(key as string, at)
    return this.kind === BIGINT ? packBigInt(key as bigint, at) : packRaw(key as string, at)
  }

  private aim(mode: number, count: number, at: number): void {
    header[MODE] = mode
    header[COUNT] = count
    header[AT] = at
  }

  private start(from: number): void {
    this.select()
    header[FROM] = from
  }

  find(key: SortKey): number {
    loaded.addon.find(this.load(key))
    return header[RESULT]
  }

  insert(key: SortKey): number {
    loaded.addon.insert(this.load(key))
    return header[RESULT]
  }

  insertNear(key: SortKey, hint: number): number {
    header[FROM] = hint
    loaded.addon.insertNear(this.load(key))
    return header[RESULT]
  }

  remove(key: SortKey): number {
    loaded.addon.remove(this.load(key))
    return header[RESULT]
  }

  removeFrom(slot: number, count: number): number {
    this.start(slot)
    header[COUNT] = count
    loaded.addon.removeFrom()
    return header[RESULT]
  }

  rank(key: SortKey, mode: number): number {
    header[MODE] = mode
    loaded.addon.rank(this.load(key))
    return header[RESULT]
  }

  readFrom(key: SortKey, mode: number, count: number, at: number): number {
    this.aim(mode, count, at)
    loaded.addon.readFrom(this.load(key))
    return header[RESULT]
  }

  readAt(rank: number, mode: number, count: number, at: number): number {
    this.aim(mode, count, at)
    this.start(rank)
    loaded.addon.readAt()
    return header[RESULT]
  }

  readAfter(slot: number, mode: number, count: number, at: number): number {
    this.aim(mode, count, at)
    this.start(slot)
    loaded.addon.readAfter()
    return header[RESULT]
  }

  keyOf(slot: number): SortKey {
    this.start(slot)
    loaded.addon.keyOf()
    if (sortsAsNumber(this.kind)) return numberKey[0]
    if (this.kind === STRING) return unpackText()
    return this.kind === BIGINT ? unpackBigInt() : unpackRaw()
  }

  /** Puts the tree and a chunk of keys in the exchange, and their number in COUNT. Returns the argument. */
  private loadChunk(keys: SortKeys, start: number): string | undefined {
    const most = Math.min(WINDOW, keys.length - start)
    let count = 0
    let text: string | undefined
    if (keys instanceof PackedList) {
      count = keys.load(start, most)
      header[KEY_LENGTH] = 0
    } else if (sortsAsNumber(this.kind)) {
      for (; count < most; count++) numbers[count] = keys[start + count] as number
    } else if (this.kind === STRING && (keys[start] as string).length > SHORT_TEXT) {
      // Joined, long strings cross in one copy.
      for (let end = 0; count < most; count++) {
        end += (keys[start + count] as string).length
        if (end > MAX_KEY_SIZE) break
        marks[count] = end
      }
      text = keys.slice(start, start + count).join('')
      header[KEY_LENGTH] = KEY_IS_ARGUMENT
    } else {
      for (let end = 0; count < most; count++) {
        const key = keys[start + count]
        // Any one key fits. For the rest this is a generous bound on the packed length.
        if (count > 0 && end + (typeof key === 'string' ? 3 * key.length : 2 * MAX_KEY_SIZE) > KEY_SPACE) break
        end = this.pack(key, end)
        marks[count] = end
      }
      header[KEY_LENGTH] = 0
    }
    this.select()
    header[COUNT] = count
    return text
  }

  findChunk(keys: SortKeys, start: number): number {
    loaded.addon.findMany(this.loadChunk(keys, start))
    return header[COUNT]
  }

  insertChunk(keys: SortKeys, start: number): number {
    loaded.addon.insertMany(this.loadChunk(keys, start))
    return header[COUNT]
  }

  removeChunk(keys: SortKeys, start: number): number {
    loaded.addon.removeMany(this.loadChunk(keys, start))
    return header[COUNT]
  }

  copy(): NativeEngine {
    return new NativeEngine(this.kind, this)
  }

  clear(): void {
    this.select()
    loaded.addon.clear()
  }

  destroy(): void {
    this.select()
    loaded.addon.destroy()
  }

  stats(): Stats {
    this.select()
    loaded.addon.stats()
    const [size, nodes, height, rotations, nativeBytes] = numbers
    return { size, nodes, height, rotations, nativeBytes }
  }

  verify(): string | undefined {
    this.select()
    return loaded.addon.verify()
  }
}
