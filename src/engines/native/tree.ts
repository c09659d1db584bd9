import type { SortKey } from '../../keys/kind.js'
import { DESTROYED, type Health, SOUND, type Stats } from '../engine.js'
import { ALL, atLeastOne, type Direction, FORWARD, NEARBY, ONE_ENTRY, type Place, stand } from '../place.js'
import { FIRST, header, numbers, RESULT, slots, values, WINDOW } from './exchange.js'
import { type Handle, modeOf } from './handle.js'
import { copyRows, GROWTH, type KeyReader, type Source, Window } from './window.js'

/** A walk's first read is this short, unless its limit says how many it wants. */
const FIRST_READ = 16

export function slotOf({ stretch, index }: Place): number {
  return (stretch as Window).slotAt(index)
}

/** How many rows to read first. `ahead` and `far` are a Reader's hints. */
export function firstRead(ahead: number, far: SortKey | undefined): number {
  return Math.min(atLeastOne(ahead), ahead < ALL && far === undefined ? WINDOW : FIRST_READ)
}

/** What the two engines in C share: reading by position, a window at a time. */
export abstract class NativeTree implements Source {
  health: Health = SOUND
  size = 0
  overwrites = 0
  abstract readonly core: Handle
  abstract readonly keys: KeyReader
  abstract readonly values: Source['values']

  abstract distance(window: Window, i: number, sortKey: SortKey, isPast: boolean): number | undefined
  abstract clear(): void

  /** Call when `count` rows have been read. */
  protected warm(_count: number): void {
    // Only a table has cells on the heap.
  }

  /** The mode of a read. One entry comes with its key, which saves a call. */
  protected modeFor(direction: Direction, ahead: number): number {
    return ahead === ONE_ENTRY ? modeOf(direction) | this.keys.mode : modeOf(direction)
  }

  /** Puts the place on the one entry that was just read, if there is one. `text` is what the read returned. */
  protected acceptOne(place: Place, text: string | undefined): boolean {
    if (header[RESULT] === 0) return false
    const window = new Window(this, [slots[FIRST], numbers[FIRST], values[FIRST]], FORWARD, 1)
    if (this.keys.mode !== 0) window.alone = this.keys.alone(text)
    return stand(place, window, 0, 0, 1)
  }

  /** Puts the place on the first of the entries that were just read. With `hasBehind`, the one behind them is at hand too. */
  protected accept(place: Place, direction: Direction, wanted: number, hasBehind: boolean, spare?: number[]): boolean {
    const count = header[RESULT]
    if (count === 0) return false
    const length = count + +hasBehind
    const window = new Window(this, copyRows(FIRST - +hasBehind, length, direction, spare), direction, wanted)
    this.warm(count)
    return stand(place, window, direction === FORWARD ? +hasBehind : count - 1, 0, length)
  }

  /** How many keys to make first. A walk that may stop at once should not wait for many. */
  protected firstWanted(ahead: number, far: SortKey | undefined): number {
    return Math.min(ahead, ahead < ALL && far === undefined ? GROWTH * FIRST_READ : NEARBY)
  }

  seekRank(place: Place, rank: number, direction: Direction, ahead: number, far?: SortKey): boolean {
    const text = this.core.readAt(rank, this.modeFor(direction, ahead), firstRead(ahead, far))
    if (ahead === ONE_ENTRY) return this.acceptOne(place, text)
    return this.accept(place, direction, this.firstWanted(ahead, far), false)
  }

  onward(place: Place, direction: Direction, ahead: number): boolean {
    const { length, rows } = place.stretch as Window
    this.core.readAfter(slotOf(place), modeOf(direction), Math.min(ahead, WINDOW, GROWTH * length))
    return this.accept(place, direction, header[RESULT], false, rows)
  }

  rankOf(place: Place): number {
    return this.core.rankOf(slotOf(place))
  }

  destroy(): void {
    this.clear()
    this.core.destroy()
    this.health = DESTROYED
  }

  stats(): Stats {
    return this.core.stats()
  }

  verify(): string | undefined {
    return this.core.stats().size === this.size ? this.core.verify() : "the size differs from the C tree's"
  }
}
