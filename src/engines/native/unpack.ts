/**
 * The inverse of pack.ts: from the keys or strings that C has left in the exchange, straight to what the user gets. They are read
 * in ascending order of position, after `beginBatch`.
 */
import { fromUnits, newBytes } from '../../keys/bytes.js'
import { type Form, isMarked, untag } from '../../keys/copy.js'
import { BIGINT, BYTES, type Kind, type SortKey, STRING, TUPLE } from '../../keys/kind.js'
import { captureSimple, toSortKey } from '../../keys/sort-key.js'
import { BIGINT_TAG, BYTES_TAG, DATE_TAG, NUMBER_TAG, STRING_TAG, TUPLE_TAG } from '../../keys/tuple.js'
import { loaded } from './addon.js'
import { bytes, byteView, COUNT, FROM, header, IS_WIDE } from './exchange.js'
import {
  asFloat,
  asLimb,
  END,
  ESCAPE,
  FAR,
  HIGH,
  halves,
  LOW,
  MANY_LIMBS,
  NO_LENGTH,
  NO_LIMBS,
  TAG_SHIFT,
} from './pack.js'

/** Strings are cut from pieces of this many bytes, since each may keep its piece alive. That is twice as fast as making each in C. */
const PIECE = 512

const piece = { text: '', start: 0, end: 0, limit: 0 }
/** Where it is in a key: at which byte, and at which element of its form. */
const key = { at: 0, end: 0, form: '', position: 0 }

/** The batch ends at `limit`. With 0, each string is made by itself. */
export function beginBatch(limit: number): void {
  piece.end = -1
  piece.limit = limit
}

function makeText(start: number, end: number): string {
  header[FROM] = start
  header[COUNT] = end - start
  return loaded.addon.makeText()
}

export function unpackText(start: number, end: number): string {
  if (end > piece.end) {
    const reach = Math.min(piece.limit, start + (PIECE >> header[IS_WIDE]))
    if (reach <= end) return makeText(start, end)
    piece.text = makeText(start, reach)
    piece.start = start
    piece.end = reach
  }
  return piece.text.slice(start - piece.start, end - piece.start)
}

function unpackBytes(start: number, length: number, asBuffer: boolean): Uint8Array {
  const array = newBytes(length, asBuffer)
  if (length > 64) array.set(bytes.subarray(start, start + length))
  else for (let i = 0; i < length; i++) array[i] = bytes[(start + i) | 0]
  return array
}

function limbAt(at: number): bigint {
  halves[HIGH] = byteView.getInt32(at)
  halves[LOW] = byteView.getInt32(at + 4)
  return asLimb[0]
}

function limbsAt(at: number, count: number): bigint {
  if (count <= 2) return count === 1 ? limbAt(at) : (limbAt(at) << 64n) | limbAt(at + 8)
  const low = count >> 1
  return (limbsAt(at, count - low) << BigInt(64 * low)) | limbsAt(at + 8 * (count - low), low)
}

function unpackBigInt(at: number): bigint {
  const isLong = Math.abs(bytes[at] - NO_LIMBS) === MANY_LIMBS
  const signed = isLong ? byteView.getInt32(at + 1) : bytes[at] - NO_LIMBS
  const start = at + (isLong ? 5 : 1)
  key.at = start + 8 * Math.abs(signed)
  return signed > 0 ? limbsAt(start, signed) : limbsAt(start, -signed) - (1n << BigInt(-64 * signed))
}

/** The high seven bits of four bytes of a packed number, of which only the first `count` are its own. */
function septetsAt(at: number, count: number, invert: number): number {
  if (count <= 0) return 0
  const word = (byteView.getInt32(at) ^ invert) & (count >= 4 ? -1 : ~(-1 >>> (8 * count)))
  return ((word >>> 4) & 0xfe00000) | ((word >>> 3) & 0x1fc000) | ((word >>> 2) & 0x3f80) | ((word >>> 1) & 0x7f)
}

