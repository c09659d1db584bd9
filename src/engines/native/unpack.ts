/** The inverse of pack.ts, for a sort key that only C has kept. */
import { bytesToText, fromUnits } from '../../keys/bytes.js'
import { BIGINT, BYTES, type Kind, type SortKey, STRING } from '../../keys/kind.js'
import {
  BIGINT_TAG,
  BYTES_TAG,
  DATE_TAG,
  type Element,
  NUMBER_TAG,
  STRING_TAG,
  Tagged,
  TUPLE_TAG,
  type Tuple,
} from '../../keys/tuple.js'
import { bytes, byteView } from './exchange.js'
import { END, HUGE_NEGATIVE, NEGATIVE, POSITIVE } from './pack.js'

const scalar = new DataView(new ArrayBuffer(8))
/** For a short string of units below 256, which most are. */
const narrow = new Uint8Array(256)

/** Reads the exchange's `bytes` from the start. */
class Unpacker {
  private at = 0

  constructor(private readonly length: number) {}

  /** Whether a string or a tuple goes on. If not, passes its END. */
  private continues(): boolean {
    if (this.at < this.length && bytes[this.at] !== END) return true
    this.at++
    return false
  }

  number(): number {
    const invert = bytes[this.at] < 0x80 ? 0xff : 0
    let high = 0
    let low = 0
    // `shift` is how far the lowest of a byte's seven bits lies from the double's lowest.
    for (let shift = 57, more = 1; more === 1; shift -= 7) {
      const byte = bytes[this.at++] ^ invert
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

  private unit(): number {
    let code = bytes[this.at++]
    if (code >= 0x80) {
      const wide = code >= 0xc0
      code = ((code & 0x3f) << 8) | bytes[this.at++]
      if (wide) code = (code << 8) | bytes[this.at++]
    }
    return code - 1
  }

  text(): string {
    const start = this.at
    for (let length = 0, all = 0; length < narrow.length && all < 256; length++) {
      if (!this.continues()) return bytesToText(narrow, length)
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
    const { at } = this
    if (bytes[at] === NEGATIVE || bytes[at] === POSITIVE) {
      this.at += 9
      return bytes[at] === NEGATIVE ? byteView.getBigInt64(at + 1) : byteView.getBigUint64(at + 1)
    }
    const invert = bytes[at] === HUGE_NEGATIVE ? -1 : 0
    this.at += 5 + (byteView.getInt32(at + 1) ^ invert)
    let digits = '0x'
    for (let i = at + 5; i < this.at; i++) digits += ((bytes[i] ^ invert) & 0xff).toString(16).padStart(2, '0')
    return invert ? -BigInt(digits) : BigInt(digits)
  }

  private element(): Element {
    const tag = bytes[this.at++]
    if (tag === NUMBER_TAG) return this.number()
    if (tag === STRING_TAG) return this.text()
    if (tag === BIGINT_TAG) return this.bigint()
    if (tag === TUPLE_TAG) return this.tuple()
    return new Tagged(tag, tag === DATE_TAG ? this.number() : tag === BYTES_TAG ? this.text() : 0)
  }

  tuple(): Tuple {
    const tuple: Element[] = []
    while (this.continues()) tuple.push(this.element())
    return tuple
  }
}

/** `kind` is STRING, BYTES, BIGINT or TUPLE. */
export function unpack(kind: Kind, length: number): SortKey {
  if (kind === BYTES) return bytesToText(bytes, length)
  const unpacker = new Unpacker(length)
  if (kind === STRING) return unpacker.text()
  return kind === BIGINT ? unpacker.bigint() : unpacker.tuple()
}
