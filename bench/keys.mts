// Seeded keys. Each kind maps position i of `total` to a key that ascends with i and is otherwise random, so
// any order of insertion, and any number of equal copies, can be made without sorting.
import { noise } from './random.mts'

export interface Kind<K = unknown> {
  title: string
  /** The quickest comparator found for the peers. */
  compare(a: K, b: K): number
  at(i: number, total: number): K
  /** For keys that avlmap cannot order by itself. Its native backend gets this, and the others `compare`. */
  sortKey?(key: K): number
}

const fraction = (i: number, total: number): number => (i + 0.9 * noise(i, 1)) / total
const digits = (value: number, radix: number, width: number): string =>
  Math.floor(value).toString(radix).padStart(width, '0')
/** One piece of memory, as a string from a parser is, and not a tree of concatenations. */
const flat = (text: string): string => Buffer.from(text, 'latin1').toString('latin1')

const bySubtraction = (a: number, b: number): number => a - b
const byOperator = <K extends string | bigint>(a: K, b: K): number => (a < b ? -1 : a === b ? 0 : 1)

const integer: Kind<number> = {
  title: 'small integers',
  compare: bySubtraction,
  at: (i, total) => (fraction(i, total) * 2 ** 30) | 0,
}

const timestamp: Kind<number> = {
  title: 'fractional timestamps',
  compare: bySubtraction,
  at: (i, total) => 1.7e12 + fraction(i, total) * 8.64e7,
}

const short: Kind<string> = {
  title: 'short strings',
  compare: byOperator,
  at: (i, total) =>
    flat(digits(fraction(i, total) * 36 ** 8, 36, 8) + digits(noise(i, 2) * 36 ** 4, 36, 4).slice(noise(i, 3) * 5)),
}

const prefixed: Kind<string> = {
  title: 'prefixed strings',
  compare: byOperator,
  at(i, total) {
    const tenant = fraction(i, total) * 16
    return flat(`https://api.example.com/tenants/${digits(tenant, 10, 4)}/users/${digits((tenant % 1) * 1e9, 10, 9)}`)
  },
}

const bigint: Kind<bigint> = {
  title: '64-bit bigints',
  compare: byOperator,
  at: (i, total) => 1_700_000_000_000_000_000n + BigInt(Math.floor(fraction(i, total) * 8.64e13)),
}

const tuple: Kind<[number, string]> = {
  title: '[score, name] tuples',
  compare: (a, b) => a[0] - b[0] || (a[1] < b[1] ? -1 : a[1] === b[1] ? 0 : 1),
  at: (i) => [i >> 3, flat(digits((((i & 7) + 0.9 * noise(i, 1)) / 8) * 36 ** 8, 36, 8))],
}

const object: Kind<{ due: number; id: number }> = {
  title: 'objects',
  compare: (a, b) => a.due - b.due,
  at: (i, total) => ({ due: (fraction(i, total) * 2 ** 30) | 0, id: i }),
  sortKey: (key) => key.due,
}

export const KEYS: Record<string, Kind> = { integer, timestamp, short, prefixed, bigint, tuple, object }

export const NUMBERS = ['integer', 'timestamp']
export const STRINGS = ['short', 'prefixed']
export const NUMBERS_AND_STRINGS = [...NUMBERS, ...STRINGS]
