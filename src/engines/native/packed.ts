import { writeBytes } from '../../keys/bytes.js'
import type { Direction } from '../place.js'
import { bytes, header, KIND, RESULT, TAILS } from './exchange.js'
import { type Handle, modeOf } from './handle.js'

/**
 * The keys of some neighbours in a window, as they lie in their run: the prefix that they share, and then the tail of each. A walk that
 * makes no keys keeps these, and unpacks one if a change comes.
 */
export class Packed {
  readonly count: number
  /** In a priority map, that of the members. */
  readonly kind: number
  /** A byte for each code unit: the prefix, the tails, and four bytes for where each of those starts and the last ends. */
  private readonly text: string

  /** Reads at least one and at most `most` keys, from the entry that has this index and slot. */
  constructor(
    core: Handle,
    private readonly first: number,
    slot: number,
    private readonly direction: Direction,
    most: number,
  ) {
    this.text = core.readKeys(slot, modeOf(direction) | TAILS, most) as string
    this.count = header[RESULT]
    this.kind = header[KIND]
  }

  has(i: number): boolean {
    return ((i - this.first) * this.direction) >>> 0 < this.count
  }

  /** Where tail number `at` starts. The first starts where the prefix ends. */
  private bound(at: number): number {
    const { text } = this
    const i = text.length - 4 * (this.count + 1 - at)
    return text.charCodeAt(i) | (text.charCodeAt(i + 1) << 8) | (text.charCodeAt(i + 2) << 16)
  }

  /** Puts a key back at the start of the exchange's `bytes`, and gives its length. */
  restore(i: number): number {
    const { text } = this
    const at = Math.abs(i - this.first)
    return writeBytes(
      text.slice(this.bound(at), this.bound(at + 1)),
      bytes,
      writeBytes(text.slice(0, this.bound(0)), bytes, 0),
    )
  }

  /** Orders a key of its own and one of `other`, without making either. */
  compare(i: number, other: Packed, j: number): number {
    const [ours, theirs] = [Math.abs(i - this.first), Math.abs(j - other.first)]
    const [prefix, otherPrefix] = [this.bound(0), other.bound(0)]
    const [shift, otherShift] = [this.bound(ours) - prefix, other.bound(theirs) - otherPrefix]
    const [length, otherLength] = [this.bound(ours + 1) - shift, other.bound(theirs + 1) - otherShift]
    for (let at = 0; at < length && at < otherLength; at++) {
      const byte = this.text.charCodeAt(at < prefix ? at : at + shift)
      const order = byte - other.text.charCodeAt(at < otherPrefix ? at : at + otherShift)
      if (order !== 0) return order
    }
    return length - otherLength
  }
}
