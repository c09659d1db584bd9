/**
 * Keys as byte strings that order, byte by byte, as the keys do. Each function writes to the exchange's `bytes`
 * from position `at` and returns where it stopped. The encoding lives only in memory.
 */
import { bytes, byteView, header, KEY_LENGTH } from '../exchange.js'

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
 * another follows. Small whole numbers are short, so more of what follows them falls in the word that C searches.
 */
export function packNumber(value: number, at: number): number {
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

/** One to three bytes for a code unit, the first of which is never END. PackUnits in the addon must agree. */
export function packUnit(unit: number, at: number): number {
  const code = unit + 1
  let end = at
  if (code >= 0x80) {
    if (code >= 0x4000) {
      bytes[end++] = 0xc0 | (code >> 16)
      bytes[end++] = code >> 8
    } else {
      bytes[end++] = 0x80 | (code >> 8)
    }
  }
  bytes[end] = code
  return end + 1
}

export function packText(text: string, at: number): number {
  const { length } = text
  let all = 0
  for (let i = 0; i < length; i++) {
    const code = text.charCodeAt(i) + 1
    bytes[(at + i) | 0] = code
    all |= code
  }
  return all < 0x80 ? at + length : packWideText(text, at)
}

function packWideText(text: string, at: number): number {
  let end = at
  for (let i = 0; i < text.length; i++) end = packUnit(text.charCodeAt(i), end)
  return end
}

// A bigint starts with its class. The middle two have 8 bytes; the outer two have a length and a magnitude,
// inverted if negative.
const HUGE_NEGATIVE = 1
const NEGATIVE = 2
const POSITIVE = 3
const HUGE_POSITIVE = 4

export function fits64Bits(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value || BigInt.asUintN(64, value) === value
}

export function packBigInt(value: bigint, at: number): number {
  if (!fits64Bits(value)) return packHugeBigInt(value, at)
  asBigInt[0] = value
  bytes[at] = halves[HIGH] < 0 && value < 0n ? NEGATIVE : POSITIVE
  byteView.setInt32(at + 1, halves[HIGH])
  byteView.setInt32(at + 5, halves[LOW])
  return at + 9
}

/** The magnitude in whole bytes, as hexadecimal. */
export function magnitudeOf(value: bigint): string {
  const digits = (value < 0n ? -value : value).toString(16)
  return digits.length % 2 === 0 ? digits : `0${digits}`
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

/** The inverse of `unpackRaw`. */
export function packRaw(raw: string, at: number): number {
  for (let i = 0; i < raw.length; i++) bytes[at + i] = raw.charCodeAt(i)
  return at + raw.length
}

// The functions below read the key that is in the exchange.

const UNITS_PER_CALL = 4096

function fromUnits(units: number[]): string {
  if (units.length <= UNITS_PER_CALL) return String.fromCharCode(...units)
  let text = ''
  for (let i = 0; i < units.length; i += UNITS_PER_CALL) text += fromUnits(units.slice(i, i + UNITS_PER_CALL))
  return text
}

/** The bytes as they are, one to a code unit. Such strings order as the bytes do. */
export function unpackRaw(): string {
  const units = new Array<number>(header[KEY_LENGTH])
  for (let i = 0; i < units.length; i++) units[i] = bytes[i]
  return fromUnits(units)
}

export function unpackText(): string {
  const units: number[] = []
  for (let at = 0; at < header[KEY_LENGTH]; ) {
    let code = bytes[at++]
    if (code >= 0x80) {
      const wide = code >= 0xc0
      code = ((code & 0x3f) << 8) | bytes[at++]
      if (wide) code = (code << 8) | bytes[at++]
    }
    units.push(code - 1)
  }
  return fromUnits(units)
}

export function unpackBigInt(): bigint {
  if (bytes[0] === NEGATIVE) return byteView.getBigInt64(1)
  if (bytes[0] === POSITIVE) return byteView.getBigUint64(1)
  const invert = bytes[0] === HUGE_NEGATIVE ? 0xff : 0
  let digits = '0x'
  for (let at = 5; at < header[KEY_LENGTH]; at++) digits += (bytes[at] ^ invert).toString(16).padStart(2, '0')
  return invert ? -BigInt(digits) : BigInt(digits)
}
