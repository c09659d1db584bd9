/**
 * How a priority map lies in an engine: as a set of entries, each of which is its own sort key. So walks, ranges, totals and
 * snapshots serve it unchanged.
 */
import { LARGE } from '../engines/choice.js'
import type { Layout } from '../engines/engine.js'
import { ANY, type Kind, NUMBER, type SortKey, TUPLE } from '../keys/kind.js'
import { callCompare } from '../keys/order.js'
import type { Projection } from '../keys/projection.js'
import { bytesOfPrimitive } from '../keys/size.js'
import { compareElements, type Element, GREATEST, Tuple } from '../keys/tuple.js'
import type { Choices, Scheme } from '../store/scheme.js'

/** What orders equal values: a number of arrival, or the key. */
export type Tie = number | string | bigint

/** An entry. As a tuple it is the value's sort key, and then its tie. */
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

/** A sort key that comes just before, or else just after, every entry whose value has the sort key `order`. */
export function besideAll(order: SortKey, isAfter: boolean): Tuple {
  return new Tuple(order as Element, isAfter ? GREATEST : undefined, undefined)
}

const projection: Projection = {
  keyOf: (entry) => (entry as Ranked).key,
  valueIn: (entry) => (entry as Ranked).value,
  positionOf: (entry) => new Tuple((entry as Ranked).first, (entry as Ranked).second, undefined),
}

/** That of a map whose values are plain numbers, which are called scores. In C it has an engine of its own. */
export interface ScoreLayout extends Layout {
  readonly tiesByKey: boolean
}

/** Each operation on scores is one call in C, so from this size on writes gain more there than reads lose. */
const LARGE_SCORES = 512

function hasScores({ sortKey }: Choices, kind: Kind): boolean {
  return kind === NUMBER && sortKey === undefined
}

function byValue(tiesByKey: boolean): Scheme {
  return {
    noun: 'value',
    cure: 'sortKey',
    layout(settings, kind) {
      const layout = {
        kind: settings.compare === undefined ? TUPLE : ANY,
        hasKeys: false,
        hasValues: false,
        projection,
      } as const
      return hasScores(settings, kind) ? { ...layout, tiesByKey } : layout
    },
    projection: () => projection,
    threshold: (settings, kind) =>
      settings.large === LARGE && hasScores(settings, kind) ? LARGE_SCORES : settings.large,
    bound: besideAll,
    comparing: (compare) => (a, b) =>
      callCompare(compare, (a as Ranked).first, (b as Ranked).first) ||
      compareElements((a as Tuple).second, (b as Tuple).second),
  }
}

export const TIES_BY_ARRIVAL = byValue(false)
export const TIES_BY_KEY = byValue(true)
