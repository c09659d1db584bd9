import { KEEP } from '../engines/engine.js'
import { gather } from '../engines/gather.js'
import type { Direction } from '../engines/place.js'
import { TsEngine } from '../engines/ts/engine.js'
import { failure } from '../errors.js'
import { canonical, type Kind, type SortKey } from '../keys/kind.js'
import { compareSortKeys } from '../keys/order.js'
import type { Element } from '../keys/tuple.js'
import { putBatch } from '../operations/batch-changes.js'
import { pop, putDerived, removeDerived } from '../operations/changes.js'
import { removeAt, removeRanks, setKeyAt } from '../operations/edits.js'
import { placeHolding } from '../operations/moves.js'
import { reset } from '../store/lifetime.js'
import { emptyStore, type Store } from '../store/store.js'
import { Directory } from './directory.js'
import { byListing } from './listing.js'
import type { Lookup } from './lookup.js'
import { Ranked, type Tie } from './ranked.js'
import { keepsPlace } from './ties.js'

/** The most entries, all of which are on the heap. */
const MOST_ON_HEAP = 2 ** 24

/** A directory beside an ordinary engine. The engine changes first, since only it can fail. The directory is never half changed. */
export class ByDirectory extends Directory<Ranked> implements Lookup {
  /** An entry changes in place, so the map can have no snapshot. */
  readonly freeze = byListing

  /** Fills the engine again from the directory. */
  repair(store: Store): void {
    this.sweep()
    store.aggregates?.invalidate() // Weighing again could throw, and leave the map unusable.
    reset(store)
    this.each((entry) => putDerived(store, store.kind, entry, undefined, undefined, KEEP))
  }

  valueOfKey(key: unknown): unknown {
    return this.get(key)?.value
  }

  hasKey(key: unknown): boolean {
    return this.get(key) !== undefined
  }

  rankOfKey(key: unknown, store: Store): number {
    const entry = this.get(key)
    return entry === undefined ? -1 : store.engine.rank(entry, false)
  }

  assign(
    store: Store,
    kind: Kind,
    key: unknown,
    order: SortKey,
    tie: Tie,
    value: unknown,
    overwrite: boolean,
  ): boolean {
    const old = this.get(key)
    if (old === undefined) this.insert(store, kind, new Ranked(order, tie, canonical(key), canonical(value)))
    else if (overwrite === true) this.reassign(store, old, order, tie, canonical(value))
    return old === undefined
  }

  private insert(store: Store, kind: Kind, entry: Ranked): void {
    if (this.size === MOST_ON_HEAP) {
      const reason = `A priority map holds at most ${MOST_ON_HEAP} entries, unless its values are numbers and it is in C`
      throw failure('ERR_AVL_LIMIT', reason)
    }
    if (typeof entry.key !== 'object') store.chargeKey(entry.key as SortKey)
    putDerived(store, kind, entry, undefined, undefined, KEEP)
    this.add(entry)
  }

  private reassign(store: Store, old: Ranked, order: SortKey, tie: Tie, value: unknown): void {
    const { engine } = store
    const isPlain = store.comparator === undefined && store.aggregates === undefined
    if (!isPlain) {
      this.replaceEntry(store, old, order, tie, value)
    } else if (compareSortKeys(old.first, order) === 0) {
      old.value = value
    } else if (engine instanceof TsEngine) {
      // Nothing here can fail, so the entry itself goes out and in again. That is 1.3 times as fast as making another.
      store.outdateWalks()
      engine.remove(old)
      old.first = order as Element
      old.second = tie
      old.value = value
      engine.put(old, undefined, undefined, KEEP)
    } else {
      const entry = new Ranked(order, tie, old.key, value)
      putDerived(store, store.kind, entry, undefined, undefined, KEEP)
      this.replace(entry)
      removeDerived(store, old)
    }
  }

  /** The general way, in which a user's function may throw at any point. */
  private replaceEntry(store: Store, old: Ranked, order: SortKey, tie: Tie, value: unknown): void {
    const place = placeHolding(store, old)
    const entry = new Ranked(order, keepsPlace(store, place, order) ? old.second : tie, old.key, value)
    this.size++ // Both entries count until the change is whole.
    try {
      setKeyAt(store, place, entry, undefined)
    } catch (error) {
      if (!store.isChanging) this.size--
      throw error
    }
    this.replace(entry)
    this.size--
  }

  removeKey(store: Store, key: unknown): boolean {
    const entry = this.get(key)
    if (entry === undefined) return false
    if (store.comparator === undefined) removeDerived(store, entry)
    else removeAt(store, placeHolding(store, entry))
    this.delete(key)
    return true
  }

  popEntry(store: Store, direction: Direction, far?: SortKey, isPast?: boolean): unknown {
    const entry = pop(store, direction, far, isPast) as [unknown, unknown] | undefined
    if (entry !== undefined) this.delete(entry[0])
    return entry
  }

  removeSpan(store: Store, rank: number, count: number): void {
    const { sortKeys } = gather(store.engine, store.layout(), rank, count)
    removeRanks(store, rank, count)
    for (const entry of sortKeys) this.delete((entry as Ranked).key)
  }

  copyMap(store: Store): [Store, Lookup] {
    const [twin, directory] = [emptyStore(store.settings, true), new ByDirectory()]
    const batch = gather(store.engine, store.layout(), 0, store.engine.size)
    for (let i = 0; i < batch.length; i++) {
      const { first, second, key, value } = batch.sortKeys[i] as Ranked
      batch.sortKeys[i] = new Ranked(first, second, key, value)
      directory.add(batch.sortKeys[i] as Ranked)
    }
    twin.fixKind(store.kind)
    putBatch(twin, store.kind, batch)
    return [twin, directory]
  }
}
