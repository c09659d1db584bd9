/** What the layers below a collection need to know of how its entries lie in an engine. */
import type { Layout } from '../engines/engine.js'
import { COPIES, hasForm } from '../keys/copy.js'
import { ANY, BIGINT, type Kind, type SortKey } from '../keys/kind.js'
import type { Compare } from '../keys/order.js'
import type { Projection } from '../keys/projection.js'

/** The options that a layout depends on. */
export interface Choices {
  readonly sortKey: unknown
  readonly compare: unknown
  readonly offHeapValues: boolean
  readonly large: number
}

export interface Scheme {
  /** What messages call the thing that is ordered, and which options they advise for one that cannot be. */
  readonly noun: string
  readonly cure: string
  layout(settings: Choices, kind: Kind, hasValues: boolean): Layout
  /** That of the layout. */
  projection(kind: Kind): Projection | undefined
  /** The size beyond which an 'auto' map moves to C. */
  threshold(settings: Choices, kind: Kind): number
  /** The sort key for a bound that lies just before `order`, or else just after it. */
  bound(order: SortKey, isAfter: boolean): SortKey
  /** The order of the sort keys, given a user's. */
  comparing(compare: Compare): Compare
}

/** The engine has the user's own keys. */
export const BY_REFERENCE: Scheme = {
  noun: 'key',
  cure: 'sortKey or compare',
  layout({ sortKey, offHeapValues }, kind, hasValues) {
    const hasKeys = sortKey !== undefined || (kind > BIGINT && kind !== ANY)
    return { kind, hasKeys, hasValues, projection: undefined, offHeapValues }
  },
  projection: () => undefined,
  threshold: ({ large }) => large,
  bound: (order) => order,
  comparing: (compare) => compare,
}

/** With `copyKeys` it has just their forms. */
export const BY_COPY: Scheme = {
  ...BY_REFERENCE,
  layout: ({ offHeapValues }, kind, hasValues) => ({
    kind,
    hasKeys: hasForm(kind),
    hasValues,
    projection: COPIES[kind],
    offHeapValues,
  }),
  projection: (kind) => COPIES[kind],
}
