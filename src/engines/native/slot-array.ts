import { references } from '../batch.js'
import { NEARBY } from '../place.js'
import { moves, NO_SLOT, RUN_CAPACITY, slots } from './exchange.js'

const PAGE_BITS = 15
/**
 * Cells in a page. One array cannot hold 100 million well, and paged growth never copies much. A page is over
 * 128 KB, so V8 promotes it where it lies; copying smaller ones out of the young generation stalls for 40 ms.
 */
const PAGE_CELLS = 1 << PAGE_BITS
const PAGE_MASK = PAGE_CELLS - 1
const FIRST_CELLS = 8

/** Stands for a page that has never been needed. To V8 it is the same kind of array as the others. */
const NO_PAGE = references(1)
NO_PAGE.length = 0

/** Room for `count` cells: the first page doubles, and after that come whole pages. */
function roomFor(count: number): number {
  if (count > PAGE_CELLS) return (count + PAGE_MASK) & ~PAGE_MASK
  return count <= FIRST_CELLS ? FIRST_CELLS : 1 << (32 - Math.clz32(count - 1))
}

/** Up to this many cells are taken to be in the cache. */
const CACHED_CELLS = 2 ** 15

/** JavaScript has no prefetch. Reads whose sum ends up here stand in for one: the compiler cannot drop them. */
const sink = new Int32Array(1)

/**
 * What a table holds on the heap for each slot: its key, or its value. A cell is `blank` until it is set, and again when its
 * entry leaves. A page is made only for a cell that is not, so an array of blanks takes no memory.
 */
export class SlotArray {
  private pages: unknown[][] = []
  /** Every cell from here on is blank. */
  private room = 0

  constructor(private readonly blank: unknown) {}

  private pageOf(slot: number): unknown[] {
    return slot < this.room ? this.pages[slot >> PAGE_BITS] : NO_PAGE
  }

  get(slot: number): unknown {
    const page = this.pageOf(slot)
    return (slot & PAGE_MASK) < page.length ? page[slot & PAGE_MASK] : this.blank
  }

  set(slot: number, item: unknown): void {
    const page = this.pageOf(slot)
    if ((slot & PAGE_MASK) < page.length) page[slot & PAGE_MASK] = item
    else if (!Object.is(item, this.blank)) this.pageFor(slot)[slot & PAGE_MASK] = item
  }

  /** Makes or lengthens the page that `slot` lies in. */
  private pageFor(slot: number): unknown[] {
    const number = slot >> PAGE_BITS
    while (this.pages.length <= number) this.pages.push(NO_PAGE)
    const room = roomFor(slot + 1)
    const page = this.resizePage(number, Math.min(room, PAGE_CELLS))
    this.room = Math.max(this.room, room)
    return page
  }

  private resizePage(number: number, length: number): unknown[] {
    const old = this.pages[number]
    const page = references(length)
    if (this.blank !== undefined) page.fill(this.blank)
    for (let i = Math.min(length, old.length) - 1; i >= 0; i--) page[i] = old[i]
    this.pages[number] = page
    return page
  }

  /** Applies the exchange's moves from number `start` up to `end`. */
  replay(start: number, end: number): void {
    if (this.room === 0) return
    for (let move = 2 * start; move < 2 * end; move += 2) {
      const page = this.pageOf(moves[move])
      const from = moves[move] & PAGE_MASK
      if (from >= page.length) continue // Both cells are blank, since the target was vacant.
      const item = page[from]
      page[from] = this.blank
      if (moves[move + 1] !== NO_SLOT) this.set(moves[move + 1], item)
    }
  }

  /** Gives back pages, given that every slot in use is less than `limit`. The slack keeps it from flapping. */
  trim(limit: number): void {
    if (this.room < 4 * limit && this.room < limit + 2 * PAGE_CELLS) return
    this.room = roomFor(limit)
    this.pages.length = (this.room + PAGE_MASK) >> PAGE_BITS
    if (this.pages[0].length > this.room) this.resizePage(0, this.room)
  }

  /**
   * A run's cells are in no order, so a walk would wait for each in turn. This reads each cache line of the runs that the
   * exchange's slots from position `start` up to `end` lie in, in a loop short enough for the waits to overlap. It is 1.35 times as fast for a sliding window of 500,000.
   */
  warm(start: number, end: number): void {
    if (this.room <= CACHED_CELLS || end - start <= NEARBY) return
    let sum = 0
    for (let at = start, last = NO_SLOT; at < end; at += RUN_CAPACITY / 8) {
      const base = slots[at] & -RUN_CAPACITY
      if (base === last) continue
      last = base
      const page = this.pageOf(base)
      const first = base & PAGE_MASK
      const limit = Math.min(first + RUN_CAPACITY, page.length)
      for (let i = first + 3; i < limit; i += 8) sum += +(page[i] === null)
    }
    sink[0] = sum
  }

  copy(): SlotArray {
    const copy = new SlotArray(this.blank)
    copy.pages = this.pages.map((page) => (page === NO_PAGE ? page : page.slice()))
    copy.room = this.room
    return copy
  }
}
