/** The inverse of pack.ts: from the keys or strings that C has left in the exchange, straight to what the user gets. */
import { fromUnits, newBytes } from '../../keys/bytes.js'
import { type Form, isMarked, untag } from '../../keys/copy.js'
import { BIGINT, BYTES, type Kind, type SortKey, STRING, TUPLE } from '../../keys/kind.js'
import { captureSimple, toSortKey } from '../../keys/sort-key.js'
import { BIGINT_TAG, BYTES_TAG, DATE_TAG, NUMBER_TAG, STRING_TAG, TUPLE_TAG } from '../../keys/tuple.js'
import { loaded } from './addon.js'
import { bytes, byteView, COUNT, FROM, header, IS_WIDE } from './exchange.js'
import { END, ESCAPE, FAR, MANY_LIMBS, NO_LENGTH, NO_LIMBS, TAG_SHIFT } from './pack.js'

/** Strings are cut from pieces of this many bytes, since each may keep its piece alive. That is 3 times as fast as making each in C. */
const PIECE = 512

const scalar = new DataView(new ArrayBuffer(8))

export function makeText(start: number, end: number): string {
  header[FROM] = start
  header[COUNT] = end - start
  return loaded.addon.makeText()
}

/** The high seven bits of four bytes of a packed number, of which only the first `count` are its own. */
function septetsAt(at: number, count: number, invert: number): number {
  if (count <= 0) return 0
  const word = (byteView.getInt32(at) ^ invert) & (count >= 4 ? -1 : ~(-1 >>> (8 * count)))
  return ((word >>> 4) & 0xfe00000) | ((word >>> 3) & 0x1fc000) | ((word >>> 2) & 0x3f80) | ((word >>> 1) & 0x7f)
}

function unpackLimbs(at: number, count: number): bigint {
  if (count === 1) return byteView.getBigUint64(at)
  if (count === 2) return (byteView.getBigUint64(at) << 64n) | byteView.getBigUint64(at + 8)
  const low = count >> 1
  return (unpackLimbs(at, count - low) << BigInt(64 * low)) | unpackLimbs(at + 8 * (count - low), low)
}

/** It reads in ascending order of position, and nothing else may use the exchange meanwhile. */
export class Unpacker {
  private piece = ''
  private pieceStart = 0
  private pieceEnd = 0
  // Within a key.
  private at = 0
  private end = 0
  private form: Form = ''
  private position = 0

  /** No piece goes beyond `limit`. With 0, each string is made by itself. */
  constructor(private readonly limit: number) {}

  text(start: number, end: number): string {
    if (end > this.pieceEnd) {
      this.pieceStart = start
      this.pieceEnd = Math.max(end, Math.min(this.limit, start + (PIECE >> header[IS_WIDE])))
      this.piece = makeText(start, this.pieceEnd)
    }
    return this.piece.slice(start - this.pieceStart, end - this.pieceStart)
  }

  /** A string was read with AS_STRING. */
  key(kind: Kind, start: number, end: number, form: Form): unknown {
    if (kind === STRING) return this.text(start, end)
    if (kind === BYTES) return this.bytes(start, end, isMarked(form, 0))
    this.at = start
    if (kind === BIGINT) return this.bigint()
    this.end = end
    this.form = form
    this.position = 0
    return this.tuple()
  }

  /** Of a key that lies alone in `bytes`, as it was packed. */
  sortKey(kind: Kind, end: number): SortKey {
    header[IS_WIDE] = 0
    this.end = end
    if (kind === STRING && bytes.subarray(0, end).some((byte) => byte >= 0x80)) return this.units(false)
    if (kind === STRING || kind === BYTES) return makeText(0, end)
    const key = this.key(kind, 0, end, '')
    return kind === TUPLE ? (captureSimple(key as unknown[]) ?? toSortKey(key, TUPLE, false)) : (key as bigint)
  }

