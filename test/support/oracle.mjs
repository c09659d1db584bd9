// The documented behaviour, written as plainly as possible: a sorted array, and the order of keys.
import { MAX } from 'avlmap'

function kindRank(key) {
  if (key === MAX) return 6
  if (key === null || typeof key === 'boolean') return [null, false, true].indexOf(key) - 3
  if (typeof key !== 'object') return ['number', 'string', 'bigint'].indexOf(typeof key)
  return key instanceof Date ? 3 : key instanceof Uint8Array ? 4 : 5
}

export function compareKeys(a, b) {
  const rank = kindRank(a)
  if (rank !== kindRank(b)) return rank - kindRank(b)
  if (rank < 0 || a === MAX) return 0
  if (rank <= 3) return a < b ? -1 : a > b ? 1 : 0
  for (let i = 0; i < a.length && i < b.length; i++) {
    const order = compareKeys(a[i], b[i])
    if (order !== 0) return order
  }
  return a.length - b.length
}

/** For a string, bytes or a tuple. */
export const startsWith = (key, prefix) => compareKeys(key.slice(0, prefix.length), prefix) === 0

export class Oracle {
  entries = []

  /** `sortKey` gives what a range's prefix is a prefix of. */
  constructor(compare, sortKey = (key) => key) {
    this.compare = compare
    this.sortKey = sortKey
  }

  copy() {
    const copy = new Oracle(this.compare, this.sortKey)
    copy.entries = this.entries.map(([key, value]) => [key, value])
    return copy
  }

  rank(key) {
    let low = 0
    for (let high = this.entries.length; low < high; ) {
      const middle = (low + high) >> 1
      if (this.compare(this.entries[middle][0], key) < 0) low = middle + 1
      else high = middle
    }
    return low
  }

  find(key) {
    const entry = this.entries[this.rank(key)]
    return entry && this.compare(entry[0], key) === 0 ? entry : undefined
  }

  set(key, value) {
    const entry = this.find(key)
    if (entry) entry[1] = value
    else this.entries.splice(this.rank(key), 0, [key === 0 ? 0 : key, value])
  }

  delete(key) {
    return this.find(key) !== undefined && this.entries.splice(this.rank(key), 1).length === 1
  }

  floor = (key) => this.find(key) ?? this.lower(key)
  ceiling = (key) => this.entries[this.rank(key)]
  lower = (key) => this.entries[this.rank(key) - 1]
  higher = (key) => this.entries[this.rank(key) + (this.find(key) ? 1 : 0)]

  within(key, { gt, gte, lt, lte, prefix }) {
    const { compare } = this
    if (prefix !== undefined && !startsWith(this.sortKey(key), prefix)) return false
    if ((gt !== undefined && compare(key, gt) <= 0) || (gte !== undefined && compare(key, gte) < 0)) return false
    return (lt === undefined || compare(key, lt) < 0) && (lte === undefined || compare(key, lte) <= 0)
  }

  range(range) {
    const { reverse, offset = 0, limit = Infinity } = range
    const entries = this.entries.filter(([key]) => this.within(key, range))
    return (reverse ? entries.reverse() : entries).slice(offset, offset + limit)
  }

  /** Each step goes to the nearest key beyond the last one visited, in the array as it is now. */
  *walk(range) {
    let [entry] = this.range(range)
    for (let left = range.limit ?? Infinity; entry && left > 0 && this.within(entry[0], range); left--) {
      yield entry
      entry = range.reverse ? this.lower(entry[0]) : this.higher(entry[0])
    }
  }
}
