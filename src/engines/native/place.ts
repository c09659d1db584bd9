import type { SortKey } from '../../keys/kind.js'
import { BACKWARD, type Direction, FORWARD, type Place, type Visit } from '../engine.js'
import { FEW, type Flag, PAGE_BITS, PAGE_MASK } from './cells.js'
import { BEHIND, INCLUSIVE, NO_SLOT, numbers, PLACE_WINDOWS, REVERSE, slots, WINDOW } from './exchange.js'
import type { Table } from './table.js'

/**
 * Who last read into each window. Tickets, not references, so that a window keeps no map alive. A ticket's low bits are
 * its window's number. With a buffer of its own the array never moves, so V8 compiles its address in.
 */
const tickets = new Int32Array(new ArrayBuffer(4 * PLACE_WINDOWS))
const WINDOW_MASK = PLACE_WINDOWS - 1
let lastTicket = 0

function isValid(ticket: number): boolean {
  return tickets[ticket & WINDOW_MASK] === ticket
}

/** The first position of a window is for the entry behind a read. */
const LONGEST_READ = WINDOW - 1
const FIRST_READ = 16
const GROWTH = 4

export function modeOf(direction: Direction, inclusive: boolean): number {
  return (direction === BACKWARD ? REVERSE : 0) | (inclusive ? INCLUSIVE : 0)
}

/** A slot, and the neighbours' slots that were read with it into a window of the exchange. */
export class SlotPlace implements Place {
  /** If not `found`, `~hint` for the insertion. */
  slot = NO_SLOT
  /** The entries at hand lie from position `start` up to `end` of the exchange, in the order of `direction`. */
  private start = 0
  private end = 0
  private at = 0
  private direction: Direction = FORWARD
  private ticket = -1
  /** The sort key: the one or the other, as the table has them. While it is watched, neither. */
  private number = 0.5
  private anchor: SortKey | undefined = undefined
  private isWatched = false
  private readsValues: Flag = 0

  constructor(private readonly table: Table) {}

  get found(): boolean {
    return this.slot >= 0
  }

  /** A place on an entry whose slot and sort key are known, with nothing at hand. */
  static on(table: Table, slot: number, sortKey: SortKey): SlotPlace {
    const place = (table.spare as SlotPlace | undefined) ?? new SlotPlace(table)
    table.spare = undefined
    place.slot = slot
    if (table.isNumeric)
      place.number = (sortKey as number) + 0 // Turns -0 into 0.
    else place.anchor = sortKey
    return place
  }

  /** Takes a window, and returns the position that a read should write to. */
  private claimWindow(): number {
    if (!isValid(this.ticket)) {
      this.ticket = lastTicket = (lastTicket + 1) & 0x3fffffff
      tickets[lastTicket & WINDOW_MASK] = lastTicket
    }
    this.end = 0
    return (1 + (this.ticket & WINDOW_MASK)) * WINDOW + 1
  }

  /** Stands on the first of the `count` entries just read to `at`, if there is one. */
  private accept(at: number, count: number, direction: Direction, hasBehind: boolean): this | undefined {
    if (count === 0) return undefined
    this.start = hasBehind ? at - 1 : at
    this.end = at + count
    this.direction = direction
    const { cells } = this.table
    if (count <= FIRST_READ || cells.hasKeys || this.readsValues) cells.warm(at, at + count)
    this.arrive(at)
    if (this.table.hidesSortKeys && !this.isWatched) this.watch()
    return this
  }

  private watch(): void {
    this.table.watch(this)
    this.isWatched = true
  }

  private arrive(at: number): void {
    const { table } = this
    this.at = at
    this.slot = slots[at]
    if (table.isNumeric) this.number = numbers[at]
    else if (!table.hidesSortKeys) this.anchor = table.cells.key(this.slot) as SortKey
  }

  readFrom(sortKey: SortKey, direction: Direction, inclusive: boolean, ahead: number): this | undefined {
    const at = this.claimWindow()
    const mayTurn = ahead <= FEW
    const mode = modeOf(direction, inclusive) | (mayTurn ? BEHIND : 0)
    const count = this.table.core.readFrom(sortKey, mode, Math.min(ahead, FIRST_READ), at)
    return this.accept(at, count, direction, mayTurn && slots[at - 1] !== NO_SLOT)
  }

