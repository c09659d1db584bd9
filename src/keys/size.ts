/** How large keys are: exactly, for the limit on their size, and roughly, for budgets of time and memory. */
import { Rejection, type SortKey } from './kind.js'
import { MAX_KEY_SIZE } from './limits.js'
import { type Element, elementsOf, NUMBER_TAG, Tagged, Tuple } from './tuple.js'

export function tooLarge(value: unknown): Rejection {
  return new Rejection('ERR_AVL_LIMIT', `A {key} may have at most ${MAX_KEY_SIZE} code units and bytes in all`, value)
}

/** 256 to each power, for as many bytes as most bigints have. A comparison with one makes no new bigint. */
const POWERS = Array.from({ length: 65 }, (_, bytes) => 1n << BigInt(8 * bytes))

/** The bytes of a bigint that is not negative. */
export function lengthOfMagnitude(magnitude: bigint): number {
  if (magnitude >= POWERS[64]) return Math.ceil(magnitude.toString(16).length / 2)
  let bytes = 0
  for (let step = 32; step >= 1; step >>= 1) if (magnitude >= POWERS[bytes + step]) bytes += step
  return bytes + 1
}

/** Throws a Rejection if it is over the limit. */
export function sizeOfBigInt(value: bigint): number {
  const magnitude = value < 0n ? -value : value
  if (magnitude >= POWERS[64] && BigInt.asUintN(8 * MAX_KEY_SIZE, magnitude) !== magnitude) throw tooLarge(value)
  return sizeOf(magnitude)
}

/** What a sort key counts, as when it was captured. */
export function sizeOf(sortKey: Element): number {
  if (typeof sortKey === 'number') return 8
  if (typeof sortKey === 'string') return sortKey.length
  if (typeof sortKey === 'bigint') return Math.max(8, lengthOfMagnitude(sortKey < 0n ? -sortKey : sortKey))
  if (sortKey instanceof Tagged) return sortKey.tag < NUMBER_TAG ? 0 : sizeOf(sortKey.value)
  return elementsOf(sortKey).reduce<number>(
    (sum, element) => sum + (element instanceof Tuple ? 1 + sizeOf(element) : Math.max(1, sizeOf(element))),
    0,
  )
}

/** Roughly the bytes of a string or a bigint; 8 for anything else. Only reading all of a string would show that its units take one byte. */
export function bytesOfPrimitive(item: unknown): number {
  return typeof item === 'string' ? 2 * item.length : typeof item === 'bigint' ? sizeOf(item) : 8
}

/** Roughly the bytes that a sort key keeps alive, and at least a third of those that it packs into. Not for a map with `compare`. */
export function roughBytesOf(sortKey: SortKey | undefined): number {
  if (typeof sortKey !== 'object') return bytesOfPrimitive(sortKey)
  if (sortKey instanceof Tagged) return bytesOfPrimitive(sortKey.value)
  let bytes = (sortKey as Tuple).extraBytes()
  for (let pair = sortKey as Tuple | undefined; pair !== undefined; pair = pair.rest) {
    bytes += 16 + roughBytesOf(pair.first) + roughBytesOf(pair.second)
  }
  return bytes
}
