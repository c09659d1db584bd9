/** Comparing two sort keys, by their own order or by a user's. */
import { failure, show } from '../errors.js'
import type { SortKey } from './kind.js'
import { compareTuples, type Tuple } from './tuple.js'

export type Compare = (a: unknown, b: unknown) => unknown

/** For two of one kind. Each type has its own comparisons, so that the compiler sees one type at each. */
export function compareSortKeys(a: SortKey, b: SortKey): number {
  if (typeof a === 'number') return a < (b as number) ? -1 : a === b ? 0 : 1
  if (typeof a === 'string') return a < (b as string) ? -1 : a === b ? 0 : 1
  if (typeof a === 'bigint') return a < (b as bigint) ? -1 : a === b ? 0 : 1
  return compareTuples(a as Tuple, b as Tuple)
}

/** Whether `compareSortKeys` would be negative, in one comparison. */
export function isLess(a: SortKey, b: SortKey): boolean {
  if (typeof a === 'number') return a < (b as number)
  if (typeof a === 'string') return a < (b as string)
  if (typeof a === 'bigint') return a < (b as bigint)
  return compareTuples(a as Tuple, b as Tuple) < 0
}

function signOf(order: unknown, a: SortKey, b: SortKey): number {
  if (typeof order === 'bigint') return order < 0n ? -1 : order > 0n ? 1 : 0
  const message = `compare must return a negative number, zero or a positive number; for ${show(a)} and ${show(b)}`
  throw failure('ERR_AVL_COMPARE', `${message} it returned ${show(order)}`)
}

/** A user's `compare` with its result checked: a number other than NaN. Its map must be locked. */
export function callCompare(compare: Compare, a: SortKey, b: SortKey): number {
  if (a === b || (Number.isNaN(a) && Number.isNaN(b))) return 0
  const order = compare(a, b)
  return typeof order === 'number' && !Number.isNaN(order) ? order : signOf(order, a, b)
}

/** A user's `compare`, and the map that it may read but not change. */
export class Comparator {
  constructor(
    readonly unchecked: Compare,
    readonly map: { locks: number },
  ) {}

  compare(a: SortKey, b: SortKey): number {
    this.map.locks++
    try {
      return callCompare(this.unchecked, a, b)
    } finally {
      this.map.locks--
    }
  }
}
