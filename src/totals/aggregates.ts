/**
 * The totals of one map: for each, a list of its entries' weights in the engine's order.
 *
 * A change is weighed and given room first, which is all that can fail. Afterwards the lists are told what the engine did.
 */
import { allocating, failure, show } from '../errors.js'
import { WeightList } from './list.js'

export type Weigh = (value: unknown, key?: unknown) => unknown

/** What is kept for one `Totals`. */
export interface Aggregate {
  readonly weigh: Weigh
  /** `undefined` once an interrupted change has invalidated it. */
  list: WeightList | undefined
}

/** For some entries in turn, what each aggregate makes of it. */
export type Weights = Float64Array

export function newWeights(count: number): Weights {
  return allocating(() => new Float64Array(count))
}

export function checkedWeight(weight: unknown, key: unknown): number {
  if (Number.isFinite(weight)) return weight as number
  throw failure('ERR_AVL_WEIGHT', `A weight must be a finite number; got ${show(weight)} for the key ${show(key)}`)
}

export class Aggregates {
  private all: Aggregate[] = []
  /** For a change of one entry. */
  single: Weights = newWeights(0)

  get width(): number {
    return this.all.length
  }

  add(aggregate: Aggregate): void {
    this.single = newWeights(this.width + 1)
    this.all.push(aggregate)
  }

  close(aggregate: Aggregate): void {
    this.all = this.all.filter((other) => other !== aggregate)
    aggregate.list = undefined
  }

  invalidate(): void {
    for (const aggregate of this.all) aggregate.list = undefined
  }

  // ---- Before a change ----

  /** Weighs an entry, as number `entry` of `weights`. Its map must be locked. */
  weigh(weights: Weights, entry: number, key: unknown, value: unknown): void {
    const { all } = this
    for (let i = 0; i < all.length; i++) {
      const { weigh, list } = all[i]
      if (list !== undefined) weights[entry * all.length + i] = checkedWeight(weigh(value, key), key)
    }
  }

  /** Makes room for `count` more entries. */
  reserve(count: number): void {
    for (let i = 0; count !== 0 && i < this.all.length; i++) this.all[i].list?.reserve(count)
  }

  // ---- After it ----

  // The first two take the entry's number in `weights`.

  insert(rank: number, weights: Weights, entry: number): void {
    const { all } = this
    for (let i = 0; i < all.length; i++) all[i].list?.insert(rank, weights[entry * all.length + i])
  }

  replace(rank: number, weights: Weights, entry: number): void {
    const { all } = this
    for (let i = 0; i < all.length; i++) all[i].list?.replace(rank, weights[entry * all.length + i])
  }

  move(from: number, to: number, weights: Weights): void {
    for (const { list } of this.all) list?.remove(from, 1)
    this.insert(to, weights, 0)
  }

  remove(rank: number, count: number): void {
    for (const { list } of this.all) list?.remove(rank, count)
    this.trim()
  }

  /** Gives back memory after entries have left, or fewer have come than there was room for. It cannot fail. */
  trim(): void {
    for (const { list } of this.all) list?.leaves.unreserve()
  }

  /** For an empty map. Invalidated lists are valid again. */
  clear(): void {
    for (const aggregate of this.all) aggregate.list = new WeightList()
  }
}
