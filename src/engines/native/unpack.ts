/** The inverse of pack.ts, for a sort key that only C has kept. It comes in a string of one code unit a byte. */
import { bytesToLatin1, fromUnits, writeBytes } from '../../keys/bytes.js'
import { BIGINT, BYTES, type Kind, type SortKey } from '../../keys/kind.js'
import {
  BIGINT_TAG,
  BYTES_TAG,
  DATE_TAG,
  type Element,
  NUMBER_TAG,
  STRING_TAG,
  Tagged,
  TUPLE_TAG,
  Tuple,
  tupleOf,
} from '../../keys/tuple.js'
import { bytes } from './exchange.js'
import { END, FAR, HUGE_NEGATIVE, NEGATIVE, NO_LENGTH, POSITIVE, TAG_SHIFT } from './pack.js'

const scalar = new DataView(new ArrayBuffer(8))
/** For a short string of units below 256, which most are. */
const narrow = new Uint8Array(256)

class Unpacker {
  constructor(
    private readonly packed: string,
    private at: number,
    private readonly end: number,
  ) {}

  private byte(): number {
    return this.packed.charCodeAt(this.at++)
  }

  private int32(): number {
    return (this.byte() << 24) | (this.byte() << 16) | (this.byte() << 8) | this.byte()
  }

  /** Whether a string or a tuple goes on. If not, passes its END. */
  private continues(): boolean {
    if (this.at < this.end && this.packed.charCodeAt(this.at) !== END) return true
    this.at++
    return false
  }

  private number(): number {
    const invert = this.packed.charCodeAt(this.at) < 0x80 ? 0xff : 0
    let high = 0
    let low = 0
    // `shift` is how far the lowest of a byte's seven bits lies from the double's lowest.
    for (let shift = 57, more = 1; more === 1; shift -= 7) {
      const byte = this.byte() ^ invert
      const bits = byte >> 1
      more = byte & 1
      if (shift >= 32) high |= bits << (shift - 32)
      else low |= shift >= 0 ? bits << shift : bits >> -shift
      if (shift === 29) high |= bits >> 3
    }
    scalar.setInt32(0, invert ? high : high & 0x7fffffff)
    scalar.setInt32(4, low)
    return scalar.getFloat64(0)
  }

  private numberElement(signedLength: number): number {
    if (Math.abs(signedLength) === FAR) return this.number()
    let code = signedLength >> 31
    for (let left = Math.abs(signedLength); left > 0; left--) code = (code << 8) | this.byte()
    return code & 1 ? this.number() : code >> 1
  }

  private unit(): number {
    let code = this.byte()
    if (code >= 0x80) {
      const wide = code >= 0xc0
      code = ((code & 0x3f) << 8) | this.byte()
      if (wide) code = (code << 8) | this.byte()
    }
    return code - 1
  }

  private string(): string {
    const { packed, at: start } = this
    let length = 0
    // ASCII first, which takes one byte a unit.
    for (let code = packed.charCodeAt(start); code !== END && code < 0x80 && length < narrow.length; ) {
      narrow[length++] = code - 1
      code = packed.charCodeAt(start + length)
    }
    this.at += length
    for (let all = 0; length < narrow.length && all < 256; length++) {
      if (!this.continues()) return bytesToLatin1(narrow, length)
      const unit = this.unit()
      narrow[length] = unit
      all |= unit
    }
    this.at = start
    const units: number[] = []
    while (this.continues()) units.push(this.unit())
    return fromUnits(units)
  }

  bigint(): bigint {
    const size = this.byte()
    if (size === NEGATIVE || size === POSITIVE) {
      scalar.setInt32(0, this.int32())
      scalar.setInt32(4, this.int32())
      return size === NEGATIVE ? scalar.getBigInt64(0) : scalar.getBigUint64(0)
    }
    const invert = size === HUGE_NEGATIVE ? -1 : 0
    let digits = '0x'
    for (let left = this.int32() ^ invert; left > 0; left--) {
      digits += ((this.byte() ^ invert) & 0xff).toString(16).padStart(2, '0')
    }
    return invert ? -BigInt(digits) : BigInt(digits)
  }

  /** The next element of a tuple, if it has one. */
  private element(): Element | undefined {
    if (!this.continues()) return undefined
    const head = this.byte()
    const tag = head >> TAG_SHIFT
    if (tag === NUMBER_TAG) return this.numberElement(head - (tag << TAG_SHIFT) - NO_LENGTH)
    if (tag === STRING_TAG) return this.string()
    if (tag === BIGINT_TAG) return this.bigint()
    if (tag === TUPLE_TAG) return this.tuple()
    return new Tagged(tag, tag === DATE_TAG ? this.number() : tag === BYTES_TAG ? this.string() : 0)
  }

  tuple(): Tuple {
    const first = this.element()
    const second = first === undefined ? undefined : this.element()
    let rest: Element[] | undefined
    while (second !== undefined) {
      const element = this.element()
      if (element === undefined) break
      rest ??= []
      rest.push(element)
    }
    return new Tuple(first, second, rest && tupleOf(rest))
  }
}

/** The key from position `start` up to `end`. `kind` is BYTES, BIGINT or TUPLE; a whole string is unpacked by the addon. */
export function unpack(kind: Kind, packed: string, start: number, end: number): SortKey {
  // A slice alone would keep all of `packed` alive, and be slow to compare.
  if (kind === BYTES) return bytesToLatin1(bytes, writeBytes(packed.slice(start, end), bytes, 0))
  const unpacker = new Unpacker(packed, start, end)
  return kind === BIGINT ? unpacker.bigint() : unpacker.tuple()
}
