/** The sort key of a tuple, which is a private copy of it, and the order of those. */

/**
 * As an element of a tuple in a bound or an ordered query, greater than every other element: `{ gt: ['bob', MAX] }`
 * starts after all of bob's entries. It cannot be stored.
 */
export const MAX: unique symbol = Symbol.for('avlmap.MAX')

// Elements of different kinds order as these tags do.
export const END_TAG = 0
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

/** An element whose type does not show its kind: a Date's time, bytes as a Latin-1 string, or a constant, whose value is 0. */
export class Tagged {
  readonly value: number | string = '' // Not a number at first, as in a Tuple.

  constructor(
    readonly tag: number,
    value: number | string = 0,
  ) {
    this.value = value
  }
}

export const GREATEST = new Tagged(MAX_TAG)

export type Element = number | string | bigint | Tagged | Tuple

/**
 * Two elements in fields of their own, and the others in `rest`. Most tuples are pairs, which are then one object.
 * Past the last element comes `undefined`.
 */
export class Tuple {
  // V8 makes a field that starts with a small integer one for those alone, and at the first fraction converts every tuple.
  readonly first: Element | undefined = undefined
  readonly second: Element | undefined = undefined

  constructor(
    first: Element | undefined,
    second: Element | undefined,
    readonly rest: Tuple | undefined,
  ) {
    this.first = first
    this.second = second
  }

  /** Roughly the bytes that a subclass keeps beside the elements. */
  extraBytes(): number {
    return 0
  }
}

export function tupleOf(elements: readonly Element[]): Tuple {
  let tuple: Tuple | undefined
  for (let i = (elements.length - 1) & ~1; i >= 0; i -= 2) tuple = new Tuple(elements[i], elements.at(i + 1), tuple)
  return tuple ?? new Tuple(undefined, undefined, undefined)
}

/** A new array. Literals for the short ones are about twice as fast for a scan with `copyKeys`. */
export function elementsOf(tuple: Tuple): Element[] {
  const { first, second, rest } = tuple as Tuple & { first: Element }
  if (second !== undefined && rest === undefined) return [first, second]
  if (second !== undefined && rest?.second === undefined) return [first, second, rest?.first as Element]
  const elements: Element[] = []
  for (let pair: Tuple | undefined = tuple; pair !== undefined; pair = pair.rest) {
    if (pair.first !== undefined) elements.push(pair.first)
    if (pair.second !== undefined) elements.push(pair.second)
  }
  return elements
}

export function tagOf(element: Element | undefined): number {
  if (element === undefined) return END_TAG
  if (typeof element === 'number') return NUMBER_TAG
  if (typeof element === 'string') return STRING_TAG
  if (typeof element === 'bigint') return BIGINT_TAG
  return element instanceof Tagged ? element.tag : TUPLE_TAG
}

function compareRareElements(a: Element | undefined, b: Element | undefined): number {
  const tag = tagOf(a)
  if (tag !== tagOf(b)) return tag - tagOf(b)
  if (tag === TUPLE_TAG) return compareTuples(a as Tuple, b as Tuple)
  const x = a instanceof Tagged ? a.value : a
  const y = b instanceof Tagged ? b.value : b
  return x === y ? 0 : (x as bigint) < (y as bigint) ? -1 : 1
}

export function compareElements(a: Element | undefined, b: Element | undefined): number {
  if (typeof a === 'number' && typeof b === 'number') return a < b ? -1 : +(a > b)
  if (typeof a === 'string' && typeof b === 'string') return a === b ? 0 : a < b ? -1 : 1
  return compareRareElements(a, b)
}

function compareInFull(a: Tuple, b: Tuple): number {
  for (let x = a, y = b; ; x = x.rest, y = y.rest) {
    const order = compareElements(x.first, y.first) || compareElements(x.second, y.second)
    if (order !== 0) return order
    if (x.rest === undefined || y.rest === undefined) return +(x.rest !== undefined) - +(y.rest !== undefined)
  }
}

/** Most comparisons end at the first element, and this much is inlined into a search. It is 1.05 to 1.1 times as fast for a leaderboard. */
export function compareTuples(a: Tuple, b: Tuple): number {
  const x = a.first
  const y = b.first
  if (typeof x === 'number' && typeof y === 'number') {
    if (x < y) return -1
    if (x > y) return 1
  }
  return compareInFull(a, b) | 0
}
