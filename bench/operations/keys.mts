// Seeded keys. Each kind maps position i of `total` to a key that ascends with i and is otherwise random, so
// any order of insertion, and any number of equal copies, can be made without sorting.
import { noise } from '../random.mts'

export interface Kind<K = unknown> {
  title: string
  /** The quickest comparator found for the peers. */
  compare(a: K, b: K): number
  at(i: number, total: number): K
  /** For keys that avlmap cannot order by itself. Its native backend gets this, and the others `compare`. */
  sortKey?(key: K): number
}

const fraction = (i: number, total: number): number => (i + 0.9 * noise(i, 1)) / total

// Strings are written here and read back, which is quick, and makes each one piece of memory, as a string from a
// parser is, and not a tree of concatenations.
const text = Buffer.alloc(12)
const url = Buffer.from('https://api.example.com/tenants/0000/users/000000000')
const DIGITS = Buffer.from('0123456789abcdefghijklmnopqrstuvwxyz')
const LETTERS = DIGITS.subarray(10)

function writeDigits(bytes: Buffer, start: number, width: number, radix: number, value: number, digits = DIGITS): void {
  for (let i = start + width - 1, rest = Math.floor(value); i >= start; i--) {
    const quotient = Math.floor(rest / radix)
    bytes[i] = digits[rest - quotient * radix]
    rest = quotient
  }
}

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
  at(i, total) {
    const tail = 4 - Math.floor(noise(i, 3) * 5)
    writeDigits(text, 0, 8, 36, fraction(i, total) * 36 ** 8)
    writeDigits(text, 8, tail, 36, noise(i, 2) * 36 ** 4)
    return text.toString('latin1', 0, 8 + tail)
  },
}

const letters: Kind<string> = {
  title: '12 letters',
  compare: byOperator,
  at(i, total) {
    writeDigits(text, 0, 8, 26, fraction(i, total) * 26 ** 8, LETTERS)
    writeDigits(text, 8, 4, 26, noise(i, 2) * 26 ** 4, LETTERS)
    return text.toString('latin1')
  },
}

const prefixed: Kind<string> = {
  title: 'prefixed strings',
  compare: byOperator,
  at(i, total) {
    const tenant = fraction(i, total) * 16
    writeDigits(url, 32, 4, 10, tenant)
    writeDigits(url, 43, 9, 10, (tenant % 1) * 1e9)
    return url.toString('latin1')
  },
}

const bigint: Kind<bigint> = {
  title: '64-bit bigints',
  compare: byOperator,
  at: (i, total) => 1_700_000_000_000_000_000n + BigInt(Math.floor(fraction(i, total) * 8.64e13)),
}

/** As IPv6 addresses are: a prefix that all share, a network, and a host. */
const wide: Kind<bigint> = {
  title: '128-bit bigints',
  compare: byOperator,
  at: (i, total) =>
    (0x2001n << 112n) | (BigInt(Math.floor(fraction(i, total) * 2 ** 48)) << 64n) | BigInt(noise(i, 2) * 2 ** 64),
}

const tuple: Kind<[number, string]> = {
  title: '[score, name] tuples',
  compare: (a, b) => a[0] - b[0] || (a[1] < b[1] ? -1 : a[1] === b[1] ? 0 : 1),
  at(i) {
    writeDigits(text, 0, 8, 36, (((i & 7) + 0.9 * noise(i, 1)) / 8) * 36 ** 8)
    return [i >> 3, text.toString('latin1', 0, 8)]
  },
}

const object: Kind<{ due: number; id: number }> = {
  title: 'objects',
  compare: (a, b) => a.due - b.due,
  at: (i, total) => ({ due: (fraction(i, total) * 2 ** 30) | 0, id: i }),
  sortKey: (key) => key.due,
}

const bytes: Kind<Buffer> = {
  title: '16-byte Buffers',
  // At this length a loop is quicker than the call into C++ that Buffer.compare makes.
  compare(a, b) {
    const length = Math.min(a.length, b.length)
    for (let i = 0; i < length; i++) if (a[i] !== b[i]) return a[i] - b[i]
    return a.length - b.length
  },
  at(i, total) {
    const key = Buffer.allocUnsafe(16)
    key.writeUInt32BE(1, 0) // The number of a table, which all its keys start with.
    key.writeUIntBE(Math.floor(fraction(i, total) * 2 ** 48), 4, 6)
    key.writeUIntBE(Math.floor(noise(i, 2) * 2 ** 48), 10, 6)
    return key
  },
}

export const KEYS: Record<string, Kind> = {
  integer,
  timestamp,
  short,
  letters,
  prefixed,
  bigint,
  wide,
  tuple,
  object,
  bytes,
}
