/** Byte arrays as strings of one code unit a byte, which order the same way and cannot be changed. */
import { lengthOfBytes } from './kind.js'

/** Absent in a browser. */
const NodeBuffer = (globalThis as { Buffer?: typeof Buffer }).Buffer

/** Up to this many bytes, a loop is quicker than a call into Node.js. */
const SHORT = 48
const UNITS_PER_CALL = 4096

export function fromUnits(units: number[]): string {
  if (units.length <= UNITS_PER_CALL) return String.fromCharCode(...units)
  let text = ''
  for (let i = 0; i < units.length; i += UNITS_PER_CALL) text += fromUnits(units.slice(i, i + UNITS_PER_CALL))
  return text
}

export function bytesToText(array: Uint8Array): string {
  const length = lengthOfBytes(array)
  if (length > SHORT && NodeBuffer !== undefined) {
    const copy = NodeBuffer.allocUnsafe(length)
    copy.set(array)
    return copy.toString('latin1')
  }
  const units = new Array<number>(length)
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
