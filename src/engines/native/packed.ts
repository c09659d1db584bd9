import { writeBytes } from '../../keys/bytes.js'
import { type Direction, FORWARD } from '../place.js'
import { bytes, header, IS_WIDE, marks, PREFIX, TAILS } from './exchange.js'
import { type Handle, modeOf } from './handle.js'
import { makeText } from './unpack.js'

/**
 * The keys of some neighbours in a window, as they lie in their run: the prefix that they share, and then the tail of each. A walk that
 * makes no keys keeps these, and unpacks one if a change comes.
 */
export class Packed {
  /** The least index in the window that it has. */
  readonly start: number
  /** A byte for each code unit. */
  private readonly text: string
  /** Where each tail starts, in the order in which they were read, and then where the last ends. */
  private readonly bounds: number[]

  /** Reads at least one and at most `most` keys, from the entry that has this index and slot. */
  constructor(
    core: Handle,
    private readonly first: number,
    slot: number,
    direction: Direction,
    most: number,
  ) {
    const count = core.readKeys(slot, modeOf(direction) | TAILS, most)
    const bounds = new Array<number>(count + 1)
    bounds[0] = header[PREFIX]
    for (let i = 0; i < count; i++) bounds[i + 1] = marks[i]
    this.bounds = bounds
    this.text = makeText(0, bounds[count])
    this.start = direction === FORWARD ? first : first + 1 - count
  }

  has(i: number): boolean {
    return (i - this.start) >>> 0 < this.bounds.length - 1
  }

  /** Puts a key back at the start of the exchange's `bytes`, and gives its length. */
  restore(i: number): number {
    const { text, bounds } = this
    const at = Math.abs(i - this.first)
    header[IS_WIDE] = 0
    return writeBytes(text.slice(bounds[at], bounds[at + 1]), bytes, writeBytes(text.slice(0, bounds[0]), bytes, 0))
  }

  /** Orders a key of its own and one of `other`, without making either. */
  compare(i: number, other: Packed, j: number): number {
    const [ours, theirs] = [Math.abs(i - this.first), Math.abs(j - other.first)]
    const [prefix, otherPrefix] = [this.bounds[0], other.bounds[0]]
    const [shift, otherShift] = [this.bounds[ours] - prefix, other.bounds[theirs] - otherPrefix]
    const [length, otherLength] = [this.bounds[ours + 1] - shift, other.bounds[theirs + 1] - otherShift]
    for (let at = 0; at < length && at < otherLength; at++) {
      const byte = this.text.charCodeAt(at < prefix ? at : at + shift)
      const order = byte - other.text.charCodeAt(at < otherPrefix ? at : at + otherShift)
      if (order !== 0) return order
    }
    return length - otherLength
  }
}
