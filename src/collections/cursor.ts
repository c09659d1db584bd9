/** The four cursors: of a set's snapshot, a map's snapshot, a set and a map. cursor-types.ts documents them. */
import { BACKWARD, FORWARD, keyAt, newPlace, standAt, valueAt } from '../engines/place.js'
import { insertAt, removeAt, setKeyAt, setValueAt } from '../operations/edits.js'
import {
  arrive,
  copyOf,
  goOn,
  goToEnd,
  goToIndex,
  goToKey,
  goToNearest,
  indexOf,
  isValid,
  isValidHolding,
} from '../operations/moves.js'
import type { Walk } from '../operations/walk.js'
import { expectationOf, keyToStore, STORING, sortKeyOf } from '../store/derive.js'
import { checkUnlocked, checkWritable, type Store } from '../store/store.js'
import type { Cursor, EntryCursor, KeyCursor, SetCursor } from './cursor-types.js'
import { wrongReceiver } from './protocols.js'

/** Only cursors of live maps and sets use the store to change anything. */
let walkBehind: (cursor: MovingCursor<unknown>) => Walk & { store: Store }

export class MovingCursor<K> implements KeyCursor<K> {
  readonly #walk: Walk

  static {
    walkBehind = (cursor) => {
      try {
        return cursor.#walk as Walk & { store: Store }
      } catch {
        throw wrongReceiver('AvlMap or AvlSet cursor', MovingCursor.prototype, cursor)
      }
    }
  }

  constructor(walk: Walk) {
    this.#walk = walk
  }

  get valid(): boolean {
    return isValid(walkBehind(this))
  }

  get key(): K | undefined {
    const walk = walkBehind(this)
    return isValid(walk) ? (keyAt(walk) as K) : undefined
  }

  get index(): number | undefined {
    return indexOf(walkBehind(this))
  }

  first(): boolean {
    return goToEnd(walkBehind(this), FORWARD)
  }

  last(): boolean {
    return goToEnd(walkBehind(this), BACKWARD)
  }

  next(): boolean {
    return goOn(walkBehind(this), FORWARD)
  }

  prev(): boolean {
    return goOn(walkBehind(this), BACKWARD)
  }

  find(key: K): boolean {
    return goToKey(walkBehind(this), key)
  }

  seek(key: unknown): boolean {
    return goToNearest(walkBehind(this), key, FORWARD, true)
  }

  floor(key: unknown): boolean {
    return goToNearest(walkBehind(this), key, BACKWARD, true)
  }

  ceiling(key: unknown): boolean {
    return goToNearest(walkBehind(this), key, FORWARD, true)
  }

  lower(key: unknown): boolean {
    return goToNearest(walkBehind(this), key, BACKWARD, false)
  }

  higher(key: unknown): boolean {
    return goToNearest(walkBehind(this), key, FORWARD, false)
  }

  at(index: number): boolean {
    return goToIndex(walkBehind(this), index)
  }

  clone(): this {
    return new (this.constructor as new (walk: Walk) => this)(copyOf(walkBehind(this)))
  }
}

function valueUnder<V>(walk: Walk): V | undefined {
  return isValid(walk) ? (valueAt(walk) as V) : undefined
}

export class SnapshotCursor<K, V> extends MovingCursor<K> implements EntryCursor<K, V> {
  get value(): V | undefined {
    return valueUnder(walkBehind(this))
  }
}

export class LiveSetCursor<K> extends MovingCursor<K> implements SetCursor<K> {
  insert(key: K, value?: unknown): boolean {
    const walk = walkBehind(this)
    const { store } = walk
    checkUnlocked(store)
    const expected = expectationOf(store)
    const sortKey = sortKeyOf(store, key, STORING, expected)
    store.chargeValue(value)
    const place = newPlace() // If the insertion fails, the cursor stays where it was.
    const found = store.engine.locate(place, sortKey)
    if (!found) insertAt(store, place, expected.kind, sortKey, keyToStore(store, key, sortKey, expected.kind), value)
    arrive(walk, standAt(walk, place))
    return !found
  }

  delete(): boolean {
    const walk = walkBehind(this)
    checkWritable(walk.store)
    if (!isValid(walk)) return false
    removeAt(walk.store, walk)
    return true
  }

  setKey(key: K): boolean {
    const walk = walkBehind(this)
    checkUnlocked(walk.store)
    const sortKey = sortKeyOf(walk.store, key, STORING)
    if (!isValidHolding(walk, key)) return false
    return (
      setKeyAt(walk.store, walk, sortKey, keyToStore(walk.store, key, sortKey, walk.store.kind)) && arrive(walk, true)
    )
  }
}

export class LiveMapCursor<K, V> extends LiveSetCursor<K> implements Cursor<K, V> {
  get value(): V | undefined {
    return valueUnder(walkBehind(this))
  }

  setValue(value: V): boolean {
    const walk = walkBehind(this)
    checkWritable(walk.store)
    if (!isValid(walk)) return false
    walk.store.chargeValue(value)
    setValueAt(walk.store, walk, value)
    return arrive(walk, true)
  }
}
