/**
 * A node of the tree, and the entries in it: parallel arrays in key order, in use from `start` up to `end`.
 *
 * Room on both sides lets a change shift whichever side is shorter, and makes either end as cheap as the other.
 * Elements that are not in use hold nothing.
 */
import type { SortKey } from '../../keys/kind.js'
import { type Projection, positionOf } from '../../keys/projection.js'
import type { Bookmark, Stretch } from '../place.js'
import { clearReferences, moveNumbers, moveReferences } from './arrays.js'

// The room of a run. The only run of a small tree starts with the least, and doubles.
export const FIRST_ROOM = 8
export const MOST_ROOM = 64

// Slices of these have no holes. V8 keeps numbers as small integers, which are the quickest to search, until one is not.
// An array of their own is 1.4 times as fast for `set` of timestamps, and 1.15 to 1.25 for integers.
const BLANK_NUMBERS = [0]
const BLANK_REFERENCES: unknown[] = [undefined]
while (BLANK_NUMBERS.length < MOST_ROOM) {
  BLANK_NUMBERS.push(0)
  BLANK_REFERENCES.push(undefined)
}

// Literals for the first run, which is all that most maps have. They are 1.13 times as fast for a map of 8.

function blankNumbers(room: number): number[] {
  return room === FIRST_ROOM ? [0, 0, 0, 0, 0, 0, 0, 0] : BLANK_NUMBERS.slice(0, room)
}

function blank(room: number): SortKey[] {
  return (
    room === FIRST_ROOM
      ? [undefined, undefined, undefined, undefined, undefined, undefined, undefined, undefined]
      : BLANK_REFERENCES.slice(0, room)
  ) as SortKey[]
}

export class Run implements Stretch {
  /** The first sort key, where a descent can read it without reaching for the array. */
  low: SortKey | undefined = undefined
  left: Run | undefined = undefined
  right: Run | undefined = undefined
  start = 0
  end = 0
  /** The sort keys are in one of these two. */
  numbers: number[] | undefined
  sortKeys: SortKey[] | undefined
  values: unknown[] | undefined
  /** Only where they differ from the sort keys. */
  keys: unknown[] | undefined
  parent: Run | undefined = undefined
  /** The entries in the left subtree. */
  before = 0
  height = 1
  previous: Run | undefined = undefined
  next: Run | undefined = undefined
  readonly projection: Projection | undefined

  constructor(isNumeric: boolean, hasKeys: boolean, hasValues: boolean, room: number, projection?: Projection) {
    this.projection = projection
    this.numbers = isNumeric ? blankNumbers(room) : undefined
    this.sortKeys = isNumeric ? undefined : blank(room)
    this.values = hasValues ? blank(room) : undefined
    this.keys = hasKeys ? blank(room) : undefined
  }

  get length(): number {
    return this.end - this.start
  }

  get room(): number {
    return this.numbers !== undefined ? this.numbers.length : (this.sortKeys as SortKey[]).length
  }

  /** An empty, unlinked run for the same layout, whose entries will begin at `start`. */
  sibling(room: number, start: number): Run {
    const { numbers, keys, values, projection } = this
    const run = new Run(numbers !== undefined, keys !== undefined, values !== undefined, room, projection)
    run.start = run.end = start
    return run
  }

  sortKeyAt(i: number): SortKey {
    return this.numbers !== undefined ? this.numbers[i] : (this.sortKeys as SortKey[])[i]
  }

  storedAt(i: number): unknown {
    return this.keys?.[i]
  }

  keyAt(i: number): unknown {
    if (this.projection !== undefined) return this.projection.keyOf(this.sortKeyAt(i), this.storedAt(i))
    return this.keys !== undefined ? this.keys[i] : this.sortKeyAt(i)
  }

  valueAt(i: number): unknown {
    return this.values !== undefined ? this.values[i] : this.projection?.valueIn?.(this.sortKeyAt(i))
  }

  bookmark(mark: Bookmark, i: number): void {
    if (this.numbers !== undefined) mark.number = this.numbers[i]
    else mark.anchor = positionOf(this.projection, (this.sortKeys as SortKey[])[i])
  }

  bookmarked(mark: Bookmark): SortKey {
    return mark.anchor === undefined ? mark.number : mark.anchor
  }

  entryAt(i: number): unknown {
    const key = this.keyAt(i)
    return this.values === undefined && this.projection?.valueIn === undefined ? key : [key, this.valueAt(i)]
  }

  setKey(i: number, sortKey: SortKey, key: unknown): void {
    if (this.numbers !== undefined)
      this.numbers[i] = (sortKey as number) + 0 // Turns -0 into 0.
    else (this.sortKeys as SortKey[])[i] = sortKey
    if (this.keys !== undefined) this.keys[i] = key
  }

