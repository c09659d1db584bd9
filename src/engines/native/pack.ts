/**
 * Sort keys as byte strings that order, byte by byte, as the keys do. Each function writes to the exchange's `bytes`
 * from position `at` and returns where it stopped. The encoding lives only in memory.
 */
import { writeBytes } from '../../keys/bytes.js'
import { BIGINT, BYTES, type Kind, type SortKey } from '../../keys/kind.js'
import { fits64Bits, magnitudeOf } from '../../keys/size.js'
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
const asFloat = new Float64Array(scalar)
const asBigInt = new BigInt64Array(scalar)
const halves = new Int32Array(scalar)
asBigInt[0] = 1n
const LOW = halves[0] === 1 ? 0 : 1
const HIGH = 1 - LOW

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
 * that says whether the double follows. Short keys fit in the word that C searches, and spare it two waits for memory. That gains about 1.1.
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

/** One to three bytes for a code unit, the first of which is never END. PackUnits in the addon must agree. */
function packUnit(unit: number, at: number): number {
  const code = unit + 1
  let end = at
  if (code >= 0x4000) {
    bytes[end++] = 0xc0 | (code >> 16)
    bytes[end++] = code >> 8
  } else {
    bytes[end] = 0x80 | (code >> 8)
    end += +(code >= 0x80) // A branch would be guessed wrong for half of a hash's bytes.
  }
  bytes[end] = code
  return end + 1
}

function packString(text: string, at: number): number {
  const { length } = text
  let all = 0
  for (let i = 0; i < length; i++) {
    const code = text.charCodeAt(i) + 1
    bytes[(at + i) | 0] = code
    all |= code
  }
  return all < 0x80 ? at + length : packWideString(text, at)
}

function packWideString(text: string, at: number): number {
  let end = at
  for (let i = 0; i < text.length; i++) end = packUnit(text.charCodeAt(i), end)
  return end
}

// A bigint starts with its class. The middle two have 8 bytes; the outer two have a length and a magnitude,
// inverted if negative.
export const HUGE_NEGATIVE = 1
export const NEGATIVE = 2
export const POSITIVE = 3
const HUGE_POSITIVE = 4

function packBigInt(value: bigint, at: number): number {
  if (!fits64Bits(value)) return packHugeBigInt(value, at)
  asBigInt[0] = value
  bytes[at] = halves[HIGH] < 0 && value < 0n ? NEGATIVE : POSITIVE
  byteView.setInt32(at + 1, halves[HIGH])
  byteView.setInt32(at + 5, halves[LOW])
  return at + 9
}

function packHugeBigInt(value: bigint, at: number): number {
  const digits = magnitudeOf(value)
  const length = digits.length / 2
  const invert = value < 0n ? -1 : 0
  bytes[at] = value < 0n ? HUGE_NEGATIVE : HUGE_POSITIVE
  byteView.setInt32(at + 1, length ^ invert)
  for (let i = 0; i < length; i++) bytes[at + 5 + i] = Number.parseInt(digits.slice(2 * i, 2 * i + 2), 16) ^ invert
  return at + 5 + length
}

function packEndedString(text: string, at: number): number {
  const end = packString(text, at)
  bytes[end] = END
  return end + 1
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
