/** Many keys at once. A change derives all of its keys first, so no user code but `compare` runs once it has begun. */
import { Batch } from '../engines/batch.js'
import { allocating, badArgument, failure } from '../errors.js'
import { NONE, NUMBER, STRING, sortsAs } from '../keys/kind.js'
import { MAX_ARRAY_BATCH, MAX_ENTRIES } from '../keys/limits.js'
import { roughBytesOf } from '../keys/size.js'
import {
  derive,
  type Expectation,
  expectationOf,
  keyToStore,
  LOOKUP,
  STORING,
  sortKeyOf,
  type Use,
} from '../store/derive.js'
import { checkAlive, checkWritable, type Readable, type Store } from '../store/store.js'
import { copyOfTyped, isDetached, typedArrayNameOf } from '../typed-arrays.js'
import { putBatch, removeBatch } from './batch-changes.js'

/** An array or a typed array. */
export type List<T> = ArrayLike<T> & Iterable<T>

/** Lookups hold no more sort keys at a time than this many, or than take about this many bytes. */
const CHUNK_KEYS = 1024
const CHUNK_BYTES = 2 ** 21

/** The length of `list` as a plain number, whatever a Proxy or a subclass makes of it. */
function checkLength(list: List<unknown>, most: number): number {
  const length = Math.max(0, Math.trunc(list.length) || 0)
  if (length > most) throw failure('ERR_AVL_LIMIT', `This batch may have at most ${most} keys; got ${length}`)
  return length
}

function checkList(list: unknown, name: string): void {
  const isTyped = typedArrayNameOf(list) !== undefined
  if (isTyped ? isDetached(list) : !Array.isArray(list))
    throw badArgument(`${name} must be an array or a typed array`, list)
  checkLength(list as List<unknown>, isTyped ? MAX_ENTRIES : MAX_ARRAY_BATCH)
}

/** A list that user code can neither change nor watch. `slice` would let a subclass choose the copy. */
function copyOf(list: List<unknown>): unknown[] {
  const copy = new Array<unknown>(checkLength(list, MAX_ARRAY_BATCH))
  for (let i = 0; i < copy.length; i++) copy[i] = list[i]
  return copy
}

/** Whether the keys are to be numbers that are their own sort keys. */
function takesNumbers({ plain, kind, settings }: Readable, keys: List<unknown>): boolean {
  if (kind !== NONE) return plain === NUMBER
  return settings.sortKey === undefined && settings.compare === undefined && typeof keys[0] === 'number'
}

/** The deriving of one list's keys, all at once or a chunk at a time. */
class Derivation {
  /** How many keys have been read. */
  done = 0
  /** The position of each key that the map could not hold. */
  readonly skipped: number[] = []
  readonly expected: Expectation

  constructor(
    private readonly store: Readable,
    private readonly keys: List<unknown>,
    private readonly use: Use,
  ) {
    this.expected = expectationOf(store)
  }

  /** The sort keys up to position `end`, or fewer once they take `mostBytes`. */
  take(end: number, mostBytes?: number): Batch {
    const { store } = this
    store.origin.locks++
    try {
      return takesNumbers(store, this.keys) ? this.takeNumbers(end) : this.takeOthers(end, mostBytes)
    } finally {
      store.origin.locks--
    }
  }

  /** A loop of their own is 1.25 times as fast for `getMany` among 100,000. */
  private takeNumbers(end: number): Batch {
    const { keys } = this
    const batch = new Batch(true, end - this.done)
    const { numbers } = batch
    let count = 0
    this.expected.kind = NUMBER
    for (let i = this.done; i < end; i++) {
      const key = keys[i]
      if (typeof key === 'number' && !Number.isNaN(key)) numbers[count++] = key
      else if (derive(this.store, key, this.use, this.expected) === undefined) this.skipped.push(i)
    }
    batch.length = count
    this.done = end
    return batch
  }

