/**
 * A priority map's entries by key.
 *
 * V8's `Map` leaves a deleted entry in its bucket's chain until it next rehashes. So a key that keeps leaving and coming back,
 * as a recurring timer does, would pass all its former selves each time. Instead a few of the keys that leave, picked at
 * random, get a **seat**. One that is picked again and again recurs, and from then on is filed under a new token each time that
 * it comes, which falls in a new bucket. Seats hold objects weakly, and are all given up once they are many.
 */
import type { Ranked } from '../keys/ranked.js'
import { WideMap } from './wide-map.js'

/** One key in 2 to this power is picked. */
const ODDS_BITS = 4
/** A key that is picked so often recurs. About 64 of its former selves then lie in a chain. */
const PICKS = 4
/** There is at most a seat for every so many entries. */
const ENTRIES_PER_SEAT = 16
/** A smaller table is rehashed too often for its chains to grow long. */
const LEAST_SEATED = 64

interface Seat {
  picks: number
  token: object | undefined
}

let symbolsAreWeak: boolean | undefined

function takesSymbols(): boolean {
  try {
    return new WeakSet<object>().add(Symbol() as never) !== undefined
  } catch {
    return false
  }
}

function canBeWeak(key: unknown): boolean {
  if (typeof key !== 'symbol') return typeof key === 'object' ? key !== null : typeof key === 'function'
  symbolsAreWeak ??= takesSymbols()
  return symbolsAreWeak && Symbol.keyFor(key) === undefined
}

class Seats {
  readonly all: Seat[] = []
  private readonly weak = new WeakMap<object, Seat>()
  private readonly strong = new Map<unknown, Seat>()

  of(key: unknown): Seat | undefined {
    return canBeWeak(key) ? this.weak.get(key as object) : this.strong.get(key)
  }

  give(key: unknown): Seat {
    const seat: Seat = { picks: 0, token: undefined }
    this.all.push(seat)
    if (canBeWeak(key)) this.weak.set(key as object, seat)
    else this.strong.set(key, seat)
    return seat
  }
}

/** An entry comes or goes in one step, which no stack overflow or timeout can leave half done. */
export class Directory {
  private readonly entries = new WideMap<Ranked>()
  private seats: Seats | undefined = undefined
  /** The same, once a key recurs. Until then, asking for seats would slow a small map by a tenth. */
  private inUse: Seats | undefined = undefined
  private dice = 1

  get size(): number {
    return this.entries.size
  }

  values(): Iterable<Ranked> {
    return this.entries.values()
  }

  get(key: unknown): Ranked | undefined {
    const entry = this.entries.get(key)
    if (entry !== undefined || this.inUse === undefined) return entry
    const token = this.inUse.of(key)?.token
    return token && this.entries.get(token)
  }

  /** Its key is absent. */
  add(entry: Ranked): void {
    const seat = this.inUse?.of(entry.key)
    if (seat === undefined || seat.picks < PICKS) {
      this.entries.set(entry.key, entry)
    } else {
      seat.token = {}
      this.entries.set(seat.token, entry)
    }
  }

  /** Its key is present. */
  replace(entry: Ranked): void {
    const token = this.inUse?.of(entry.key)?.token
    this.entries.set(token !== undefined && this.entries.get(token) !== undefined ? token : entry.key, entry)
  }

  /** The key is present. */
  delete(key: unknown): void {
    if (!this.entries.delete(key)) {
      this.entries.delete(this.inUse?.of(key)?.token)
    } else if (this.isPicked() && this.size >= LEAST_SEATED) {
      this.seats ??= new Seats()
      const seat = this.seats.of(key) ?? this.seats.give(key)
      if (++seat.picks >= PICKS) this.inUse = this.seats
    }
    if (this.seats !== undefined && ENTRIES_PER_SEAT * this.seats.all.length > this.size) this.unseatAll()
  }

  private isPicked(): boolean {
    this.dice = (Math.imul(this.dice, 747_796_405) + 1) & 0x3fffffff
    return this.dice >> (30 - ODDS_BITS) === 0
  }

  /** Files every entry under its own key. If that is cut short `size` may be one too many, until it is done again. */
  unseatAll(): void {
    for (const { token } of this.seats?.all ?? []) {
      const entry = token && this.entries.get(token)
      if (entry === undefined) continue
      this.entries.set(entry.key, entry)
      this.entries.delete(token)
    }
    this.seats = this.inUse = undefined
  }
}
