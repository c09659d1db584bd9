/** From a key that a user hands in to the sort key that an engine takes. */
import { SOUND } from '../engines/engine.js'
import { bytesToLatin1 } from '../keys/bytes.js'
import { formOf } from '../keys/copy.js'
import {
  ANY,
  BIGINT,
  BYTES,
  canonical,
  type Kind,
  kindOf,
  NONE,
  NUMBER,
  notAKey,
  Rejection,
  type SortKey,
  STRING,
  TUPLE,
  wrongKind,
} from '../keys/kind.js'
import { SHORT_KEY } from '../keys/limits.js'
import { captureSimple, toSortKey } from '../keys/sort-key.js'
import { lengthOfBytes, typedArrayNameOf } from '../typed-arrays.js'
import { checkAlive, type Readable } from './store.js'

// What a key is for, which decides what becomes of one that the map could not hold.
/** It misses. */
export const LOOKUP = 0
/** It is an error. */
export const STORING = 1
/** It is an error, but MAX is allowed. */
export const QUERY = 2
/** As QUERY, for what is a sort key already. */
export const PREFIX = 3
export type Use = 0 | 1 | 2 | 3

/** The kind that keys must have. If it is NONE, the first key that is accepted sets it. */
export interface Expectation {
  kind: Kind
}

/** Only storing a key fixes a map's kind, so a map that has none yet gives a throwaway object. */
export function expectationOf(store: Readable): Expectation {
  return store.kind === NONE ? { kind: NONE } : store
}

/** The sort key of `key`. It is `undefined` only for LOOKUP. Also checks that the map may be used. */
export function sortKeyOf(
  store: Readable,
  key: unknown,
  use: typeof LOOKUP,
  expected?: Expectation,
): SortKey | undefined
export function sortKeyOf(store: Readable, key: unknown, use: 1 | 2, expected?: Expectation): SortKey
export function sortKeyOf(store: Readable, key: unknown, use: Use, expected?: Expectation): SortKey | undefined
export function sortKeyOf(store: Readable, key: unknown, use: Use, expected?: Expectation): SortKey | undefined {
  return isOwnSortKey(store, key) ? key : deriveQuickly(store, key, use, expected)
}

/** Those between are short. */
const MOST_BIGINT = 2n ** 512n
const LEAST_BIGINT = -MOST_BIGINT

/** Whether the map may be used, and `key` can go to its engine as it is. Skipping `derive` is 1.25 times as fast for `get` among 1,000. */
export function isOwnSortKey({ engine, plain }: Readable, key: unknown): key is SortKey {
  if (engine.health !== SOUND) return false
  if (plain === NUMBER) return typeof key === 'number' && !Number.isNaN(key)
  if (plain === STRING) return typeof key === 'string' && key.length < SHORT_KEY
  if (plain === ANY) return key !== undefined && !Object.is(key, -0)
  return (
    plain === BIGINT &&
    typeof key === 'bigint' &&
    (BigInt.asIntN(64, key) === key || (key < MOST_BIGINT && key > LEAST_BIGINT))
  )
}

/** `derive`, with shortcuts for byte arrays, which are 1.07 times as fast, and for the commonest tuples, which are 1.2 to 1.35 times as fast. */
function deriveQuickly(store: Readable, key: unknown, use: Use, expected?: Expectation): SortKey | undefined {
  const kind = store.settings.sortKey === undefined ? store.kind : NONE
  if (kind === BYTES && typedArrayNameOf(key) === 'Uint8Array') {
    const length = lengthOfBytes(key as Uint8Array)
    checkAlive(store)
    if (length !== 0 && length < SHORT_KEY) return bytesToLatin1(key as Uint8Array, length)
  } else if (kind === TUPLE && Array.isArray(key)) {
    const { origin } = store
    checkAlive(store)
    origin.locks++
    try {
      const sortKey = captureSimple(key)
      if (sortKey !== undefined) return sortKey
    } finally {
      origin.locks--
    }
  }
  return derive(store, key, use, expected ?? expectationOf(store))
}

/** `sortKeyOf` in full. Reading a tuple can run user code too, so the map is locked for all of it. */
export function derive(store: Readable, key: unknown, use: Use, expected: Expectation): SortKey | undefined {
  checkAlive(store)
  const { sortKey, compare, scheme } = store.settings
  const isDerived = sortKey !== undefined && use !== PREFIX
  let value = key
  store.origin.locks++
  try {
    if (compare !== undefined) {
      if (key === undefined) throw new Rejection('ERR_AVL_KEY', 'A {key} may be anything but undefined', key)
      expected.kind = ANY
      return canonical(key) as SortKey
    }
    if (isDerived) value = sortKey(canonical(key))
    const kind = kindOf(value)
    if (kind === NONE || (kind !== expected.kind && expected.kind !== NONE)) {
      if (use === LOOKUP) return undefined
      throw kind === NONE ? notAKey(value, isDerived, scheme.cure) : wrongKind(expected.kind, kind, value)
    }
    const derived = toSortKey(value, kind, use >= QUERY)
    if (use === STORING) store.chargeKey(derived)
    expected.kind = kind
    return derived
  } catch (thrown) {
    if (!(thrown instanceof Rejection)) throw thrown
    if (use === LOOKUP) return undefined
    throw thrown.toError(value, scheme.noun, isDerived ? { key } : undefined)
  } finally {
    store.origin.locks--
  }
}

/** Throws if the map has taken another kind since `sample` was accepted as one of `kind`. */
export function checkKind(store: Readable, kind: Kind, sample: unknown): void {
  if (kind !== NONE && store.kind !== NONE && kind !== store.kind) {
    throw wrongKind(store.kind, kind, sample).toError(sample, store.settings.scheme.noun)
  }
}

/** What the map keeps for `key`, whose kind is `kind`: itself, or with `copyKeys` its form. */
export function keyToStore(store: Readable, key: unknown, sortKey: SortKey, kind: Kind): unknown {
  if (!store.settings.copyKeys) return canonical(key)
  store.locks++
  try {
    return formOf(key, sortKey, kind)
  } finally {
    store.locks--
  }
}
