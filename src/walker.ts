import type { SortKey } from './engine.js'
import { INCLUSIVE, NO_SLOT, REVERSE, RUN_CAPACITY, slots, WALKER_WINDOWS, WINDOW } from './exchange.js'
import type { Bounds } from './range.js'
import type { Store } from './store.js'

/** Who last read into each window. Tickets, not references, so that a window keeps no map alive. */
export const tickets: Int32Array = new Int32Array(1 + WALKER_WINDOWS)
let lastTicket = 0
let lastWindow = 0

const FIRST_CHUNK = 16
const GROWTH = 4

/**
 * A position in a map that survives any change: each step goes to the nearest key beyond the last one visited.
 *
 * A walker reads a chunk of slots at a time into a window of the exchange, and remembers only the slot that it
 * stands on. Before the store inserts or removes anything it pins the walker, which drops the rest of its chunk
 * and captures its sort key as `anchor`. The next step then seeks from there.
 */
export class Walker {
  /** The chunk's unread entries are at positions `next` up to `end` of the exchange. */
  next = 0
  end = 0
  /** The last entry visited, as of `version`. */
  slot = NO_SLOT
  version = -1
  anchor: SortKey | undefined = undefined
  /** The store's list of watched walkers: this one's place in it, 0 if none, and the one before. */
  place = 0
  earlier: Walker | undefined = undefined
  window = 0
  ticket = -1

  constructor(readonly store: Store) {}

  /** Whether `take` may be called. */
  get ready(): boolean {
    return this.next < this.end && tickets[this.window] === this.ticket
  }

  /** Steps onto the chunk's next entry and returns its position in the exchange. */
  take(): number {
    const at = this.next++
    this.slot = slots[at]
    return at
  }

  pin(): void {
    this.end = 0
    if (this.slot !== NO_SLOT) this.anchor = this.store.storedSortKey(this.slot)
  }

  /** Stands on an entry found by other means. */
  stand(slot: number): void {
    this.slot = slot
    this.end = 0
    this.attach()
  }

  /** Stands on nothing. */
  leave(): void {
    this.slot = NO_SLOT
    this.end = 0
    this.anchor = undefined
  }

  /** How many entries of the current chunk have been visited. */
  protected get taken(): number {
    return this.next - this.window * WINDOW
  }

  /** Chunks grow while they are used up, and shrink when changes keep cutting them short. */
  protected chunkSize(): number {
    return this.slot === NO_SLOT ? FIRST_CHUNK : Math.min(WINDOW, Math.max(1, this.taken) * GROWTH)
  }

  /** The position in the exchange that the next read should write to. */
  protected pickWindow(): number {
    if (tickets[this.window] === this.ticket) return this.window * WINDOW
    lastWindow = (lastWindow % WALKER_WINDOWS) + 1
    return lastWindow * WINDOW
  }

  /** Makes the `count` entries just read to `at` the chunk. The caller takes the first at once, or leaves. */
  protected accept(at: number, count: number): boolean {
    if (count === 0) return false
    this.window = (at / WINDOW) | 0
    lastTicket = (lastTicket + 1) & 0x3fffffff
    tickets[this.window] = this.ticket = lastTicket
    this.next = at
    this.end = at + count
    this.attach()
    return true
  }

  private attach(): void {
    this.version = this.store.version
    this.anchor = undefined
    if (this.place === 0) this.store.watch(this)
  }

  /** Reads on from the last entry visited, or from an end if there is none. Says whether anything is there. */
  readOn(mode: number, count = this.chunkSize()): boolean {
    const { engine, size, version } = this.store
    if (size === 0) return false
    const at = this.pickWindow()
    if (this.slot === NO_SLOT) return this.accept(at, engine.readAt(mode & REVERSE ? size - 1 : 0, mode, count, at))
    if (this.version === version) return this.accept(at, engine.readAfter(this.slot, mode, count, at))
    return this.readFrom(this.anchor as SortKey, mode, count)
  }

  readFrom(key: SortKey, mode: number, count = FIRST_CHUNK): boolean {
    const at = this.pickWindow()
    return this.accept(at, this.store.engine.readFrom(key, mode, count, at))
  }
}

/** More entries than any map has, and still a small integer. */
const UNBOUNDED = 2 ** 30 - 1

/** The cells of a map up to this size are taken to be in the cache. */
const CACHED_ENTRIES = 2 ** 15

/** One pass over a range, or over the whole map. */
export class RangeWalker extends Walker {
  private finished = false
  /** Entries visited before the current chunk. */
  private visited = 0
  /** Entries within the far bound, from the start of the current chunk. */
  private span = UNBOUNDED

  constructor(
    store: Store,
    private readonly bounds: Bounds | undefined,
    private readonly readsValues = false,
  ) {
    super(store)
  }

  /** Call when not `ready`. Says whether there is another entry to `take`. */
  refill(): boolean {
    this.store.checkAlive()
    if (this.finished) return false
    if (this.bounds === undefined ? this.readOn(0) : this.readWithin(this.bounds)) {
      if (this.end - this.next > FIRST_CHUNK && this.store.size > CACHED_ENTRIES) this.warmCells()
      return true
    }
    this.finished = true
    this.store.unwatch(this)
    this.leave()
    return false
  }

  /** A run's cells are in no order, so the processor cannot guess which it will need next. */
  private warmCells(): void {
    const { cells } = this.store
    if (!cells.hasKeys && !this.readsValues) return
    for (let at = this.next, last = NO_SLOT; at < this.end; at += FIRST_CHUNK) {
      const base = slots[at] & -RUN_CAPACITY
      if (base !== last) cells.warmRun(base)
      last = base
    }
  }

  private readWithin(bounds: Bounds): boolean {
    const { store, taken } = this
    const started = this.slot !== NO_SLOT
    const visited = this.visited + taken
    if (store.size === 0 || visited >= bounds.limit) return false
    const { reverse } = bounds
    const mode = reverse ? REVERSE : 0
    const count = Math.min(this.chunkSize(), bounds.limit - visited) | 0
    const hasFarBound = reverse
      ? bounds.gt !== undefined || bounds.gte !== undefined
      : bounds.lt !== undefined || bounds.lte !== undefined
    const exclusive = reverse ? bounds.lt : bounds.gt
    const inclusive = reverse ? bounds.lte : bounds.gte
    if (!started) bounds.checkKind()

    // Nothing is recorded until the read is over, because `compare` may throw.
    let span = UNBOUNDED
    let found: boolean
    if (started && (!hasFarBound || this.version === store.version)) {
      if (hasFarBound) span = this.span - taken
      found = span > 0 && this.readOn(mode, Math.min(count, span))
    } else if (hasFarBound || bounds.offset !== 0 || (exclusive !== undefined && inclusive !== undefined)) {
      const anchor = this.anchor as SortKey
      let start: number
      let end: number
      if (reverse) {
        start = bounds.start()
        end = started ? store.engine.rank(anchor, 0) : bounds.end() - bounds.offset
      } else {
        start = started ? store.engine.rank(anchor, INCLUSIVE) : bounds.start() + bounds.offset
        end = bounds.end()
      }
      if (start >= end) return false
      span = (end - start) | 0
      const at = this.pickWindow()
      found = this.accept(at, store.engine.readAt(reverse ? end - 1 : start, mode, Math.min(count, span), at))
    } else if (inclusive !== undefined) {
      found = this.readFrom(inclusive, mode | INCLUSIVE, count)
    } else {
      found = exclusive === undefined ? this.readOn(mode, count) : this.readFrom(exclusive, mode, count)
    }
    this.visited = visited
    this.span = span
    return found
  }
}
