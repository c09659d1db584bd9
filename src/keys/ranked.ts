import type { SortKey } from './kind.js'
import { type Element, GREATEST, Tuple } from './tuple.js'

/**
 * An entry of a priority map. It is its own sort key: the value's sort key, and then a number that breaks ties. Unlike any
 * other sort key it may change, but only while it is in no engine.
 */
export class Ranked extends Tuple {
  declare first: Element
  declare second: number

  constructor(
    order: SortKey,
    arrival: number,
    readonly key: unknown,
    public value: unknown,
  ) {
    super(order as Element, arrival, undefined)
  }

  /** Its sort key as it is now. */
  position(): Tuple {
    return new Tuple(this.first, this.second, undefined)
  }
}

/** A sort key that comes just before, or else just after, every entry whose value has the sort key `order`. */
export function besideAll(order: SortKey, isAfter: boolean): Tuple {
  return new Tuple(order as Element, isAfter ? GREATEST : undefined, undefined)
}
