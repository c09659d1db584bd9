import { NUMBER, type SortKey, sortsAs } from '../keys/kind.js'
import { isLess } from '../keys/order.js'
import { Batch } from './batch.js'
import type { Engine, Layout } from './engine.js'
import { TsEngine } from './ts/engine.js'

/** Entries appended in a row, already in the form in which C takes them. It answers no question about them. */
export class Tail {
  private readonly batch: Batch
  private readonly keys: unknown[]
  private readonly values: unknown[]

  constructor(
    private readonly layout: Layout,
    private readonly room: number,
  ) {
    this.batch = new Batch(sortsAs(layout.kind) === NUMBER, room)
    this.batch.keys = this.keys = new Array<unknown>(layout.hasKeys ? room : 0).fill(undefined)
    this.batch.values = this.values = new Array<unknown>(layout.hasValues ? room : 0).fill(undefined)
  }

  get size(): number {
    return this.batch.length
  }

  /** Whether it has entries, and `sortKey` comes after them. */
  precedes(sortKey: SortKey): boolean {
    const { batch } = this
    return batch.length !== 0 && isLess(batch.sortKeyAt(batch.length - 1), sortKey)
  }

  /** If it is full, its entries go to `body` first. */
  push(sortKey: SortKey, key: unknown, value: unknown, body: Engine): void {
    const { batch, layout } = this
    if (batch.length === this.room) {
      body.putMany(batch)
      this.clear()
    }
    if (layout.hasKeys) this.keys[batch.length] = key
    if (layout.hasValues) this.values[batch.length] = value
    batch.push(sortKey)
  }

  toTree(): TsEngine {
    const tree = new TsEngine(this.layout)
    tree.putMany(this.batch)
    return tree
  }

  clear(): void {
    const { batch } = this
    const { length } = batch
    batch.length = 0
    for (const list of [batch.sortKeys as unknown[], this.keys, this.values]) list.fill(undefined, 0, length)
  }
}
