// Seeded keys. Each kind maps position i of `total` to a key that ascends with i and is otherwise random, so
// any order of insertion, and any number of equal copies, can be made without sorting.

/** A number in [0, 1) that depends only on its arguments. */
export function noise(i, salt) {
  let x = Math.imul(i ^ Math.imul(salt, 0x9e3779b1), 0x85ebca6b)
  x = Math.imul(x ^ (x >>> 15), 0xc2b2ae35)
  x = Math.imul(x ^ (x >>> 13), 0x27d4eb2f)
  return ((x ^ (x >>> 16)) >>> 0) / 2 ** 32
}

export function shuffled(length, salt) {
  const order = new Int32Array(length)
  for (let i = 0; i < length; i++) {
    const j = Math.floor(noise(i, salt) * (i + 1))
    order[i] = order[j]
    order[j] = i
  }
  return order
}

const fraction = (i, total) => (i + 0.9 * noise(i, 1)) / total
const digits = (value, radix, width) => Math.floor(value).toString(radix).padStart(width, '0')
/** One piece of memory, as a string from a parser is, and not a tree of concatenations. */
const flat = (text) => Buffer.from(text, 'latin1').toString('latin1')

const bySubtraction = (a, b) => a - b
const byOperator = (a, b) => (a < b ? -1 : a === b ? 0 : 1)

/** `compare` is the quickest comparator found for the peers. `options` are what avlmap needs, by backend. */
export const KEYS = {
  integer: { title: 'small integers', compare: bySubtraction, at: (i, total) => (fraction(i, total) * 2 ** 30) | 0 },
  timestamp: {
    title: 'fractional timestamps',
    compare: bySubtraction,
    at: (i, total) => 1.7e12 + fraction(i, total) * 8.64e7,
  },
  short: {
    title: 'short strings',
    compare: byOperator,
    at: (i, total) =>
      flat(digits(fraction(i, total) * 36 ** 8, 36, 8) + digits(noise(i, 2) * 36 ** 4, 36, 4).slice(noise(i, 3) * 5)),
  },
  prefixed: {
    title: 'prefixed strings',
    compare: byOperator,
    at(i, total) {
      const tenant = fraction(i, total) * 16
      return flat(`https://api.example.com/tenants/${digits(tenant, 10, 4)}/users/${digits((tenant % 1) * 1e9, 10, 9)}`)
    },
  },
  bigint: {
    title: '64-bit bigints',
    compare: byOperator,
    at: (i, total) => 1_700_000_000_000_000_000n + BigInt(Math.floor(fraction(i, total) * 8.64e13)),
  },
  tuple: {
    title: '[score, name] tuples',
    compare: (a, b) => a[0] - b[0] || (a[1] < b[1] ? -1 : a[1] === b[1] ? 0 : 1),
    at: (i) => [i >> 3, flat(digits((((i & 7) + 0.9 * noise(i, 1)) / 8) * 36 ** 8, 36, 8))],
  },
  object: {
    title: 'objects',
    compare: (a, b) => a.due - b.due,
    at: (i, total) => ({ due: (fraction(i, total) * 2 ** 30) | 0, id: i }),
    options: { native: { sortKey: (key) => key.due }, ts: { compare: (a, b) => a.due - b.due } },
  },
}

const PROBES = 2 ** 16

/** What the workloads share. The map's keys are the even positions, so the odd ones miss. */
export class Data {
  constructor(kind, size) {
    this.kind = kind
    this.size = size
    this.values = Array.from({ length: size }, (_, id) => ({ id }))
    // Small maps get many orders; with one, the processor would learn every branch of it by heart.
    this.rounds = Math.max(1, Math.floor(PROBES / size))
  }

  key(rank, missing = 0) {
    return this.kind.at(2 * rank + missing, 2 * this.size)
  }

  /** Keys, newly made, and their values, for the given ranks. */
  pick(ranks, missing = 0) {
    const keys = []
    const values = []
    for (const rank of ranks) {
      keys.push(this.key(rank, missing))
      values.push(this.values[rank])
    }
    return { ranks, keys, values }
  }

  /** For each round, every entry in a random order. */
  orders(salt) {
    return Array.from({ length: this.rounds }, (_, round) => this.pick(shuffled(this.size, salt + 16 * round)))
  }

  ascending() {
    return this.pick(Int32Array.from({ length: this.size }, (_, rank) => rank))
  }

  /** Random entries, none among the last `margin`. */
  probes(salt, missing = 0, margin = 0) {
    return this.pick(
      Int32Array.from({ length: PROBES }, (_, i) => noise(i, salt) * (this.size - margin)),
      missing,
    )
  }
}

export function fill(lib, map, { keys, values }) {
  for (let i = 0; i < keys.length; i++) lib.set(map, keys[i], values[i])
  return map
}
