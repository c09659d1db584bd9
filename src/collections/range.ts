import { BACKWARD, type Direction, FORWARD } from '../engines/engine.js'
import { badArgument, failure, show } from '../errors.js'
import { BYTES, type Kind, NONE, type SortKey, STRING, TUPLE } from '../keys/kind.js'
import { pastPrefix } from '../keys/prefix.js'
import type { Tuple } from '../keys/tuple.js'
import type { Bound, Key } from '../keys/types.js'
import { removeRanks } from './changes.js'
import { checkKind, derive, PREFIX, QUERY, sortKeyOf } from './derive.js'
import { isRecord } from './options.js'
import { passed } from './queries.js'
import { checkAlive, checkWritable, engineOf, type Readable, type Store } from './store.js'

/**
 * A stretch of a map, in the map's own order. Bounds that are `undefined` are open, all bounds given apply, and
 * crossed ones are empty.
 */
export interface Range<K> {
  /** Only keys after this. */
  gt?: Bound<K> | undefined
  /** Only this key and those after it. */
  gte?: Bound<K> | undefined
  /** Only keys before this. */
  lt?: Bound<K> | undefined
  /** Only this key and those before it. */
  lte?: Bound<K> | undefined
  /** Only strings, bytes or tuples that start with this. With `sortKey` it is a prefix of the sort key. */
  prefix?: Exclude<Key, number | bigint | Date> | undefined
  /** From the last key back. */
  reverse?: boolean | undefined
  /** Entries to skip in the direction of travel, in O(log n). */
  offset?: number | undefined
  /** The most entries to take after that. */
  limit?: number | undefined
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

/** A Range after checking, as a walk of the engine: from the near bound to the far one, with their order captured. */
export class Bounds {
  readonly direction: Direction
  near: SortKey | undefined = undefined
  includesNear = false
  far: SortKey | undefined = undefined
  includesFar = false
  readonly offset: number
  /** `undefined` if there is none. */
  readonly limit: number | undefined
  /** The bounds' kind, and one of them for the message if the map has none yet and then takes another. */
  kind: Kind
  sample: unknown = undefined

  constructor(store: Readable, range: unknown) {
    checkAlive(store)
    if (!isRecord(range)) throw badArgument('A range must be an object such as { gte: key, limit: 10 }', range)
    for (const name in range) checkName(range, name)
    const { gt, gte, lt, lte, prefix, reverse = false, offset = 0, limit } = range
    if (typeof reverse !== 'boolean') throw badArgument('reverse must be true or false', reverse)
    if (!isCount(offset)) throw badArgument('offset must be a whole number, 0 or more', offset)
    if (limit !== undefined && !isCount(limit) && limit !== Number.POSITIVE_INFINITY) {
      throw badArgument('limit must be a whole number, 0 or more, or Infinity', limit)
    }
    this.direction = reverse ? -store.settings.direction : store.settings.direction
    this.offset = offset
    this.limit = limit === Number.POSITIVE_INFINITY ? undefined : (limit as number | undefined)
    this.kind = store.kind
    if (gt !== undefined) this.narrow(store, this.capture(store, gt), false, !reverse)
    if (gte !== undefined) this.narrow(store, this.capture(store, gte), true, !reverse)
    if (lt !== undefined) this.narrow(store, this.capture(store, lt), false, reverse)
    if (lte !== undefined) this.narrow(store, this.capture(store, lte), true, reverse)
    if (prefix !== undefined) this.narrowToPrefix(store, prefix)
    checkAlive(store) // A getter of the range may have destroyed it.
  }

  private capture(store: Readable, bound: unknown): SortKey {
    if (store.kind === NONE) this.sample = bound
    return sortKeyOf(store, bound, QUERY, this)
  }

  /** Takes a bound, unless the one on that side is tighter. */
  private narrow(store: Readable, sortKey: SortKey, inclusive: boolean, isNear: boolean): void {
    const other = isNear ? this.near : this.far
    if (other !== undefined) {
      const inwards = store.compare(sortKey, other) * (isNear ? this.direction : -this.direction)
      if (inwards < 0 || (inwards === 0 && inclusive)) return
    }
    if (isNear) {
      this.near = sortKey
      this.includesNear = inclusive
    } else {
      this.far = sortKey
      this.includesFar = inclusive
    }
  }

  private narrowToPrefix(store: Readable, prefix: unknown): void {
    if (store.settings.compare !== undefined) {
      throw failure('ERR_AVL_OPTION', 'A map with compare has no prefixes; use bounds, or order it with sortKey')
    }
    const start = derive(store, prefix, PREFIX, this) as string | Tuple
    if (this.kind !== STRING && this.kind !== BYTES && this.kind !== TUPLE) {
      throw failure('ERR_AVL_KEY', `A prefix must be a string, a Uint8Array or an array; got ${show(prefix)}`)
    }
    if (store.kind === NONE) this.sample = prefix
    const end = pastPrefix(start)
    this.narrow(store, start, true, this.direction === FORWARD)
    if (end !== undefined) this.narrow(store, end, false, this.direction === BACKWARD)
  }

  /** How many entries come before the first one in the range, in the direction of travel. */
  skipped({ engine }: Readable): number {
    const { near } = this
    return this.offset + (near === undefined ? 0 : passed(engine, near, this.direction, !this.includesNear))
  }

  /** The engine's least rank in the range, and how many entries it has. */
  measure(store: Readable): [rank: number, count: number] {
    const { size } = store.engine
    if (size === 0) return [0, 0]
    checkKind(store, this.kind, this.sample)
    const start = this.skipped(store)
    const end = this.far === undefined ? size : passed(store.engine, this.far, this.direction, this.includesFar)
    const count = Math.max(0, Math.min(end - start, this.limit ?? size))
    return [this.direction === FORWARD ? start : size - start - count, count]
  }
}

export function countRange(store: Readable, range: unknown): number {
  return range === undefined ? engineOf(store).size : new Bounds(store, range).measure(store)[1]
}

export function deleteRange(store: Store, range: unknown): number {
  checkWritable(store)
  const [rank, count] = new Bounds(store, range).measure(store)
  removeRanks(store, rank | 0, count | 0)
  return count
}
