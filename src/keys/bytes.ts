/** Byte arrays as strings of one code unit a byte, which order the same way and cannot be changed. */
import { lengthOfBytes } from './kind.js'

/** Absent in a browser. */
const NodeBuffer = (globalThis as { Buffer?: typeof Buffer }).Buffer

/** What `toString('latin1')` calls, at half the cost. It is not documented, so nothing depends on having it. */
const latin1Slice = (NodeBuffer?.prototype as { latin1Slice?(start: number, end: number): string } | undefined)
  ?.latin1Slice

/** Up to this many bytes, a loop is quicker than a call into the runtime. */
const SHORT = 12
/** An array of each length up to that, to pass as arguments. */
const ARGUMENTS = Array.from({ length: SHORT + 1 }, (_, length) => Array.from({ length }, () => 0))
const UNITS_PER_CALL = 4096

export function fromUnits(units: number[]): string {
  if (units.length <= UNITS_PER_CALL) return String.fromCharCode(...units)
  let text = ''
  for (let i = 0; i < units.length; i += UNITS_PER_CALL) text += fromUnits(units.slice(i, i + UNITS_PER_CALL))
  return text
}

/** The first `length` bytes, which is by default all of them. */
export function bytesToText(array: Uint8Array, length = lengthOfBytes(array)): string {
  if (length > SHORT && latin1Slice !== undefined) return latin1Slice.call(array, 0, length)
  const units = length <= SHORT ? ARGUMENTS[length] : new Array<number>(length)
  for (let i = 0; i < length; i++) units[i] = array[i]
  return fromUnits(units)
}

export function isBuffer(value: unknown): boolean {
  return NodeBuffer?.isBuffer(value) ?? false
}

export function textToBytes(text: string, asBuffer: boolean): Uint8Array {
  // Not from Node's shared pool, a slab of which one small key would keep alive.
  const array = asBuffer && NodeBuffer !== undefined ? NodeBuffer.alloc(text.length) : new Uint8Array(text.length)
  for (let i = 0; i < text.length; i++) array[i] = text.charCodeAt(i)
  return array
}
