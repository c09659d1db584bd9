/**
 * Sort keys as byte strings that order, byte by byte, as the keys do. Each function writes to the exchange's `bytes`
 * from position `at` and returns where it stopped. The encoding lives only in memory.
 */
import { writeBytes } from '../../keys/bytes.js'
import { BIGINT, BYTES, type Kind, type SortKey } from '../../keys/kind.js'
import { lengthOfMagnitude } from '../../keys/size.js'
import {
  BYTES_TAG,
  DATE_TAG,
  type Element,
  NUMBER_TAG,
  STRING_TAG,
  Tagged,
  type Tuple,
  tagOf,
} from '../../keys/tuple.js'
import { bytes, byteView } from './exchange.js'

/** Ends a string, a byte array or an array inside a tuple, and is less than anything that could continue it. */
export const END = 0

const scalar = new ArrayBuffer(8)
export const asFloat = new Float64Array(scalar)
/** V8 compiles these inline, and not a DataView's methods for bigints. */
export const asLimb = new BigUint64Array(scalar)
export const halves = new Int32Array(scalar)
asLimb[0] = 1n
export const LOW = halves[0] === 1 ? 0 : 1
export const HIGH = 1 - LOW

/**
 * One to ten bytes: the double's bits seven at a time, without its trailing zeros, each byte's low bit saying whether
 * another follows.
 */
function packNumber(value: number, at: number): number {
  asFloat[0] = value + 0 // Turns -0 into 0.
  const invert = halves[HIGH] >> 31
  let high = halves[HIGH] | (1 << 31)
  let low = halves[LOW]
  let end = at
  let more: number
  do {
    const bits = (high >>> 25) << 1
    high = (high << 7) | (low >>> 25)
    low <<= 7
    more = +((high | low) !== 0)
    bytes[end++] = (bits | more) ^ invert
  } while (more === 1)
  return end
}

/** An element's first byte has its tag above this many bits, in which a number says how it goes on. */
export const TAG_SHIFT = 4
/** Those bits are this plus the length of a number's whole part, or less it if that is negative. */
export const NO_LENGTH = 8
/** As that length: the number is too far from 0 to have one. */
export const FAR = 5

/**
 * Most numbers in tuples are small and whole. So first comes the whole part in as few bytes as it needs, with a last bit
 * that says whether the double follows. Short keys fit in the word that C searches, and spare it two waits for memory. That is about 1.1 times as fast.
 */
function packNumberElement(value: number, at: number): number {
  if (!(Math.abs(value) < 2 ** 30)) {
    bytes[at] = (NUMBER_TAG << TAG_SHIFT) + NO_LENGTH + (value < 0 ? -FAR : FAR)
    return packNumber(value, at + 1)
  }
  const whole = Math.floor(value) | 0
  const code = (whole << 1) | +(whole !== value)
  const length = (39 - Math.clz32((code ^ (code >> 31)) | 1)) >> 3
  bytes[at] = (NUMBER_TAG << TAG_SHIFT) + NO_LENGTH + (code < 0 ? -length : length)
  byteView.setInt32(at + 1, code << (32 - 8 * length))
  return whole === value ? at + 1 + length : packNumber(value, at + 1 + length)
}

/** Follows a zero byte that stands for itself. No element starts with it. */
export const ESCAPE = 0xff

/** One to three bytes for a code unit. PackUnits in the addon must agree. */
function packUnit(unit: number, at: number): number {
  let end = at
  if (unit >= 0x4000) {
    bytes[end++] = 0xc0
    bytes[end++] = unit >> 8
  } else {
    bytes[end] = 0x80 | (unit >> 8)
    end += +(unit >= 0x80) // A branch would be guessed wrong for half of a hash's bytes.
  }
  bytes[end] = unit
  return end + 1
}

