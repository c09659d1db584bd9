/** Many keys at once. All of them are derived first, so no user code but `compare` runs once work has begun. */
import { Cells } from './cells.js'
import type { BatchEngine, SortKey, SortKeys } from './engine.js'
import { allocating, badArgument, failure } from './errors.js'
import { header, marks, NO_SLOT, RESULT, slots } from './exchange.js'
import { ANY, isTypedArray, type Kind, NONE, NUMBER } from './keys/kind.js'
import { PackedList, sortKeyIn } from './keys/packed-list.js'
import { PACKED } from './keys/sort-key.js'
import { MAX_ARRAY_BATCH, MAX_ENTRIES } from './limits.js'
import { derivedKind, type Store } from './store.js'

/** An array or a typed array. */
export type List<T> = ArrayLike<T> & Iterable<T>

interface Batch {
  /** Of the keys that the map could hold. */
  readonly sortKeys: SortKeys
  readonly kind: Kind
}

/** The length of `list` as a plain number, whatever a Proxy or a subclass makes of it. */
function checkLength(list: List<unknown>, most: number): number {
  const length = Math.max(0, Math.trunc(list.length) || 0)
  if (length > most) throw failure('ERR_AVL_LIMIT', `This batch may have at most ${most} keys; got ${length}`)
  return length
}

function checkList(list: unknown, name: string): void {
  const typed = isTypedArray(list)
  if (!typed && !Array.isArray(list)) throw badArgument(`${name} must be an array or a typed array`, list)
  checkLength(list as List<unknown>, typed ? MAX_ENTRIES : MAX_ARRAY_BATCH)
}

/** A list whose elements run no user code when they are read. `slice` would let a subclass choose the copy. */
function snapshot(list: List<unknown>): List<unknown> {
  if (!Array.isArray(list)) return list
  const copy = new Array<unknown>(checkLength(list, MAX_ARRAY_BATCH))
  for (let i = 0; i < copy.length; i++) copy[i] = list[i]
  return copy
}

/** `skipped` receives the position of each key that the map could not hold. */
function deriveAll(store: Store, keys: List<unknown>, strict: boolean, skipped?: number[]): Batch {
  const length = checkLength(keys, MAX_ENTRIES)
  let kind = store.kind
  let count = 0
  store.lock()
  try {
    if (store.plain === NUMBER || (kind === NONE && startsWithPlainNumber(store, keys))) {
      const sortKeys = allocating(() => new Float64Array(length))
      for (let i = 0; i < length; i++) {
        const key = keys[i]
        if (typeof key === 'number' && !Number.isNaN(key)) sortKeys[count++] = key
        else if (store.derive(key, strict, NUMBER) === undefined) skipped?.push(i)
      }
      return { sortKeys: count === length ? sortKeys : sortKeys.subarray(0, count), kind: NUMBER }
    }
    checkLength(keys, MAX_ARRAY_BATCH)
    const sortKeys = new Array<SortKey>(length)
    let packed: PackedList | undefined
    for (let i = 0; i < length; i++) {
      const sortKey = store.kind === NONE ? store.derive(keys[i], strict, kind) : store.sortKeyOf(keys[i], strict)
      if (sortKey === undefined) {
        skipped?.push(i)
        continue
      }
      if (kind === NONE) kind = derivedKind
      if (sortKey === PACKED) {
        packed ??= new PackedList(length)
        packed.push()
      } else {
        sortKeys[count++] = sortKey
      }
    }
    sortKeys.length = count
    return { sortKeys: packed ?? sortKeys, kind }
  } finally {
    store.unlock()
  }
}

function startsWithPlainNumber({ settings }: Store, keys: List<unknown>): boolean {
  return settings.sortKey === undefined && settings.compare === undefined && typeof keys[0] === 'number'
}

function batchEngine(store: Store): BatchEngine | undefined {
  return store.settings.backend === 'native' ? (store.engine as BatchEngine) : undefined
}

/** For each key: its value in a map, or whether it is there in a set. */
export function lookUpMany(store: Store, keys: List<unknown>): unknown[] {
  store.checkAlive()
  checkList(keys, 'keys')
  checkLength(keys, MAX_ARRAY_BATCH)
  const skipped: number[] = []
  const { sortKeys } = deriveAll(store, keys, false, skipped)
  const { cells, hasValues } = store
  const missing = hasValues ? undefined : false
  const results = new Array<unknown>(sortKeys.length + skipped.length)
  if (store.size === 0) return results.fill(missing)

  const engine = batchEngine(store)
  if (engine === undefined) {
    for (let i = 0; i < sortKeys.length; i++) {
      const slot = store.engine.find(sortKeyIn(sortKeys, i))
      results[i] = slot < 0 ? missing : !hasValues || cells.value(slot)
    }
  } else {
    for (let done = 0; done < sortKeys.length; ) {
      const count = engine.findChunk(sortKeys, done)
      for (let i = 0; i < count; i++) {
        results[done++] = slots[i] === NO_SLOT ? missing : !hasValues || cells.value(slots[i])
      }
    }
  }
  // Spreads the results out, from the back, to leave a miss for each key that was skipped.
  for (let to = results.length - 1, gaps = skipped.length; gaps > 0; to--) {
    if (skipped[gaps - 1] === to) {
      results[to] = missing
      gaps--
    } else {
      results[to] = results[to - gaps]
    }
  }
  return results
}

