/** Filling a new map or set. Where that may end in C, the entries are gathered so that C can sort them, which is 1.35 times as fast for 100,000 numbers. */

import { Batch, references } from '../engines/batch.js'
import { REPLACE } from '../engines/engine.js'
import { NUMBER, sortsAs } from '../keys/kind.js'
import { roughBytesOf } from '../keys/size.js'
import { type Expectation, expectationOf, keyToStore, STORING, sortKeyOf } from '../store/derive.js'
import type { Store } from '../store/store.js'
import { putBatch } from './batch-changes.js'
import { put } from './changes.js'
import { type Contents, checkPair } from './contents.js'

/** What is gathered is stored once it has this many entries or bytes, for they may all be one key. */
const MOST_GATHERED = 2 ** 24
const MOST_STREAMED = 2 ** 20
const MOST_BYTES = 2 ** 26

/** Each key's order is captured as it comes, before the next is asked for. */
class Gatherer {
  private readonly expected: Expectation
  private batch: Batch | undefined = undefined
  private keys: unknown[] | undefined = undefined
  private values: unknown[] | undefined = undefined
  /** `undefined` where holding the sort keys costs nothing. */
  private bytes: number | undefined = undefined

  constructor(
    private readonly store: Store,
    /** A guess at the number of entries. */
    private length: number,
    private readonly most: number,
  ) {
    this.expected = expectationOf(store)
  }

  add(key: unknown, value: unknown): void {
    const { store, expected } = this
    const sortKey = sortKeyOf(store, key, STORING, expected)
    const batch = this.batch === undefined ? this.begin() : this.batch
    if (this.values !== undefined) this.values[batch.length] = value
    if (this.keys !== undefined) this.keys[batch.length] = keyToStore(store, key, sortKey, expected.kind)
    batch.push(sortKey)
    if (this.bytes !== undefined) this.bytes += roughBytesOf(sortKey)
    if (batch.length === this.most || (this.bytes !== undefined && this.bytes > MOST_BYTES)) this.finish()
  }

  private begin(): Batch {
    const { store, length } = this
    const { kind } = this.expected
    store.fixKind(kind) // If a later entry is refused, nobody gets the map.
    const { hasKeys, hasValues } = store.layout(kind)
    const batch = new Batch(sortsAs(kind) === NUMBER, length)
    if (hasKeys) batch.keys = this.keys = references(length)
    if (hasValues) batch.values = this.values = references(length)
    // An array keeps its own strings and bigints alive anyway.
    this.bytes = !batch.isNumeric && (length === 0 || hasKeys) ? 0 : undefined
    this.batch = batch
    return batch
  }

  finish(): void {
    const { batch } = this
    if (batch === undefined) return
    this.batch = undefined
    this.length = Math.min(this.length, batch.length) // The next is likely to end as soon.
    putBatch(this.store, this.expected.kind, batch)
  }
}

function gathererFor(store: Store, { length }: Contents): Gatherer | undefined {
  const { backend, large, offHeapValues } = store.settings
  // Values that are to leave the heap are not held there meanwhile.
  if (backend === 'ts' || offHeapValues || (length !== undefined && length <= large)) return undefined
  if (length === undefined) return new Gatherer(store, 0, MOST_STREAMED)
  return new Gatherer(store, Math.min(MOST_GATHERED, length >>> 0), MOST_GATHERED)
}

/** `contents` has pairs for a map, and keys for a set. */
export function fill(store: Store, contents: Contents): void {
  const gatherer = gathererFor(store, contents)
  const hasValues = +store.hasValues // V8 tests a number sooner than a boolean.
  for (const item of contents) {
    let key = item
    let value: unknown
    if (hasValues) {
      checkPair(item)
      key = item[0]
      value = item[1]
    }
    if (gatherer === undefined) put(store, key, value, REPLACE)
    else gatherer.add(key, value)
  }
  gatherer?.finish()
}
