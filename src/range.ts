import type { SortKey } from './engine.js'
import { badArgument, failure, show } from './errors.js'
import { INCLUSIVE, slots } from './exchange.js'
import { type Kind, NONE, wrongKind } from './keys/kind.js'
import { hold } from './keys/sort-key.js'
import { isRecord } from './options.js'
import { derivedKind, type Store } from './store.js'

/** A stretch of a map. Bounds that are `undefined` are open, all bounds given apply, and crossed ones are empty. */
export interface Range<K> {
  /** Only keys greater than this. */
  gt?: K | undefined
  /** Only keys greater than or equal to this. */
  gte?: K | undefined
  /** Only keys less than this. */
  lt?: K | undefined
  /** Only keys less than or equal to this. */
  lte?: K | undefined
  /** From the greatest key down. */
  reverse?: boolean | undefined
  /** Entries to skip in the direction of travel, in O(log n). */
  offset?: number | undefined
  /** The most entries to take after that. */
  limit?: number | undefined
}

function checkName(name: string): void {
  if (name === 'gte' || name === 'limit' || name === 'lt' || name === 'lte' || name === 'gt') return
  if (name === 'reverse' || name === 'offset') return
  throw failure(
    'ERR_AVL_OPTION',
    `Unknown range option ${show(name)}; write gt, gte, lt, lte, reverse, offset or limit`,
  )
}

function isCount(value: unknown): value is number {
  return Number.isInteger(value) && (value as number) >= 0
}

/** A Range after checking, with the order of its bounds captured. */
export class Bounds {
  readonly gt: SortKey | undefined
  readonly gte: SortKey | undefined
  readonly lt: SortKey | undefined
  readonly lte: SortKey | undefined
  readonly reverse: boolean
  readonly offset: number
  readonly limit: number
  /** Where the map had no kind yet: the bounds' kind, and one of them for the message if the two differ. */
  private kind: Kind = NONE
  private sample: unknown = undefined

  constructor(
    private readonly store: Store,
    range: unknown,
  ) {
    store.checkAlive()
    if (!isRecord(range)) throw badArgument('A range must be an object such as { gte: key, limit: 10 }', range)
    for (const name in range) checkName(name)
    const { gt, gte, lt, lte, reverse = false, offset = 0, limit = Number.POSITIVE_INFINITY } = range
    if (typeof reverse !== 'boolean') throw badArgument('reverse must be true or false', reverse)
    if (!isCount(offset)) throw badArgument('offset must be a whole number, 0 or more', offset)
    if (limit !== Number.POSITIVE_INFINITY && !isCount(limit)) {
      throw badArgument('limit must be a whole number, 0 or more, or Infinity', limit)
    }
    this.reverse = reverse
    this.offset = offset
    this.limit = limit
    this.gt = gt === undefined ? gt : this.capture(gt)
    this.gte = gte === undefined ? gte : this.capture(gte)
    this.lt = lt === undefined ? lt : this.capture(lt)
    this.lte = lte === undefined ? lte : this.capture(lte)
    store.checkAlive() // A getter of the range may have destroyed it.
  }

  private capture(bound: unknown): SortKey {
    if (this.store.kind !== NONE) return hold(this.store.sortKeyOf(bound, true))
    const sortKey = hold(this.store.derive(bound, true, this.kind) as SortKey)
    this.kind = derivedKind
    this.sample = bound
    return sortKey
  }

  /** Call before using the bounds on a map that is not empty. */
  checkKind(): void {
    if (this.kind !== NONE && this.kind !== this.store.kind) {
      throw wrongKind(this.store.kind, this.kind, this.sample).toError()
    }
  }

  /** The rank of the first key within the lower bounds. */
  start(): number {
    const { engine } = this.store
    const start = this.gte === undefined ? 0 : engine.rank(this.gte, 0)
    return this.gt === undefined ? start : Math.max(start, engine.rank(this.gt, INCLUSIVE))
  }

  /** The rank after the last key within the upper bounds. */
  end(): number {
    const { engine, size } = this.store
    const end = this.lt === undefined ? size : engine.rank(this.lt, 0)
    return this.lte === undefined ? end : Math.min(end, engine.rank(this.lte, INCLUSIVE))
  }

  /** The least rank in the range, and how many entries it has, after `offset` and `limit`. */
  measure(): [rank: number, count: number] {
    if (this.store.size === 0) return [0, 0]
    this.checkKind()
    const start = this.start()
    const end = this.end()
    const count = Math.max(0, Math.min(end - start - this.offset, this.limit))
    return [this.reverse ? end - this.offset - count : start + this.offset, count]
  }
}

export function countRange(store: Store, range: unknown): number {
  store.checkAlive()
  return range === undefined ? store.size : new Bounds(store, range).measure()[1]
}

export function deleteRange(store: Store, range: unknown): number {
  store.checkWritable()
  const [rank, count] = new Bounds(store, range).measure()
  for (let left = count; left > 0; left -= store.removeFrom(slots[0], left)) store.engine.readAt(rank, 0, 1, 0)
  return count
}
