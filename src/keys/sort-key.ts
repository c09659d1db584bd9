/** From a key of any kind to something an engine can order, within the limits on size and nesting. */
import type { SortKey } from '../engine.js'
import { bytes, header, KEY_LENGTH } from '../exchange.js'
import { MAX_DEPTH, MAX_KEY_SIZE } from '../limits.js'
import {
  BIGINT,
  BYTES,
  DATE,
  type Kind,
  kindOf,
  lengthOfBytes,
  NUMBER,
  notAKey,
  Rejection,
  STRING,
  TUPLE,
  timeOf,
} from './kind.js'
import { END, fits64Bits, magnitudeOf, packBigInt, packNumber, packText, packUnit, unpackRaw } from './pack.js'

/** The sort key of bytes or a tuple while it lies in the exchange. Use it at once, or `hold` it. */
export const PACKED: SortKey = Symbol('packed')

/** A sort key that can be kept. */
export function hold(sortKey: SortKey): SortKey {
  return sortKey === PACKED ? unpackRaw() : sortKey
}

function tooLarge(value: unknown): Rejection {
  return new Rejection('ERR_AVL_LIMIT', `A key may have at most ${MAX_KEY_SIZE} code units and bytes in all`, value)
}

function sizeOfBigInt(value: bigint): number {
  if (fits64Bits(value)) return 8
  const magnitude = value < 0n ? -value : value
  if (BigInt.asUintN(8 * MAX_KEY_SIZE, magnitude) !== magnitude) throw tooLarge(value)
  return magnitudeOf(value).length / 2
}

/** As KEY_LENGTH: a tuple is being packed. Every other use of `bytes` overwrites this. */
const PACKING = -2

/** What is left of MAX_KEY_SIZE for the tuple being packed. */
let allowance = 0

/** Every element costs something, so that a vast tuple of empty ones is refused quickly too. */
function spend(size: number, value: unknown): void {
  allowance -= size > 0 ? size : 1
  if (allowance < 0) throw tooLarge(value)
}

function checkDepth(depth: number, tuple: unknown): void {
  if (depth > MAX_DEPTH) {
    throw new Rejection('ERR_AVL_LIMIT', `A tuple may not be cyclic or nested over ${MAX_DEPTH} deep`, tuple)
  }
}

/** Packs an element that is neither a number nor a string. */
function packRareElement(element: unknown, start: number, depth: number): number {
  const kind = kindOf(element)
  bytes[start] = kind
  let at = start + 1
  if (kind === BIGINT) {
    spend(sizeOfBigInt(element as bigint), element)
    return packBigInt(element as bigint, at)
  }
  if (kind === DATE) {
    spend(8, element)
    return packNumber(timeOf(element), at)
  }
  if (kind === BYTES) {
    const array = element as Uint8Array
    const length = lengthOfBytes(array)
    spend(length, element)
    for (let i = 0; i < length; i++) at = packUnit(array[i], at)
  } else if (kind === TUPLE) {
    spend(1, element)
    checkDepth(depth + 1, element)
    at = packElements(element as unknown[], at, depth + 1)
  } else {
    throw notAKey(element)
  }
  bytes[at] = END
  return at + 1
}

/** Each element is its kind and then its value. */
function packElements(tuple: readonly unknown[], start: number, depth: number): number {
  let at = start
  for (let i = 0; i < tuple.length; i++) {
    const element = tuple[i]
    if (typeof element === 'number' && !Number.isNaN(element)) {
      spend(8, tuple)
      bytes[at] = NUMBER
      at = packNumber(element, at + 1)
    } else if (typeof element === 'string') {
      spend(element.length, element)
      bytes[at] = STRING
      at = packText(element, at + 1)
      bytes[at++] = END
    } else {
      at = packRareElement(element, at, depth)
    }
  }
  return at
}

/** A copy that runs no user code when it is read. */
function plainCopy(tuple: readonly unknown[], depth: number, budget: { left: number }): unknown[] {
  checkDepth(depth, tuple)
  const copy: unknown[] = []
  for (let i = 0; i < tuple.length; i++) {
    if (--budget.left < 0) throw tooLarge(tuple)
    const element = tuple[i]
    const kind = kindOf(element)
    if (kind === TUPLE) copy.push(plainCopy(element as unknown[], depth + 1, budget))
    else copy.push(kind === BYTES ? new Uint8Array(element as Uint8Array) : element)
  }
  return copy
}

function packTuple(tuple: readonly unknown[]): void {
  const outerAllowance = allowance
  let length = 0
  let disturbed: boolean
  header[KEY_LENGTH] = PACKING
  allowance = MAX_KEY_SIZE
  try {
    length = packElements(tuple, 0, 1)
  } finally {
    disturbed = header[KEY_LENGTH] !== PACKING
    header[KEY_LENGTH] = length
    allowance = outerAllowance
  }
  // Reading an element of a Proxy runs user code, which may have packed a key for another map over this one.
  if (disturbed) packTuple(plainCopy(tuple, 1, { left: MAX_KEY_SIZE }))
}

function packBytes(array: Uint8Array): void {
  const length = lengthOfBytes(array)
  if (length > MAX_KEY_SIZE) throw tooLarge(array)
  if (length > 32) bytes.set(array)
  else for (let i = 0; i < length; i++) bytes[i] = array[i]
  header[KEY_LENGTH] = length
}

/** Throws a Rejection if `value`, whose kind is `kind`, is no key or is over a limit. */
export function toSortKey(value: unknown, kind: Kind): SortKey {
  switch (kind) {
    case TUPLE:
      packTuple(value as unknown[])
      return PACKED
    case BYTES:
      packBytes(value as Uint8Array)
      return PACKED
    case DATE:
      return timeOf(value)
    case STRING:
      if ((value as string).length > MAX_KEY_SIZE) throw tooLarge(value)
      return value as string
    case BIGINT:
      sizeOfBigInt(value as bigint)
      return value as bigint
    case NUMBER:
      return value as number
    default:
      throw notAKey(value)
  }
}
