/** The four cursors: of a set's snapshot, a map's snapshot, a set and a map. cursor-types.ts documents them. */
import { BACKWARD, type Engine, FORWARD } from '../engines/engine.js'
import { insertAt, removeAt, setKeyAt, setValueAt } from '../operations/changes.js'
import {
  copyOf,
  current,
  currentHolding,
  find,
  goTo,
  indexOf,
  type Position,
  seek,
  stand,
  start,
  step,
} from '../operations/position.js'
import { expectationOf, STORING, sortKeyOf } from '../store/derive.js'
import { checkUnlocked, checkWritable } from '../store/store.js'
import type { Cursor, EntryCursor, KeyCursor, SetCursor } from './cursor-types.js'

/** Only cursors of live maps and sets use it to change anything. */
let positionOf: (cursor: MovingCursor<unknown>) => Position<Engine>

export class MovingCursor<K> implements KeyCursor<K> {
  readonly #position: Position

  static {
    positionOf = (cursor) => cursor.#position as Position<Engine>
  }

  constructor(position: Position) {
    this.#position = position
  }

  get valid(): boolean {
    return current(this.#position) !== undefined
  }

  get key(): K | undefined {
    return current(this.#position)?.key() as K | undefined
  }

  get index(): number | undefined {
    return indexOf(this.#position)
  }

  first(): boolean {
    return start(this.#position, FORWARD)
  }

  last(): boolean {
    return start(this.#position, BACKWARD)
  }

  next(): boolean {
    return step(this.#position, FORWARD)
  }

  prev(): boolean {
    return step(this.#position, BACKWARD)
  }

  find(key: K): boolean {
    return find(this.#position, key)
  }

  seek(key: unknown): boolean {
    return seek(this.#position, key, FORWARD, true)
  }

  floor(key: unknown): boolean {
    return seek(this.#position, key, BACKWARD, true)
  }

  ceiling(key: unknown): boolean {
    return seek(this.#position, key, FORWARD, true)
  }

  lower(key: unknown): boolean {
    return seek(this.#position, key, BACKWARD, false)
  }

  higher(key: unknown): boolean {
    return seek(this.#position, key, FORWARD, false)
  }

  at(index: number): boolean {
    return goTo(this.#position, index)
  }

  clone(): this {
    return new (this.constructor as new (position: Position) => this)(copyOf(this.#position))
  }
}

export class SnapshotCursor<K, V> extends MovingCursor<K> implements EntryCursor<K, V> {
  get value(): V | undefined {
    return current(positionOf(this))?.value() as V | undefined
  }
}

export class LiveSetCursor<K> extends MovingCursor<K> implements SetCursor<K> {
  insert(key: K, value?: unknown): boolean {
    const position = positionOf(this)
    const { store } = position
    checkUnlocked(store)
    const expected = expectationOf(store)
    const sortKey = sortKeyOf(store, key, STORING, expected)
    const place = store.engine.locate(sortKey)
    stand(position, place.found ? place : insertAt(store, place, expected.kind, sortKey, key, value))
    return !place.found
  }

  delete(): boolean {
    const position = positionOf(this)
    checkWritable(position.store)
    const place = current(position)
    if (place !== undefined) removeAt(position.store, place)
    return place !== undefined
  }

  setKey(key: K): boolean {
    const position = positionOf(this)
    const { store } = position
    checkUnlocked(store)
    const sortKey = sortKeyOf(store, key, STORING)
    const place = currentHolding(position, key)
    const moved = place && setKeyAt(store, place, sortKey, key)
    return moved !== undefined && stand(position, moved)
  }
}

export class LiveMapCursor<K, V> extends LiveSetCursor<K> implements Cursor<K, V> {
  get value(): V | undefined {
    return current(positionOf(this))?.value() as V | undefined
  }

  setValue(value: V): boolean {
    const position = positionOf(this)
    checkWritable(position.store)
    const place = current(position)
    if (place !== undefined) setValueAt(position.store, place, value)
    return place !== undefined
  }
}