  private takeOthers(end: number, mostBytes: number | undefined): Batch {
    const { store, keys, use, expected } = this
    checkLength(keys, MAX_ARRAY_BATCH)
    // A plain string is its own sort key, and so costs nothing to hold.
    const isMeasured = mostBytes !== undefined && store.plain !== STRING && store.settings.compare === undefined
    let batch: Batch | undefined
    for (let bytes = 0; this.done < end && !(isMeasured && bytes > mostBytes); this.done++) {
      const sortKey = sortKeyOf(store, keys[this.done], use, expected)
      if (sortKey === undefined) {
        this.skipped.push(this.done)
      } else {
        batch ??= new Batch(sortsAs(expected.kind) === NUMBER, end - this.done)
        batch.push(sortKey)
        if (isMeasured) bytes += roughBytesOf(sortKey)
      }
    }
    return batch ?? new Batch(false, 0)
  }
}

/** Spreads the results out, from the back, to leave a miss for each key that was skipped. */
function spread(results: unknown[], skipped: number[], miss: unknown): void {
  for (let to = results.length - 1, gaps = skipped.length; gaps > 0; to--) {
    if (skipped[gaps - 1] === to) {
      results[to] = miss
      gaps--
    } else {
      results[to] = results[to - gaps]
    }
  }
}

/** For each key: its value, or else whether it is there. */
export function lookUpMany(store: Readable, keys: List<unknown>, wantsValues: boolean): unknown[] {
  checkAlive(store)
  checkList(keys, 'keys')
  const results = new Array<unknown>(checkLength(keys, MAX_ARRAY_BATCH))
  const miss = wantsValues ? undefined : false
  const derivation = new Derivation(store, keys, LOOKUP)
  for (let at = 0; derivation.done < results.length; ) {
    const batch = derivation.take(Math.min(results.length, derivation.done + CHUNK_KEYS), CHUNK_BYTES)
    checkAlive(store)
    if (store.engine.size === 0) results.fill(miss, at, at + batch.length)
    else store.engine.lookUpMany(batch, wantsValues, results, at)
    at += batch.length
  }
  spread(results, derivation.skipped, miss)
  return results
}

export function deleteMany(store: Store, keys: List<unknown>): number {
  checkWritable(store)
  checkList(keys, 'keys')
  const length = checkLength(keys, MAX_ENTRIES)
  checkWritable(store)
  const batch = new Derivation(store, keys, LOOKUP).take(length)
  const { size } = store.engine
  removeBatch(store, batch)
  return size - store.engine.size
}

/** `values` is `undefined` for a set. */
export function insertMany(store: Store, keys: List<unknown>, values: List<unknown> | undefined): void {
  checkWritable(store)
  checkList(keys, 'keys')
  if (store.hasValues) checkList(values, 'values')
  // Only user code could change a typed array meanwhile. Plain numbers run none until they have been read, and then only weights.
  const isInert = !Array.isArray(keys) && takesNumbers(store, keys)
  const ownKeys = isInert ? keys : copyOf(keys)
  let ownValues = values
  if (values !== undefined && (!isInert || Array.isArray(values))) ownValues = copyOf(values)
  else if (values !== undefined && store.aggregates !== undefined) ownValues = allocating(() => copyOfTyped(values))
  const length = checkLength(ownKeys, MAX_ENTRIES)
  if (ownValues !== undefined && ownValues.length !== length) {
    const lengths = `${length} keys and ${ownValues.length} values`
    throw failure('ERR_AVL_OPTION', `setMany needs one value for each key; got ${lengths}`)
  }
  checkWritable(store)
  const derivation = new Derivation(store, ownKeys, STORING)
  const batch = derivation.take(length)
  const { kind } = derivation.expected
  if (store.layout(kind).hasKeys) {
    const stored = ownKeys as unknown[]
    for (let i = 0; i < length; i++) stored[i] = keyToStore(store, stored[i], batch.sortKeyAt(i), kind)
    batch.keys = stored
  }
  if (ownValues !== undefined) batch.values = ownValues
  putBatch(store, kind, batch)
}
