import type { Comparator, SortKey } from '../engine.js'
import { failure, show } from '../errors.js'

interface Lockable {
  lock(): void
  unlock(): void
}

/** A user's `compare`, with its map locked while it runs and its result checked. */
export class CheckedComparator implements Comparator {
  constructor(
    private readonly unchecked: (a: unknown, b: unknown) => unknown,
    private readonly map: Lockable,
  ) {}

  compare(a: SortKey, b: SortKey): number {
    this.lock()
    try {
      return this.compareLocked(a, b)
    } finally {
      this.unlock()
    }
  }

  compareLocked(a: SortKey, b: SortKey): number {
    if (a === b) return 0
    const { unchecked } = this
    const order = unchecked(a, b)
    return typeof order === 'number' && !Number.isNaN(order) ? order : signOf(order, a, b)
  }

  lock(): void {
    this.map.lock()
  }

  unlock(): void {
    this.map.unlock()
  }
}

function signOf(order: unknown, a: SortKey, b: SortKey): number {
  if (typeof order === 'bigint') return order < 0n ? -1 : order > 0n ? 1 : 0
  const message = `compare must return a negative number, zero or a positive number; for ${show(a)} and ${show(b)}`
  throw failure('ERR_AVL_COMPARE', `${message} it returned ${show(order)}`)
}
