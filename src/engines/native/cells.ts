import { references } from '../batch.js'
import { NEARBY } from '../place.js'
import { header, MOVE_COUNT, moves, NO_SLOT, RUN_CAPACITY, slots } from './exchange.js'

/** A boolean field that a hot path reads. V8 takes six steps to find that a field holding `true` is truthy. */
export type Flag = 0 | 1

const PAGE_BITS = 15
/**
 * Slots in a page. One array cannot hold 100 million cells well, and paged growth never copies much. A page is
 * over 128 KB, so V8 promotes it where it lies; copying smaller ones out of the young generation stalls for 40 ms.
 */
const PAGE_SLOTS = 1 << PAGE_BITS
const PAGE_MASK = PAGE_SLOTS - 1
const FIRST_SLOTS = 8

/** Room for `count` slots: a lone first page doubles, and after that come whole pages. */
function roomFor(count: number): number {
  if (count > PAGE_SLOTS) return (count + PAGE_MASK) & ~PAGE_MASK
  return count <= FIRST_SLOTS ? FIRST_SLOTS : 1 << (32 - Math.clz32(count - 1))
}

/** Whether `room` is enough more than `count` to give some back. The slack keeps it from flapping. */
function isRoomy(room: number, count: number): boolean {
  return room >= 4 * count || room >= count + 2 * PAGE_SLOTS
}

/** Up to this many slots are taken to be in the cache. */
const CACHED_SLOTS = 2 ** 15

const NO_PAGES: unknown[][] = []

/** JavaScript has no prefetch. Reads whose sum ends up here stand in for one: the compiler cannot drop them. */
const sink = new Int32Array(1)

/** What a map holds by reference, indexed by slot: a key, a value, both side by side, or nothing. */
export class Cells {
  pages = NO_PAGES
  /** Slots that the pages cover. */
  room = 0
  readonly hasKeys: Flag
  readonly hasValues: Flag
  /** Whether a slot is two cells. */
  readonly pair: Flag

  constructor(hasKeys: boolean, hasValues: boolean) {
    this.hasKeys = hasKeys ? 1 : 0
    this.hasValues = hasValues ? 1 : 0
    this.pair = hasKeys && hasValues ? 1 : 0
  }

  key(slot: number): unknown {
    return this.pages[slot >> PAGE_BITS][(slot & PAGE_MASK) << this.pair]
  }

  value(slot: number): unknown {
    return this.pages[slot >> PAGE_BITS][((slot & PAGE_MASK) << this.pair) + this.pair]
  }

  setValue(slot: number, value: unknown): void {
    this.pages[slot >> PAGE_BITS][((slot & PAGE_MASK) << this.pair) + this.pair] = value
  }

  setKey(slot: number, key: unknown): void {
    this.pages[slot >> PAGE_BITS][(slot & PAGE_MASK) << this.pair] = key
  }

  /**
   * A run's cells are in no order, so a walk would wait for each in turn. This reads each cache line of the runs that the
   * exchange's slots from position `start` up to `end` lie in, in a loop short enough for the waits to overlap.
   */
  warm(start: number, end: number): void {
    const { pages, pair } = this
    if (this.room <= CACHED_SLOTS || end - start <= NEARBY || !(this.hasKeys | this.hasValues)) return
    let sum = 0
    for (let at = start, last = NO_SLOT; at < end; at += RUN_CAPACITY / 8) {
      const base = slots[at] & -RUN_CAPACITY
      if (base === last) continue
      last = base
      const page = pages[base >> PAGE_BITS]
      const first = (base & PAGE_MASK) << pair
      for (let i = first + 3; i < first + (RUN_CAPACITY << pair); i += 8) sum += +(page[i] === null)
    }
    sink[0] = sum
  }

  /** Takes a vacant slot into use. */
  occupy(slot: number, key: unknown, value: unknown): void {
    if (slot >= this.room) this.resize(slot + 1)
    const { pair } = this
    if (pair === 1) {
      const page = this.pages[slot >> PAGE_BITS]
      page[(slot & PAGE_MASK) << 1] = key
      page[((slot & PAGE_MASK) << 1) + 1] = value
    } else if (this.hasKeys || this.hasValues) {
      this.pages[slot >> PAGE_BITS][slot & PAGE_MASK] = this.hasKeys ? key : value
    }
  }

  /**
   * Fills the first `size` slots, given the slot that each entry claimed, or `~slot` for a repeated key. It goes in the
   * lists' order and not the slots', because a processor waits for a scattered read but not for a scattered write.
   */
  load(size: number, claims: Int32Array, keys: ArrayLike<unknown>, values: ArrayLike<unknown>): void {
    this.resize(size)
    const { pages, pair, hasKeys, hasValues } = this
    if (!hasKeys && !hasValues) return
    for (let i = 0; i < claims.length; i++) {
      const claimed = claims[i]
      const slot = claimed < 0 ? ~claimed : claimed
      const page = pages[slot >> PAGE_BITS]
      const cell = (slot & PAGE_MASK) << pair
      if (hasKeys && claimed >= 0) page[cell] = keys[i]
      if (hasValues) page[cell + pair] = values[i]
    }
  }

  /** Applies the exchange's moves from number `start` up to `end`. A slot that is left lets go of what it held. */
  replay(start: number, end: number): void {
    if (!this.hasKeys && !this.hasValues) return
    const { pair } = this
    for (let move = 2 * start; move < 2 * end; move += 2) {
      const from = moves[move]
      const to = moves[move + 1]
      // A failed batch reports moves of entries that were never given cells.
      if (to >= this.room || from >= this.room) this.resize(Math.max(from, to) + 1)
      const source = this.pages[from >> PAGE_BITS]
      const i = (from & PAGE_MASK) << pair
      if (to !== NO_SLOT) {
        const target = this.pages[to >> PAGE_BITS]
        const j = (to & PAGE_MASK) << pair
        target[j] = source[i]
        if (pair) target[j + 1] = source[i + 1]
      }
      source[i] = undefined
      if (pair) source[i + 1] = undefined
    }
  }

  /** Applies all of the exchange's moves. */
  follow(): void {
    this.replay(0, header[MOVE_COUNT])
  }

  /** Gives back pages, given that every slot in use is less than `limit`. */
  trim(limit: number): void {
    if (isRoomy(this.room, limit)) this.resize(limit)
  }

  clear(): void {
    this.pages = NO_PAGES
    this.room = 0
  }

  copy(): Cells {
    const copy = new Cells(this.hasKeys === 1, this.hasValues === 1)
    copy.pages = this.pages.map((page) => page.slice())
    copy.room = this.room
    return copy
  }

  /** Fits the pages to `limit` slots. */
  resize(limit: number): void {
    const room = roomFor(limit)
    if (this.hasKeys || this.hasValues) {
      const length = Math.min(room, PAGE_SLOTS) << this.pair
      if (this.room === 0) {
        this.pages = [references(length)]
      } else if (this.pages[0].length !== length) {
        const old = this.pages[0]
        const first = references(length)
        for (let i = Math.min(length, old.length) - 1; i >= 0; i--) first[i] = old[i]
        this.pages[0] = first
      }
      const count = (room + PAGE_MASK) >> PAGE_BITS
      while (this.pages.length < count) this.pages.push(references(length))
      if (this.pages.length > count) this.pages.length = count
    }
    this.room = room
  }
}
