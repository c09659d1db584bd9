/** Reading a range. Short reads are common, so this makes one plain object and no more. */
import { BACKWARD, type Direction, FORWARD } from '../engines/place.js'
import { badArgument, failure, show } from '../errors.js'
import { BYTES, type Kind, NONE, type SortKey, STRING, TUPLE } from '../keys/kind.js'
import { pastPrefix } from '../keys/prefix.js'
import type { Tuple } from '../keys/tuple.js'
import { derive, PREFIX, QUERY, sortKeyOf } from '../store/derive.js'
import { isRecord } from '../store/options.js'
import { checkAlive, type Readable } from '../store/store.js'
import { passed } from './queries.js'

/** A Range after checking, as a walk of the engine: from the near bound to the far one, with their order captured. */
export interface Bounds {
  readonly direction: Direction
  near: SortKey | undefined
  includesNear: boolean
  far: SortKey | undefined
  includesFar: boolean
  readonly offset: number
  /** `undefined` if there is none. A walk counts it down by the entries that it has had at hand. */
  limit: number | undefined
  /** Whether the far bound cut short what a walk has at hand. */
  isAtFar: boolean
  /** The bounds' kind, and one of them for the message if the map has none yet and then takes another. */
  kind: Kind
  sample: unknown
}

/** What is left of a walk that has finished. */
export const NOTHING: Bounds = wholeOf(FORWARD, 0, 0, NONE)

function wholeOf(direction: Direction, offset: number, limit: number | undefined, kind: Kind): Bounds {
  return {
    direction,
    near: undefined,
    includesNear: false,
    far: undefined,
    includesFar: false,
    offset,
    limit,
    isAtFar: false,
    kind,
    sample: undefined,
  }
}

function checkName(range: object, name: string): void {
  if (name === 'gte' || name === 'limit' || name === 'lt' || name === 'lte' || name === 'gt') return
  if (name === 'reverse' || name === 'prefix' || name === 'offset' || !Object.hasOwn(range, name)) return
  const names = 'gt, gte, lt, lte, prefix, reverse, offset or limit'
  throw failure('ERR_AVL_OPTION', `Unknown range option ${show(name)}; write ${names}`)
}

function isCount(value: unknown): value is number {
  return Number.isInteger(value) && (value as number) >= 0
}

export function readCount(value: unknown, name: string): number {
  if (isCount(value) || value === Number.POSITIVE_INFINITY) return value as number
  throw badArgument(`${name} must be a whole number, 0 or more, or Infinity`, value)
}

/** Takes a bound, unless the one on that side is tighter. */
function narrow(store: Readable, bounds: Bounds, order: SortKey, inclusive: boolean, isNear: boolean): void {
  const sortKey = store.settings.scheme.bound(order, (isNear === (bounds.direction === FORWARD)) !== inclusive)
  const other = isNear ? bounds.near : bounds.far
  if (other !== undefined) {
    const inwards = store.compare(sortKey, other) * (isNear ? bounds.direction : -bounds.direction)
    if (inwards < 0 || (inwards === 0 && inclusive)) return
  }
  if (isNear) {
    bounds.near = sortKey
    bounds.includesNear = inclusive
  } else {
    bounds.far = sortKey
    bounds.includesFar = inclusive
  }
}

function narrowToKey(store: Readable, bounds: Bounds, key: unknown, inclusive: boolean, isNear: boolean): void {
  if (store.kind === NONE) bounds.sample = key
  narrow(store, bounds, sortKeyOf(store, key, QUERY, bounds), inclusive, isNear)
}

function narrowToPrefix(store: Readable, bounds: Bounds, prefix: unknown): void {
  if (store.settings.compare !== undefined) {
    throw failure('ERR_AVL_OPTION', 'A map with compare has no prefixes; use bounds, or order it with sortKey')
  }
  const start = derive(store, prefix, PREFIX, bounds) as string | Tuple
  if (bounds.kind !== STRING && bounds.kind !== BYTES && bounds.kind !== TUPLE) {
    throw failure('ERR_AVL_KEY', `A prefix must be a string, a Uint8Array or an array; got ${show(prefix)}`)
  }
  if (store.kind === NONE) bounds.sample = prefix
  const end = pastPrefix(start, bounds.kind)
  narrow(store, bounds, start, true, bounds.direction === FORWARD)
  if (end !== undefined) narrow(store, bounds, end, false, bounds.direction === BACKWARD)
}

export function readBounds(store: Readable, range: unknown): Bounds {
  checkAlive(store)
  if (!isRecord(range)) throw badArgument('A range must be an object such as { gte: key, limit: 10 }', range)
  for (const name in range) checkName(range, name)
  const { gt, gte, lt, lte, prefix, reverse = false, offset = 0, limit } = range
  if (typeof reverse !== 'boolean') throw badArgument('reverse must be true or false', reverse)
  if (!isCount(offset)) throw badArgument('offset must be a whole number, 0 or more', offset)
  if (limit !== undefined) readCount(limit, 'limit')
  const { direction } = store.settings
  const bounds = wholeOf(reverse ? -direction : direction, offset, isCount(limit) ? limit : undefined, store.kind)
  if (gt !== undefined) narrowToKey(store, bounds, gt, false, !reverse)
  if (gte !== undefined) narrowToKey(store, bounds, gte, true, !reverse)
  if (lt !== undefined) narrowToKey(store, bounds, lt, false, reverse)
  if (lte !== undefined) narrowToKey(store, bounds, lte, true, reverse)
  if (prefix !== undefined) narrowToPrefix(store, bounds, prefix)
  checkAlive(store) // A getter of the range may have destroyed it.
  return bounds
}

/** How many entries come before the first one in the range, in the direction of travel. */
export function skippedBy({ engine }: Readable, { near, includesNear, direction, offset }: Bounds): number {
  return offset + (near === undefined ? 0 : passed(engine, near, direction, !includesNear))
}
