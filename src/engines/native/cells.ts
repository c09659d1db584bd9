import { header, MOVE_COUNT, moves, NO_SLOT, RUN_CAPACITY } from './exchange.js'

export const PAGE_BITS = 15
/**
 * Slots in a page. One array cannot hold 100 million cells well, and paged growth never copies much. A page is
 * over 128 KB, so V8 promotes it where it lies; copying smaller ones out of the young generation stalls for 40 ms.
 */
const PAGE_SLOTS = 1 << PAGE_BITS
export const PAGE_MASK = PAGE_SLOTS - 1
const FIRST_SLOTS = 8

/** Room for `slots` slots: a lone first page doubles, and after that come whole pages. */
function roomFor(slots: number): number {
  if (slots > PAGE_SLOTS) return (slots + PAGE_MASK) & ~PAGE_MASK
  return slots <= FIRST_SLOTS ? FIRST_SLOTS : 1 << (32 - Math.clz32(slots - 1))
}

/** Whether `room` is enough more than `slots` to give some back. The slack keeps it from flapping. */
function isRoomy(room: number, slots: number): boolean {
  return room >= 4 * slots || room >= slots + 2 * PAGE_SLOTS
}

function newPage(length: number): unknown[] {
  const page = new Array<unknown>(length)
  page[0] = undefined // Gives every page the same element kind from the start.
  return page
}

const NO_PAGES: unknown[][] = []

/** JavaScript has no prefetch. Reads whose sum ends up here stand in for one: the compiler cannot drop them. */
const sink = new Float64Array(1)

/** What a map holds by reference, indexed by slot: a key, a value, both side by side, or nothing. */
export class Cells {
  pages = NO_PAGES
  /** Slots that the pages cover. */
  room = 0
  /** 1 if a slot is two cells, else 0. */
  readonly pair: number

  constructor(
    readonly hasKeys: boolean,
    readonly hasValues: boolean,
  ) {
    this.pair = hasKeys && hasValues ? 1 : 0
  }

  key(slot: number): unknown {
    return this.pages[slot >> PAGE_BITS][(slot & PAGE_MASK) << this.pair]
  }

  value(slot: number): unknown {
    return this.pages[slot >> PAGE_BITS][((slot & PAGE_MASK) << this.pair) + this.pair]
  }

  /** A map's `[key, value]`. `number` is the key where keys have no cells. */
  entry(slot: number, number: number): unknown[] {
    const { pair } = this
    const page = this.pages[slot >> PAGE_BITS]
    const cell = (slot & PAGE_MASK) << pair
    return [pair === 1 ? page[cell] : number, page[cell + pair]]
  }

  setValue(slot: number, value: unknown): void {
    this.pages[slot >> PAGE_BITS][((slot & PAGE_MASK) << this.pair) + this.pair] = value
  }

  setKey(slot: number, key: unknown): void {
    this.pages[slot >> PAGE_BITS][(slot & PAGE_MASK) << this.pair] = key
  }

  /** Reads each cache line of the run that starts at slot `base`, to wait for memory once and not at each step. */
  warmRun(base: number): void {
    const page = this.pages[base >> PAGE_BITS]
    const start = (base & PAGE_MASK) << this.pair
    let sum = 0
    for (let i = start + 3; i < start + (RUN_CAPACITY << this.pair); i += 8) sum += +(page[i] === null)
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

  /** Moves an entry, or with NO_SLOT drops it. Either way `from` lets go of what it held. */
  move(from: number, to: number): void {
    const pair = this.pair
    // A failed batch reports moves of entries that were never given cells.
    if (to >= this.room || from >= this.room) this.resize(Math.max(from, to) + 1)
    const source = this.pages[from >> PAGE_BITS]
    const i = (from & PAGE_MASK) << pair
    if (to !== NO_SLOT) {
      const target = this.pages[to >> PAGE_BITS]
      const j = (to & PAGE_MASK) << pair
      target[j] = source[i]
      if (pair === 1) target[j + 1] = source[i + 1]
    }
    source[i] = undefined
    if (pair === 1) source[i + 1] = undefined
  }

  /** Applies the exchange's moves from number `start` up to `end`. */
  replay(start: number, end: number): void {
    if (!this.hasKeys && !this.hasValues) return
    for (let i = 2 * start; i < 2 * end; i += 2) this.move(moves[i], moves[i + 1])
  }

  /** Applies all of the exchange's moves. */
  follow(): void {
    this.replay(0, header[MOVE_COUNT])
  }

  /** Gives back pages, given that every slot in use is less than `slots`. */
  trim(slots: number): void {
    if (isRoomy(this.room, slots)) this.resize(slots)
  }

  clear(): void {
    this.pages = NO_PAGES
    this.room = 0
  }

  copy(): Cells {
    const copy = new Cells(this.hasKeys, this.hasValues)
    copy.pages = this.pages.map((page) => page.slice())
    copy.room = this.room
    return copy
  }

  /** Fits the pages to `slots` slots. */
  resize(slots: number): void {
    const room = roomFor(slots)
    if (this.hasKeys || this.hasValues) {
      const length = Math.min(room, PAGE_SLOTS) << this.pair
      if (this.room === 0) {
        this.pages = [newPage(length)]
      } else if (this.pages[0].length !== length) {
        const old = this.pages[0]
        const first = newPage(length)
        for (let i = Math.min(length, old.length) - 1; i >= 0; i--) first[i] = old[i]
        this.pages[0] = first
      }
      const count = (room + PAGE_MASK) >> PAGE_BITS
      while (this.pages.length < count) this.pages.push(newPage(length))
      if (this.pages.length > count) this.pages.length = count
    }
    this.room = room
  }
}