function unpackNumber(at: number): number {
  const invert = bytes[at] < 0x80 ? -1 : 0
  let length = 1
  while ((bytes[at + length - 1] ^ invert) & 1) length++
  key.at = at + length
  const middle = septetsAt(at + 4, length - 4, invert)
  const high = (septetsAt(at, length, invert) << 4) | (middle >>> 24)
  halves[HIGH] = invert ? high : high & 0x7fffffff
  halves[LOW] = (middle << 8) | (septetsAt(at + 8, length - 8, invert) >>> 20)
  return asFloat[0]
}

function unpackNumberElement(at: number, signedLength: number): number {
  const length = Math.abs(signedLength)
  if (length === FAR) return unpackNumber(at)
  let code = signedLength >> 31
  for (let i = 0; i < length; i++) code = (code << 8) | bytes[at + i]
  key.at = at + length
  return code & 1 ? unpackNumber(at + length) : code >> 1
}

function isEnd(at: number): boolean {
  return bytes[at] === END && (at + 1 === key.end || bytes[at + 1] !== ESCAPE)
}

/** Any string, unit by unit: up to its END, or else all of the key. */
function unpackUnits(start: number, isEnded: boolean): string {
  const units: number[] = []
  let at = start
  while (at < key.end && !(isEnded && isEnd(at))) {
    const first = bytes[at]
    units.push(first < 0x80 ? first : first < 0xc0 ? byteView.getUint16(at) & 0x3fff : byteView.getUint16(at + 1))
    at += first < 0x80 ? 1 + +(isEnded && first === 0) : first < 0xc0 ? 2 : 3
  }
  key.at = at + 1
  return fromUnits(units)
}

function unpackEndedString(start: number): string {
  let at = start
  // Four bytes at a time, up to one that is 0 or not ASCII.
  for (
    let word = byteView.getInt32(at);
    ((word | (word - 0x01010101)) & 0x80808080) === 0;
    word = byteView.getInt32(at)
  )
    at += 4
  while ((bytes[at] - 1) >>> 0 < 0x7f) at++
  if (!isEnd(at)) return unpackUnits(start, true)
  key.at = at + 1
  return unpackText(start, at)
}

function unpackElement(): unknown {
  const at = key.at + 1
  const head = bytes[at - 1]
  const tag = head >> TAG_SHIFT
  key.at = at
  if (tag === TUPLE_TAG) return unpackTuple()
  const marked = isMarked(key.form, key.position++)
  if (tag === NUMBER_TAG) {
    const number = unpackNumberElement(at, head - (tag << TAG_SHIFT) - NO_LENGTH)
    return marked ? -0 : number
  }
  if (tag === STRING_TAG) return unpackEndedString(at)
  if (tag === BIGINT_TAG) return unpackBigInt(at)
  return untag(tag, tag === DATE_TAG ? unpackNumber(at) : tag === BYTES_TAG ? unpackEndedString(at) : 0, marked)
}

/** Whether the tuple goes on. If not, passes its END. */
function continues(): boolean {
  if (key.at < key.end && bytes[key.at] !== END) return true
  key.at++
  return false
}

/** Literals for the short ones take less memory. */
function unpackTuple(): unknown[] {
  if (!continues()) return []
  const first = unpackElement()
  if (!continues()) return [first]
  const second = unpackElement()
  if (!continues()) return [first, second]
  const elements = [first, second, unpackElement()]
  while (continues()) elements.push(unpackElement())
  return elements
}

/** A string was read with AS_STRING. */
export function unpackKey(kind: Kind, start: number, end: number, form: Form): unknown {
  if (kind === STRING) return unpackText(start, end)
  if (kind === BYTES) return unpackBytes(start, end - start, isMarked(form, 0))
  if (kind === BIGINT) return unpackBigInt(start)
  key.at = start
  key.end = end
  key.form = form
  key.position = 0
  return unpackTuple()
}

/** Of a key that lies alone in `bytes`, as it was packed. */
export function unpackSortKey(kind: Kind, end: number): SortKey {
  beginBatch(0)
  header[IS_WIDE] = 0
  key.end = end
  if (kind === STRING && bytes.subarray(0, end).some((byte) => byte >= 0x80)) return unpackUnits(0, false)
  if (kind === STRING || kind === BYTES) return makeText(0, end)
  const made = unpackKey(kind, 0, end, '')
  return kind === TUPLE ? (captureSimple(made as unknown[]) ?? toSortKey(made, TUPLE, false)) : (made as bigint)
}
