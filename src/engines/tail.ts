import { NUMBER, type SortKey, sortsAs } from '../keys/kind.js'
import { isLess } from '../keys/order.js'
import { Batch, references } from './batch.js'
import type { Engine, Layout } from './engine.js'
import { TsEngine } from './ts/engine.js'

/** Entries appended in a row, already in the form in which C takes them. It answers no question about them. */
export class Tail {
  private readonly batch: Batch
  private readonly keys: unknown[] | undefined
  private readonly values: unknown[] | undefined

  constructor(
    private readonly layout: Layout,
    private readonly room: number,
  ) {
    this.batch = new Batch(sortsAs(layout.kind) === NUMBER, room)
    if (layout.hasKeys) this.batch.keys = this.keys = references(room)
    if (layout.hasValues) this.batch.values = this.values = references(room)
  }

  get size(): number {
    return this.batch.length
  }

  /** Whether it has entries, and `sortKey` comes after them. */
  precedes(sortKey: SortKey): boolean {
    const { length, numbers, sortKeys } = this.batch
    if (length === 0) return false
    return typeof sortKey === 'number' ? numbers[length - 1] < sortKey : isLess(sortKeys[length - 1], sortKey)
  }

  /** If it is full, its entries go to `body` first. */
  push(sortKey: SortKey, key: unknown, value: unknown, body: Engine): void {
    const { batch, keys, values } = this
    if (batch.length === this.room) {
      body.putMany(batch)
      this.clear()
    }
    const { length } = batch
    if (typeof sortKey === 'number') batch.numbers[length] = sortKey
    else batch.sortKeys[length] = sortKey
    if (keys !== undefined) keys[length] = key
    if (values !== undefined) values[length] = value
    batch.length = length + 1
  }

  toTree(): TsEngine {
    const tree = new TsEngine(this.layout)
    tree.pushMany(this.batch)
    return tree
  }

  clear(): void {
    this.batch.length = 0
    for (const list of [this.batch.sortKeys as unknown[], this.keys, this.values]) list?.fill(undefined)
  }
}
