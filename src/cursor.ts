import type { SortKey } from './engine.js'
import { INCLUSIVE, NO_SLOT, numbers, REVERSE } from './exchange.js'
import type { Store } from './store.js'
import { Walker } from './walker.js'

/**
 * A movable position in a set or a map. It starts off the collection, and survives any change: each step goes to
 * the nearest key beyond the one it stood on, in the collection as it is now.
 */
export interface KeyCursor<K> {
  /** False when the cursor is off, or its entry has been deleted. O(1); after a change, O(log n). */
  readonly valid: boolean
  /** The current key, or `undefined` if not `valid`. O(1); after a change, O(log n). */
  readonly key: K | undefined
  /** Goes to the first entry and says whether there is one. O(1). */
  first(): boolean
  /** Goes to the last entry and says whether there is one. O(1). */
  last(): boolean
  /** Steps forward, from off to the first entry, and says whether it is on one. O(1) amortized; after a change, O(log n). */
  next(): boolean
  /** Steps back, from off to the last entry, and says whether it is on one. O(1) amortized; after a change, O(log n). */
  prev(): boolean
  /** Goes to exactly `key`, or else off, and says whether it is on an entry. O(log n). */
  find(key: K): boolean
  /** Goes to the least key ≥ `key`, or else off, and says whether it is on an entry. O(log n). */
  seek(key: K): boolean
  /** Deletes the current entry; false if not `valid`. The cursor can still step from where it stood. O(log n). */
  delete(): boolean
  /** An independent cursor at the same place. O(1). */
  clone(): this
}

/** A cursor of an `AvlSet`. */
export interface SetCursor<K> extends KeyCursor<K> {
  /** Adds `key` if it is absent, says whether it did, and goes to it either way. O(log n). */
  insert(key: K): boolean
}

/** A cursor of an `AvlMap`. */
export interface Cursor<K, V> extends KeyCursor<K> {
  /** The current value, or `undefined` if not `valid`. O(1); after a change, O(log n). */
  readonly value: V | undefined
  /** Replaces the current value; false if not `valid`. O(1); after a change, O(log n). */
  setValue(value: V): boolean
  /** Stores the entry if `key` is absent, says whether it did, and goes to `key` either way. O(log n). */
  insert(key: K, value: V): boolean
}

/** The slot of the walker's entry in the map as it is now, or NO_SLOT. */
function currentSlot(walker: Walker): number {
  const { store } = walker
  store.checkAlive()
  if (walker.slot === NO_SLOT || walker.version === store.version) return walker.slot
  const slot = store.size === 0 ? -1 : store.engine.find(walker.anchor as SortKey)
  if (slot < 0) return NO_SLOT
  walker.stand(slot)
  return slot
}

let walkerOf: (cursor: StoreCursor<unknown>) => Walker

export class StoreCursor<K> implements SetCursor<K> {
  readonly #walker: Walker
  /** The direction of the walker's chunk. */
  #mode = 0
  /** The current key, where keys are numbers and so have no cell. */
  #number = 0

  static {
    walkerOf = (cursor) => cursor.#walker
  }

  constructor(store: Store) {
    store.checkAlive()
    this.#walker = new Walker(store)
  }

  get valid(): boolean {
    return currentSlot(this.#walker) !== NO_SLOT
  }

  get key(): K | undefined {
    const slot = currentSlot(this.#walker)
    if (slot === NO_SLOT) return undefined
    const { cells } = this.#walker.store
    return (cells.hasKeys ? cells.key(slot) : this.#number) as K
  }

  first(): boolean {
    this.#walker.leave()
    return this.#step(0)
  }

  last(): boolean {
    this.#walker.leave()
    return this.#step(REVERSE)
  }

  next(): boolean {
    return this.#step(0)
  }

  prev(): boolean {
    return this.#step(REVERSE)
  }

  find(key: K): boolean {
    const slot = this.#walker.store.find(key)
    if (slot < 0) this.#walker.leave()
    else this.#stand(slot, key)
    return slot >= 0
  }

  seek(key: K): boolean {
    const walker = this.#walker
    const sortKey = walker.store.sortKeyOf(key, true)
    return this.#arrive(walker.store.size !== 0 && walker.readFrom(sortKey, INCLUSIVE), 0)
  }

  insert(key: K): boolean {
    const claimed = this.#walker.store.claim(key)
    this.#stand(claimed < 0 ? ~claimed : claimed, key)
    return claimed >= 0
  }

  delete(): boolean {
    const { store } = this.#walker
    store.checkWritable()
    const slot = currentSlot(this.#walker)
    return slot !== NO_SLOT && store.removeFrom(slot, 1) !== 0
  }

  clone(): this {
    const walker = this.#walker
    const copy: StoreCursor<K> = walker.store.hasValues ? new MapCursor(walker.store) : new StoreCursor(walker.store)
    copy.#number = this.#number
    if (walker.slot !== NO_SLOT && walker.version === walker.store.version) {
      copy.#walker.stand(walker.slot)
    } else {
      copy.#walker.slot = walker.slot
      copy.#walker.anchor = walker.anchor
    }
    return copy as this
  }

  #step(mode: number): boolean {
    const walker = this.#walker
    if (mode === this.#mode && walker.ready) return this.#arrive(true, mode)
    walker.store.checkAlive()
    return this.#arrive(walker.readOn(mode), mode)
  }

  #arrive(found: boolean, mode: number): boolean {
    this.#mode = mode
    if (found) this.#number = numbers[this.#walker.take()]
    else this.#walker.leave()
    return found
  }

  #stand(slot: number, key: K): void {
    this.#walker.stand(slot)
    if (typeof key === 'number') this.#number = key + 0 // Turns -0 into 0.
  }
}

export class MapCursor<K, V> extends StoreCursor<K> implements Cursor<K, V> {
  get value(): V | undefined {
    const walker = walkerOf(this)
    const slot = currentSlot(walker)
    return slot === NO_SLOT ? undefined : (walker.store.cells.value(slot) as V)
  }

  setValue(value: V): boolean {
    const walker = walkerOf(this)
    walker.store.checkWritable()
    const slot = currentSlot(walker)
    if (slot !== NO_SLOT) walker.store.cells.setValue(slot, value)
    return slot !== NO_SLOT
  }

  override insert(key: K, value?: V): boolean {
    const inserted = super.insert(key)
    const { store, slot } = walkerOf(this)
    if (inserted) store.cells.setValue(slot, value)
    return inserted
  }
}