/** ASCII stays as it is, so that it can be cut from a string of the packed bytes. */
function packEndedString(text: string, at: number): number {
  const { length } = text
  let all = 0
  for (let i = 0; i < length; i++) {
    const unit = text.charCodeAt(i)
    bytes[(at + i) | 0] = unit
    all |= unit | (unit - 1)
  }
  const end = all >>> 7 === 0 ? at + length : packWideString(text, at)
  bytes[end] = END
  return end + 1
}

function packWideString(text: string, at: number): number {
  let end = at
  for (let i = 0; i < text.length; i++) {
    end = packUnit(text.charCodeAt(i), end)
    if (text.charCodeAt(i) === 0) bytes[end++] = ESCAPE
  }
  return end
}

/**
 * A bigint is as few limbs of 64 bits as it needs, in two's complement and without its sign. Before them comes this plus their
 * number, or less that if it is negative. From MANY_LIMBS on, the number follows in four bytes.
 */
export const NO_LIMBS = 0x80
export const MANY_LIMBS = 0x7f

function packLimb(value: bigint, at: number): void {
  asLimb[0] = value
  byteView.setInt32(at, halves[HIGH])
  byteView.setInt32(at + 4, halves[LOW])
}

/** By halves, so that a long one takes no quadratic time. */
function packLimbs(value: bigint, at: number, count: number): void {
  const low = count >> 1
  if (count > 2) {
    packLimbs(value >> BigInt(64 * low), at, count - low)
    packLimbs(BigInt.asUintN(64 * low, value), at + 8 * (count - low), low)
    return
  }
  if (count === 2) packLimb(value >> 64n, at)
  packLimb(value, at + 8 * low)
}

const ONE_LIMB = 2n ** 64n
const TWO_LIMBS = 2n ** 128n

function limbsOf(magnitude: bigint): number {
  return magnitude >= TWO_LIMBS ? (lengthOfMagnitude(magnitude) + 7) >> 3 : magnitude >= ONE_LIMB ? 2 : 1
}

function packBigInt(value: bigint, at: number): number {
  const isWord = BigInt.asUintN(64, value) === value
  const sign = isWord || value > 0n ? 1 : -1
  const count = isWord ? 1 : limbsOf(sign < 0 ? ~value : value)
  const start = count < MANY_LIMBS ? at + 1 : at + 5
  bytes[at] = NO_LIMBS + sign * Math.min(count, MANY_LIMBS)
  if (count >= MANY_LIMBS) byteView.setInt32(at + 1, sign * count)
  packLimbs(value, start, count)
  return start + 8 * count
}

/** Packs an element that is neither a number nor a string. */
function packRareElement(element: Exclude<Element, number | string>, at: number): number {
  bytes[at] = tagOf(element) << TAG_SHIFT
  if (typeof element === 'bigint') return packBigInt(element, at + 1)
  if (element instanceof Tagged) {
    if (element.tag === DATE_TAG) return packNumber(element.value as number, at + 1)
    return element.tag === BYTES_TAG ? packEndedString(element.value as string, at + 1) : at + 1
  }
  const end = packTuple(element, at + 1)
  bytes[end] = END
  return end + 1
}

/** An element is its tag and then its value. */
function packElement(element: Element | undefined, at: number): number {
  if (typeof element === 'number') {
    return packNumberElement(element, at)
  }
  if (typeof element !== 'string') return element === undefined ? at : packRareElement(element, at)
  bytes[at] = STRING_TAG << TAG_SHIFT
  return packEndedString(element, at + 1)
}

function packTuple(tuple: Tuple, start: number): number {
  let at = start
  for (let pair: Tuple | undefined = tuple; pair !== undefined; pair = pair.rest) {
    at = packElement(pair.second, packElement(pair.first, at))
  }
  return at
}

/** `kind` is BYTES, BIGINT or TUPLE. A whole string is packed by the addon. */
export function pack(sortKey: SortKey, kind: Kind, at: number): number {
  if (kind === BYTES) return writeBytes(sortKey as string, bytes, at) // A whole key needs no END.
  return kind === BIGINT ? packBigInt(sortKey as bigint, at) : packTuple(sortKey as Tuple, at)
}
