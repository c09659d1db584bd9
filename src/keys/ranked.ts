import type { SortKey } from './kind.js'
import { type Compare, callCompare } from './order.js'
import type { Projection } from './projection.js'
import { bytesOfPrimitive } from './size.js'
import { compareElements, type Element, GREATEST, Tuple } from './tuple.js'

/** What orders equal values: a number of arrival, or the key. */
export type Tie = number | string | bigint

/**
 * An entry of a priority map. It is its own sort key: the value's sort key, and then its tie. Unlike any other sort key it
 * may change, but only while it is in no engine.
 */
export class Ranked extends Tuple {
  declare first: Element
  declare second: Tie
  readonly key: unknown = undefined
  value: unknown = undefined

  constructor(order: SortKey, tie: Tie, key: unknown, value: unknown) {
    super(order as Element, tie, undefined)
    this.key = key
    this.value = value
  }

  override extraBytes(): number {
    return bytesOfPrimitive(this.key)
  }
}

export const RANKED: Projection = {
  keyOf: (entry) => (entry as Ranked).key,
  valueIn: (entry) => (entry as Ranked).value,
  positionOf: (entry) => new Tuple((entry as Ranked).first, (entry as Ranked).second, undefined),
}

/** A sort key that comes just before, or else just after, every entry whose value has the sort key `order`. */
export function besideAll(order: SortKey, isAfter: boolean): Tuple {
  return new Tuple(order as Element, isAfter ? GREATEST : undefined, undefined)
}

/** The order of such sort keys, given a user's order of values. */
export function byValueThenTie(compare: Compare): Compare {
  return (a, b) =>
    callCompare(compare, (a as Ranked).first, (b as Ranked).first) ||
    compareElements((a as Tuple).second, (b as Tuple).second)
}
