import { timeOf } from '../dates.js'
import { type ErrorCode, failure, show } from '../errors.js'
import { isDetached, typedArrayNameOf } from '../typed-arrays.js'

/** No key; as a map's kind, not fixed yet. */
export const NONE = 0
export const NUMBER = 1
export const STRING = 2
export const BIGINT = 3
export const DATE = 4
export const BYTES = 5
export const TUPLE = 6
/** Ordered by `compare`. */
export const ANY = 7

export type Kind = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7

export const KIND_NAMES = ['no', 'number', 'string', 'bigint', 'Date', 'Uint8Array', 'tuple', 'compared']

/**
 * What an engine orders: a number for a number or a Date, a string for a string or bytes, a bigint, a `Tuple`, or
 * with `compare` the user's own key. Reading it runs no user code. It never changes, but for, with `compare`,
 * a key on its way to `setKey`.
 */
export type SortKey = NonNullable<unknown> | null

/** Thrown inside key handling. It becomes an error, or for a lookup a miss. */
export class Rejection {
  /** Where `value` lies in the tuple that was refused, such as "[2][0]". */
  path = ''

  constructor(
    readonly code: ErrorCode,
    /** It has `{key}` where its map names what it orders. */
    readonly reason: string,
    readonly value: unknown,
  ) {}

  /** `whole` is what was to be ordered, and `source` names the key that `sortKey` made it from, if it did. */
  toError(whole: unknown, noun: string, source?: { key: unknown }): Error {
    const what = this.path === '' ? show(this.value) : `${show(this.value)} at ${this.path} in ${show(whole)}`
    const origin = source === undefined ? `got ${what}` : `sortKey gave ${what} for ${show(source.key)}`
    return failure(this.code, `${this.reason.replace('{key}', noun)}; ${origin}`)
  }
}

export function wrongKind(expected: Kind, got: Kind, value: unknown): Rejection {
  const reason = `This map has ${KIND_NAMES[expected]} {key}s and cannot use a ${KIND_NAMES[got]}`
  return new Rejection('ERR_AVL_KEY', reason, value)
}

export const KEY_KINDS = 'a number other than NaN, a string, a bigint, a valid Date, a Uint8Array or an array of these'

export function notAKey(value: unknown, isDerived: boolean, cure: string): Rejection {
  const reason = isDerived
    ? `A {key}'s sort key must be ${KEY_KINDS}`
    : `A {key} must be ${KEY_KINDS} (for others, use ${cure})`
  return new Rejection('ERR_AVL_KEY', reason, value)
}

/** Does not look inside a tuple. */
export function kindOf(value: unknown): Kind {
  if (typeof value === 'number') return Number.isNaN(value) ? NONE : NUMBER
  if (typeof value === 'string') return STRING
  if (typeof value === 'bigint') return BIGINT
  if (typeof value !== 'object' || value === null) return NONE
  if (Array.isArray(value)) return TUPLE
  if (ArrayBuffer.isView(value)) return typedArrayNameOf(value) === 'Uint8Array' && !isDetached(value) ? BYTES : NONE
  return Number.isNaN(timeOf(value)) ? NONE : DATE
}

/** The kind whose sort keys have the same type: Dates sort as numbers, and bytes as strings. */
export function sortsAs(kind: Kind): Kind {
  return kind === DATE ? NUMBER : kind === BYTES ? STRING : kind
}

/** Turns -0 into 0. */
export function canonical(key: unknown): unknown {
  return typeof key === 'number' && key === 0 ? 0 : key
}