export function deleteMany(store: Store, keys: List<unknown>): number {
  store.checkWritable()
  checkList(keys, 'keys')
  const { sortKeys } = deriveAll(store, keys, false)
  const size = store.size
  if (size === 0) return 0
  const engine = batchEngine(store)
  if (engine === undefined) {
    for (let i = 0; i < sortKeys.length; i++) store.deleteDerived(sortKeyIn(sortKeys, i))
  } else {
    store.pinWalkers()
    for (let done = 0; done < sortKeys.length; ) {
      store.beginChange()
      done += engine.removeChunk(sortKeys, done)
      store.removed(header[RESULT])
    }
  }
  return size - store.size
}

/** One call of `setMany` or `addMany`, with what it takes to undo it. */
class Insertion {
  /** How many keys are stored. */
  private done = 0
  /** 1 for each key that was there already. */
  private readonly wasPresent: Uint8Array
  /** A stack of the values that those keys had. */
  private readonly overwritten = new Cells(false, true)
  private overwrites = 0

  constructor(
    private readonly store: Store,
    private readonly batch: Batch,
    private readonly keys: List<unknown>,
    private readonly values: List<unknown> | undefined,
  ) {
    this.wasPresent = allocating(() => new Uint8Array(keys.length))
  }

  run(): void {
    const { store, keys } = this
    const { sortKeys, kind } = this.batch
    // The first key makes the engine, and the store alone reports the limit on entries.
    const inChunks = store.settings.backend === 'native' && store.size + sortKeys.length <= MAX_ENTRIES
    while (this.done < sortKeys.length) {
      if (inChunks && store.kind !== NONE) this.storeChunk(store.engine as BatchEngine)
      else this.finishKey(store.claimDerived(sortKeyIn(sortKeys, this.done), kind, keys[this.done]))
    }
  }

  private storeChunk(engine: BatchEngine): void {
    const { store, keys } = this
    const { cells } = store
    store.pinWalkers()
    store.version++ // A chunk that fails inserts nothing, but may still have moved entries.
    store.beginChange()
    let count: number
    try {
      count = engine.insertChunk(this.batch.sortKeys, this.done)
    } catch (error) {
      cells.follow()
      throw error
    }
    for (let i = 0, replayed = 0; i < count; i++) {
      if (marks[i] !== replayed) cells.replay(replayed, marks[i])
      replayed = marks[i]
      const claimed = slots[i]
      if (claimed >= 0) store.occupy(claimed, cells.hasKeys ? keys[this.done] : undefined)
      this.finishKey(claimed)
    }
    store.endChange()
  }

  private finishKey(claimed: number): void {
    const { cells } = this.store
    if (claimed < 0) this.wasPresent[this.done] = 1
    if (this.values !== undefined) {
      if (claimed < 0) {
        this.overwritten.occupy(this.overwrites, undefined)
        this.overwritten.setValue(this.overwrites++, cells.value(~claimed))
      }
      cells.setValue(claimed < 0 ? ~claimed : claimed, this.values[this.done])
    }
    this.done++
  }

  /** Needs no native memory. */
  undo(): void {
    const { store } = this
    store.checkAlive()
    while (this.done-- > 0) {
      const sortKey = sortKeyIn(this.batch.sortKeys, this.done)
      if (this.wasPresent[this.done] === 0) store.deleteDerived(sortKey)
      else if (store.hasValues)
        store.cells.setValue(store.engine.find(sortKey), this.overwritten.value(--this.overwrites))
    }
  }
}

/** `values` is `undefined` for a set. */
export function insertMany(store: Store, keys: List<unknown>, values: List<unknown> | undefined): void {
  store.checkWritable()
  checkList(keys, 'keys')
  if (store.hasValues) checkList(values, 'values')
  const ownKeys = snapshot(keys)
  const ownValues = values && snapshot(values)
  if (ownValues !== undefined && ownValues.length !== ownKeys.length) {
    const lengths = `${ownKeys.length} keys and ${ownValues.length} values`
    throw failure('ERR_AVL_OPTION', `setMany needs one value for each key; got ${lengths}`)
  }
  store.checkWritable()
  const hadKind = store.kind !== NONE
  const batch = deriveAll(store, ownKeys, true)
  const insertion = new Insertion(store, batch, ownKeys, ownValues)
  try {
    insertion.run()
  } catch (error) {
    // Undoing would call `compare` again, which may be what has just failed.
    if (batch.kind !== ANY) {
      insertion.undo()
      if (!hadKind && store.kind !== NONE) store.forgetKind()
    }
    throw error
  }
}
