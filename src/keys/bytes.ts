/** Byte arrays as strings of one code unit a byte, which order the same way and cannot be changed. */
import { lengthOfBytes } from '../typed-arrays.js'

/** Absent in a browser. */
const NodeBuffer = (globalThis as { Buffer?: typeof Buffer }).Buffer

interface Latin1 {
  latin1Slice?(start: number, end: number): string
  latin1Write?(text: string, at: number, length: number): number
}

/** What `toString` and `write` call, which is 1.6 times as fast for keys of 64 bytes. They are not documented, so nothing depends on having them. */
const { latin1Slice, latin1Write }: Latin1 = NodeBuffer?.prototype ?? {}

/** Up to this many bytes, a loop is quicker than a call into the runtime, by about 1.13: for reading, and for writing. */
const SHORT = 12
const SHORT_WRITE = 24
/** An array of each length up to SHORT, to pass as arguments. */
const ARGUMENTS = Array.from({ length: SHORT + 1 }, (_, length) => Array.from({ length }, () => 0))
const UNITS_PER_CALL = 4096

export function fromUnits(units: number[]): string {
  if (units.length <= UNITS_PER_CALL) return String.fromCharCode(...units)
  let text = ''
  for (let i = 0; i < units.length; i += UNITS_PER_CALL) text += fromUnits(units.slice(i, i + UNITS_PER_CALL))
  return text
}

/** The first `length` bytes, which is by default all of them. */
export function bytesToLatin1(array: Uint8Array, length = lengthOfBytes(array)): string {
  if (length > SHORT && latin1Slice !== undefined) return latin1Slice.call(array, 0, length)
  const units = length <= SHORT ? ARGUMENTS[length] : new Array<number>(length)
  for (let i = 0; i < length; i++) units[i] = array[i]
  return fromUnits(units)
}

/** Writes the bytes of `text` to `array` from position `at`, and returns where it stopped. */
export function writeBytes(text: string, array: Uint8Array, at: number): number {
  const { length } = text
  if (length > SHORT_WRITE && latin1Write !== undefined) latin1Write.call(array, text, at, length)
  else for (let i = 0; i < length; i++) array[(at + i) | 0] = text.charCodeAt(i)
  return at + length
}

export function isBuffer(value: unknown): boolean {
  return NodeBuffer?.isBuffer(value) ?? false
}

/** Not from Node's shared pool, a slab of which one small key would keep alive. */
export function newBytes(length: number, asBuffer: boolean): Uint8Array {
  return asBuffer && NodeBuffer !== undefined ? NodeBuffer.alloc(length) : new Uint8Array(length)
}

export function latin1ToBytes(text: string, asBuffer: boolean): Uint8Array {
  const array = newBytes(text.length, asBuffer)
  writeBytes(text, array, 0)
  return array
}
