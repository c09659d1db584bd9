/** The sort key of a tuple, which is a private copy of it, and the order of those. */

/**
 * As an element of a tuple in a bound or an ordered query, greater than every other element: `{ gt: ['bob', MAX] }`
 * starts after all of bob's entries. It cannot be stored.
 */
export const MAX: unique symbol = Symbol.for('avlmap.MAX')

// Elements of different kinds order as these tags do.
export const NULL_TAG = 1
export const FALSE_TAG = 2
export const TRUE_TAG = 3
export const NUMBER_TAG = 4
export const STRING_TAG = 5
export const BIGINT_TAG = 6
export const DATE_TAG = 7
export const BYTES_TAG = 8
export const TUPLE_TAG = 9
export const MAX_TAG = 10

/** An element whose type does not show its kind: a Date's time, bytes as text, or a constant, whose value is 0. */
export class Tagged {
  constructor(
    readonly tag: number,
    readonly value: number | string = 0,
  ) {}
}

export type Element = number | string | bigint | Tagged | Tuple
export type Tuple = readonly Element[]

export function tagOf(element: Element): number {
  if (typeof element === 'number') return NUMBER_TAG
  if (typeof element === 'string') return STRING_TAG
  if (typeof element === 'bigint') return BIGINT_TAG
  return element instanceof Tagged ? element.tag : TUPLE_TAG
}

function compareRareElements(a: Element, b: Element): number {
  const tag = tagOf(a)
  if (tag !== tagOf(b)) return tag - tagOf(b)
  if (tag === TUPLE_TAG) return compareTuples(a as Tuple, b as Tuple)
  const x = a instanceof Tagged ? a.value : a
  const y = b instanceof Tagged ? b.value : b
  return x === y ? 0 : x < y ? -1 : 1
}

export function compareTuples(a: Tuple, b: Tuple): number {
  const shared = Math.min(a.length, b.length)
  for (let i = 0; i < shared; i++) {
    const x = a[i]
    const y = b[i]
    if (typeof x === 'number' && typeof y === 'number') {
      if (x !== y) return x < y ? -1 : 1
    } else if (typeof x === 'string' && typeof y === 'string') {
      if (x !== y) return x < y ? -1 : 1
    } else {
      const order = compareRareElements(x, y)
      if (order !== 0) return order
    }
  }
  return a.length - b.length
}
