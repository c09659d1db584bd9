/** What keys count towards the limit on a key's size. */
import { Rejection } from './kind.js'
import { MAX_KEY_SIZE } from './limits.js'

export function tooLarge(value: unknown): Rejection {
  return new Rejection('ERR_AVL_LIMIT', `A {key} may have at most ${MAX_KEY_SIZE} code units and bytes in all`, value)
}

export function fits64Bits(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value || BigInt.asUintN(64, value) === value
}

/** The magnitude in whole bytes, as hexadecimal. */
export function magnitudeOf(value: bigint): string {
  const digits = (value < 0n ? -value : value).toString(16)
  return digits.length % 2 === 0 ? digits : `0${digits}`
}

/** Throws a Rejection if it is over the limit. */
export function sizeOfBigInt(value: bigint): number {
  if (fits64Bits(value)) return 8
  const magnitude = value < 0n ? -value : value
  if (BigInt.asUintN(8 * MAX_KEY_SIZE, magnitude) !== magnitude) throw tooLarge(value)
  return magnitudeOf(value).length / 2
}
