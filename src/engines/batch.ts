import { allocating } from '../errors.js'
import type { SortKey } from '../keys/kind.js'

const NO_NUMBERS = new Float64Array(0)
const NOTHING: readonly unknown[] = []

/** An array for anything. V8 would otherwise convert it as its contents change, and box or unbox numbers in it. */
export function references<T>(length: number): T[] {
  const array = new Array<T>(length)
  if (length !== 0) array[0] = undefined as T
  return array
}

/** Many entries, or just their sort keys, side by side. Reading it runs no user code. */
export class Batch {
  length = 0
  /** The sort keys, if they are numbers. Each list may be longer than `length`. */
  numbers: Float64Array = NO_NUMBERS
  /** The sort keys, if they are not. */
  readonly sortKeys: SortKey[]
  /** Read only by an engine whose layout has them. */
  keys: ArrayLike<unknown> = NOTHING
  values: ArrayLike<unknown> = NOTHING

  /** `expected` is a guess at the final length. */
  constructor(isNumeric: boolean, expected: number) {
    this.sortKeys = references(isNumeric ? 0 : expected)
    if (isNumeric) this.grow(expected)
  }

  get isNumeric(): boolean {
    return this.numbers !== NO_NUMBERS
  }

  private grow(room: number): void {
    const numbers = allocating(() => new Float64Array(room))
    numbers.set(this.numbers)
    this.numbers = numbers
  }

  push(sortKey: SortKey): void {
    if (this.isNumeric) {
      if (this.length === this.numbers.length) this.grow(2 * this.length + 8)
      this.numbers[this.length++] = sortKey as number
    } else {
      this.sortKeys[this.length++] = sortKey
    }
  }

  sortKeyAt(i: number): SortKey {
    return this.isNumeric ? this.numbers[i] : this.sortKeys[i]
  }
}