  setEntry(i: number, sortKey: SortKey, key: unknown, value: unknown): void {
    this.setKey(i, sortKey, key)
    if (this.values !== undefined) this.values[i] = value
  }

  /** Copies `count` entries to `target`, which may be this run. */
  copyTo(target: Run, from: number, to: number, count: number): void {
    if (this.numbers !== undefined) moveNumbers(this.numbers, from, target.numbers as number[], to, count)
    else moveReferences(this.sortKeys as SortKey[], from, target.sortKeys as SortKey[], to, count)
    if (this.values !== undefined) moveReferences(this.values, from, target.values as unknown[], to, count)
    if (this.keys !== undefined) moveReferences(this.keys, from, target.keys as unknown[], to, count)
  }

  /** Lets go of what the elements from `from` up to `to` hold. */
  vacate(from: number, to: number): void {
    if (this.sortKeys !== undefined) clearReferences(this.sortKeys, from, to)
    if (this.values !== undefined) clearReferences(this.values, from, to)
    if (this.keys !== undefined) clearReferences(this.keys, from, to)
  }

  /** Moves the entries so that they begin at `start`. */
  slide(start: number): void {
    const end = start + this.length
    this.copyTo(this, this.start, start, this.length)
    if (start < this.start) this.vacate(Math.max(end, this.start), this.end)
    else this.vacate(this.start, Math.min(start, this.end))
    this.start = start
    this.end = end
  }

  /** Doubles the room, and moves the entries so that they begin at `start`. */
  widen(start: number): void {
    const wider = this.sibling(2 * this.room, start)
    this.copyTo(wider, this.start, start, this.length)
    this.numbers = wider.numbers
    this.sortKeys = wider.sortKeys
    this.values = wider.values
    this.keys = wider.keys
    this.end = start + this.length
    this.start = start
  }

  /**
   * Moves each entry from `from` on by one `step`, over the one at `to`, and puts a new one at `from`. Taking all the
   * arrays in one loop, in either direction, leaves the processor one branch to guess. It is about 1.1 times as fast for an order book of 1,000.
   */
  private ripple(from: number, to: number, step: number, sortKey: SortKey, key: unknown, value: unknown): void {
    const { numbers, values, keys } = this
    const sortKeys = this.sortKeys as SortKey[]
    for (let i = to; i !== from; ) {
      const j = (i - step) | 0
      if (numbers !== undefined) numbers[i] = numbers[j]
      else sortKeys[i] = sortKeys[j]
      if (values !== undefined) values[i] = values[j]
      if (keys !== undefined) keys[i] = keys[j]
      i = j
    }
    this.setEntry(from, sortKey, key, value)
  }

  /** Inserts an entry before the one at `gap`, and returns its index. There is room. */
  insert(gap: number, sortKey: SortKey, key: unknown, value: unknown): number {
    const { start, end } = this
    // 1 if the entries before the gap move down, and 0 if those after it move up.
    const down = +(start > 0) & (+(gap - start < end - gap) | +(end === this.room))
    this.ripple(gap - down, end - ((end - start + 1) & (0 - down)), 1 - 2 * down, sortKey, key, value)
    this.start = start - down
    this.end = end + 1 - down
    if (gap === start) this.low = sortKey
    return gap - down
  }

  /** `close` for one entry. */
  remove(index: number): void {
    const { start, end } = this
    // 1 if the entries before it move up, and 0 if those after it move down.
    const up = +(index - start < end - index)
    this.ripple(end - 1 - ((end - 1 - start) & (0 - up)), index, 2 * up - 1, 0, undefined, undefined)
    this.start = start + up
    this.end = end - 1 + up
    if (index === start) this.refreshLow()
  }

  /** Removes `count` entries from `index` on. */
  close(index: number, count: number): void {
    const { start, end } = this
    const after = end - index - count
    if (index - start <= after) {
      if (index > start) this.copyTo(this, start, start + count, index - start)
      this.vacate(start, start + count)
      this.start = start + count
    } else {
      if (after > 0) this.copyTo(this, index + count, index, after)
      this.vacate(end - count, end)
      this.end = end - count
    }
    if (index === start) this.refreshLow()
  }

  refreshLow(): void {
    this.low = this.start < this.end ? this.sortKeyAt(this.start) : undefined
  }

  /** Lets go of everything, for a place may go on holding a run that has left its tree. */
  retire(): void {
    this.low = this.left = this.right = this.parent = this.previous = this.next = undefined
    this.numbers = this.sortKeys = this.values = this.keys = undefined
  }
}