  readAt(rank: number, direction: Direction, ahead: number): this | undefined {
    const at = this.claimWindow()
    const count = this.table.core.readAt(rank, modeOf(direction, false), Math.min(ahead, FIRST_READ), at)
    return this.accept(at, count, direction, false)
  }

  /** Reads grow while they are used up. */
  readOn(direction: Direction, ahead: number): this | undefined {
    const wanted = Math.min(ahead, LONGEST_READ, GROWTH * Math.max(1, this.at - this.start + 1))
    const at = this.claimWindow()
    const count = this.table.core.readAfter(this.slot, modeOf(direction, false), wanted, at)
    return this.accept(at, count, direction, false)
  }

  pin(): void {
    this.anchor = this.table.core.keyOf(this.slot)
    this.end = 0
    this.isWatched = false
  }

  release(): void {
    if (this.isWatched) this.table.unwatch(this)
    this.isWatched = false
  }

  recycle(): void {
    this.anchor = undefined
    this.table.spare = this
  }

  sortKey(): SortKey {
    if (this.table.isNumeric) return this.number
    return this.isWatched ? this.table.core.keyOf(this.slot) : (this.anchor as SortKey)
  }

  key(): unknown {
    const { cells } = this.table
    return cells.hasKeys ? cells.key(this.slot) : this.number
  }

  value(): unknown {
    const { cells } = this.table
    if (!cells.hasValues) return this.key()
    this.readsValues = 1
    return cells.value(this.slot)
  }

  pair(): unknown[] {
    const { cells } = this.table
    if (!cells.hasValues) return [this.key(), this.key()]
    this.readsValues = 1
    return cells.entry(this.slot, this.number)
  }

  step(direction: Direction): boolean {
    const at = direction === this.direction ? this.at + 1 : this.at - 1
    if (at >= this.end || at < this.start || !isValid(this.ticket)) return false
    this.arrive(at)
    return true
  }

  visit(direction: Direction, visit: Visit, collection: unknown, map: { readonly version: number }): void {
    this.readsValues = 1
    const isAtHand = direction === this.direction && this.at < this.end && isValid(this.ticket)
    if (!isAtHand) visit(this.value(), this.key(), collection)
    else if (this.table.cells.hasKeys) this.visitKeyCells(visit, collection, map)
    else this.visitNumbers(visit, collection, map)
  }

  // These two are `step`, `key` and `value` written out, with what cannot change meanwhile held in locals.

  private visitNumbers(visit: Visit, collection: unknown, map: { readonly version: number }): void {
    const { ticket, end } = this
    const { pages, hasValues } = this.table.cells
    const { version } = map
    for (let { at } = this; ; at++) {
      const slot = slots[at]
      const number = numbers[at]
      visit(hasValues ? pages[slot >> PAGE_BITS][slot & PAGE_MASK] : number, number, collection)
      if (at + 1 < end && map.version === version && isValid(ticket)) continue
      this.at = at
      this.slot = slot
      this.number = number
      return
    }
  }

  private visitKeyCells(visit: Visit, collection: unknown, map: { readonly version: number }): void {
    const { ticket } = this
    const { pages, pair } = this.table.cells
    const { version } = map
    for (let { at } = this; ; at++) {
      const slot = slots[at]
      const page = pages[slot >> PAGE_BITS]
      const cell = (slot & PAGE_MASK) << pair
      const key = page[cell]
      const number = numbers[at]
      this.slot = slot // For `pin`.
      visit(page[cell + pair], key, collection)
      if (at + 1 < this.end && map.version === version && isValid(ticket)) continue
      this.at = at
      this.number = number
      if (!this.table.layout.hasKeys) this.anchor = key as SortKey
      return
    }
  }

  clone(): SlotPlace {
    return SlotPlace.on(this.table, this.slot, this.sortKey())
  }
}