  private bytes(start: number, end: number, asBuffer: boolean): Uint8Array {
    const array = newBytes(end - start, asBuffer)
    if (end - start > 64) array.set(bytes.subarray(start, end))
    else for (let i = 0; i < end - start; i++) array[i] = bytes[(start + i) | 0]
    return array
  }

  private bigint(): bigint {
    let signed = bytes[this.at++] - NO_LIMBS
    if (Math.abs(signed) === MANY_LIMBS) {
      signed = byteView.getInt32(this.at)
      this.at += 4
    }
    const limbs = unpackLimbs(this.at, Math.abs(signed))
    this.at += 8 * Math.abs(signed)
    return signed > 0 ? limbs : limbs - (1n << BigInt(-64 * signed))
  }

  private number(): number {
    const { at } = this
    const invert = bytes[at] < 0x80 ? -1 : 0
    let length = 1
    while ((bytes[at + length - 1] ^ invert) & 1) length++
    this.at = at + length
    const middle = septetsAt(at + 4, length - 4, invert)
    const high = (septetsAt(at, length, invert) << 4) | (middle >>> 24)
    scalar.setInt32(0, invert ? high : high & 0x7fffffff)
    scalar.setInt32(4, (middle << 8) | (septetsAt(at + 8, length - 8, invert) >>> 20))
    return scalar.getFloat64(0)
  }

  private numberElement(signedLength: number): number {
    const length = Math.abs(signedLength)
    if (length === FAR) return this.number()
    let code = signedLength >> 31
    for (let left = length; left > 0; left--) code = (code << 8) | bytes[this.at++]
    return code & 1 ? this.number() : code >> 1
  }

  /** A string inside a tuple. */
  private string(): string {
    const start = this.at
    let at = start
    while ((bytes[at] - 1) >>> 0 < 0x7f) at++
    if (!this.endsAt(at)) return this.units(true)
    this.at = at + 1
    return this.text(start, at)
  }

  private endsAt(at: number): boolean {
    return bytes[at] === END && (at + 1 === this.end || bytes[at + 1] !== ESCAPE)
  }

  /** Any string, unit by unit: up to its END, or else all of the key. */
  private units(isEnded: boolean): string {
    const units: number[] = []
    let { at } = this
    while (at < this.end && !(isEnded && this.endsAt(at))) {
      const first = bytes[at]
      units.push(first < 0x80 ? first : first < 0xc0 ? byteView.getUint16(at) & 0x3fff : byteView.getUint16(at + 1))
      at += first < 0x80 ? 1 + +(isEnded && first === 0) : first < 0xc0 ? 2 : 3
    }
    this.at = at + 1
    return fromUnits(units)
  }

  /** Whether the tuple goes on. If not, passes its END. */
  private continues(): boolean {
    if (this.at < this.end && bytes[this.at] !== END) return true
    this.at++
    return false
  }

  private element(): unknown {
    const head = bytes[this.at++]
    const tag = head >> TAG_SHIFT
    if (tag === TUPLE_TAG) return this.tuple()
    const marked = isMarked(this.form, this.position++)
    if (tag === NUMBER_TAG) {
      const number = this.numberElement(head - (tag << TAG_SHIFT) - NO_LENGTH)
      return marked ? -0 : number
    }
    if (tag === STRING_TAG) return this.string()
    if (tag === BIGINT_TAG) return this.bigint()
    return untag(tag, tag === DATE_TAG ? this.number() : tag === BYTES_TAG ? this.string() : 0, marked)
  }

  /** Literals for the short ones take less memory, and are 1.5 times as fast. */
  private tuple(): unknown[] {
    if (!this.continues()) return []
    const first = this.element()
    if (!this.continues()) return [first]
    const second = this.element()
    if (!this.continues()) return [first, second]
    const elements = [first, second, this.element()]
    while (this.continues()) elements.push(this.element())
    return elements
  }
}
