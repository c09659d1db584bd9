import { type ErrorCode, failure, show } from '../errors.js'

/** No key; as a map's kind, not fixed yet. */
export const NONE = 0
// Within a tuple, kinds order as these numbers do.
export const NUMBER = 1
export const STRING = 2
export const BIGINT = 3
export const DATE = 4
export const BYTES = 5
export const TUPLE = 6
/** Ordered by `compare`. */
export const ANY = 7

export type Kind = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7

const KIND_NAMES = ['no', 'number', 'string', 'bigint', 'Date', 'Uint8Array', 'tuple', 'compared']

/** Thrown inside key handling. The store turns it into an error, or for a lookup into a miss. */
export class Rejection {
  constructor(
    readonly code: ErrorCode,
    readonly reason: string,
    readonly value: unknown,
  ) {}

  toError(): Error {
    return failure(this.code, `${this.reason}; got ${show(this.value)}`)
  }
}

export function wrongKind(expected: Kind, got: Kind, value: unknown): Rejection {
  const reason = `This map has ${KIND_NAMES[expected]} keys and cannot use a ${KIND_NAMES[got]}`
  return new Rejection('ERR_AVL_KEY', reason, value)
}

export function notAKey(value: unknown): Rejection {
  const reason = 'A key must be a number other than NaN, a string, a bigint, a valid Date, a Uint8Array'
  return new Rejection('ERR_AVL_KEY', `${reason} or an array of these (for others, use sortKey or compare)`, value)
}

// These read internal slots, so they work across realms and cannot be fooled by a look-alike.
const getTime = Date.prototype.getTime
const typedArrayName = typedArrayGetter<string | undefined>(Symbol.toStringTag)
const typedArrayLength = typedArrayGetter<number>('length')

function typedArrayGetter<T>(name: PropertyKey): (this: unknown) => T {
  return Object.getOwnPropertyDescriptor(Object.getPrototypeOf(Uint8Array.prototype), name)?.get as () => T
}

export function lengthOfBytes(array: Uint8Array): number {
  return typedArrayLength.call(array)
}

export function isTypedArray(value: unknown): boolean {
  return typedArrayName.call(value) !== undefined
}

/** NaN for anything but a valid Date. */
export function timeOf(value: unknown): number {
  try {
    return getTime.call(value)
  } catch {
    return Number.NaN
  }
}

/** Does not look inside a tuple. */
export function kindOf(value: unknown): Kind {
  if (typeof value === 'number') return Number.isNaN(value) ? NONE : NUMBER
  if (typeof value === 'string') return STRING
  if (typeof value === 'bigint') return BIGINT
  if (typeof value !== 'object' || value === null) return NONE
  if (Array.isArray(value)) return TUPLE
  if (ArrayBuffer.isView(value)) return typedArrayName.call(value) === 'Uint8Array' ? BYTES : NONE
  return Number.isNaN(timeOf(value)) ? NONE : DATE
}

/** Whether keys of this kind have numbers as their sort keys. */
export function sortsAsNumber(kind: Kind): boolean {
  return kind === NUMBER || kind === DATE
}
