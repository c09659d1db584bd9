// For each way of ordering: its options, its order, and an awkward key for each whole number.
import { compareKeys, Oracle } from './oracle.mjs'

const pick = (choices, n) => choices[n % choices.length]

const NUMBERS = [0, -0, Infinity, -Infinity, Number.MIN_VALUE, -Number.MIN_VALUE, Number.MAX_VALUE, 2 ** 31, 2 ** 53]
const UNITS = ['', '\0', 'a', '~', '\x7f', '\x80', 'é', '\u3ffe', '\u3fff', '\ud800', '\udfff', '\uffff', '😀']
const PREFIXES = ['', '', 'tenant:42:user:', 'https://example.com/'.repeat(4)]
const BIGINTS = [0n, 2n ** 63n, -(2n ** 63n), 2n ** 64n, -(2n ** 64n), 2n ** 72n, -(2n ** 200n), 17n * 10n ** 17n]

const number = (n) => NUMBERS[n] ?? (n % 2 ? n - 1000 : (n - 1000) / 7)
const string = (n) => pick(PREFIXES, n >> 1) + pick(UNITS, n >> 3) + (n < 110 ? '' : n % 97) + pick(UNITS, n >> 6)
const bigint = (n) => pick(BIGINTS, n) + BigInt(n % 2 ? n >> 4 : -(n >> 4))
const date = (n) => new Date(n < 2 ? 8.64e15 * (1 - 2 * n) : (n - 500) * 1e7)
const bytes = (n) => {
  const digits = [...n.toString(5).slice(1)].map((digit) => [0, 1, 127, 254, 255][digit])
  return n % 3 ? Uint8Array.from(digits) : Buffer.from([...new Array(n % 50).fill(0), ...digits])
}
const constant = (n) => pick([null, false, true], n)
const tuple = (n) => {
  const element = (m) => pick([number, string, bigint, date, bytes, (k) => tuple(k >> 3), constant], m)(m >> 2)
  return n === 0 ? [] : n % 5 === 0 ? [element(n >> 3)] : [element((n >> 3) % 40), element(n)]
}

const plain = (key) => ({ key, compare: compareKeys })
const derived = (key) => ({
  key: (n) => ({ order: key(n) }),
  compare: (a, b) => compareKeys(a.order, b.order),
  options: { sortKey: (object) => object.order },
})
const descending = (a, b) => compareKeys(b, a)

export const KINDS = {
  number: plain(number),
  string: plain(string),
  bigint: plain(bigint),
  Date: plain(date),
  bytes: plain(bytes),
  tuple: plain(tuple),
  'sortKey to number': derived(number),
  'sortKey to string': derived(string),
  'sortKey to bigint': derived(bigint),
  'sortKey to bytes': derived(bytes),
  'sortKey to tuple': derived(tuple),
  compare: { key: (n) => (n % 2 ? string(n) : tuple(n)), compare: descending, options: { compare: descending } },
}

/** The same keys in a map with `descending: true`. */
export const reversed = (kind) => ({
  key: kind.key,
  compare: (a, b) => kind.compare(b, a),
  options: { ...kind.options, descending: true },
})

/** The first `count` keys of a kind that differ, in its order. */
export function sortedKeys(kind, count) {
  const oracle = new Oracle(kind.compare)
  for (let n = 0; oracle.entries.length < count; n++) oracle.set(kind.key(n))
  return oracle.entries.map(([key]) => key)
}

/** The kinds that C can hold. */
export const NATIVE_KINDS = Object.entries(KINDS).filter(([, kind]) => !kind.options?.compare)

/** The engines that can hold a kind. */
export const backendsFor = (kind) => (kind.options?.compare ? ['ts'] : ['native', 'ts'])
