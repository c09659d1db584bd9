/** The four cursors: of a set's snapshot, a map's snapshot, a set and a map. cursor-types.ts documents them. */
import { BACKWARD, type Engine, FORWARD } from '../engines/engine.js'
import { insertAt, removeAt, setKeyAt, setValueAt } from './changes.js'
import type { Cursor, EntryCursor, KeyCursor, SetCursor } from './cursor-types.js'
import { expectationOf, STORING, sortKeyOf } from './derive.js'
import type { Position } from './position.js'
import { checkUnlocked, checkWritable } from './store.js'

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
    return this.#position.current() !== undefined
  }

  get key(): K | undefined {
    return this.#position.current()?.key() as K | undefined
  }

  get index(): number | undefined {
    return this.#position.index()
  }

  first(): boolean {
    return this.#position.start(FORWARD)
  }

  last(): boolean {
    return this.#position.start(BACKWARD)
  }

  next(): boolean {
    return this.#position.step(FORWARD)
  }

  prev(): boolean {
    return this.#position.step(BACKWARD)
  }

  find(key: K): boolean {
    return this.#position.find(key)
  }

  seek(key: unknown): boolean {
    return this.#position.seek(key, FORWARD, true)
  }

  floor(key: unknown): boolean {
    return this.#position.seek(key, BACKWARD, true)
  }

  ceiling(key: unknown): boolean {
    return this.#position.seek(key, FORWARD, true)
  }

  lower(key: unknown): boolean {
    return this.#position.seek(key, BACKWARD, false)
  }

  higher(key: unknown): boolean {
    return this.#position.seek(key, FORWARD, false)
  }

  at(index: number): boolean {
    return this.#position.at(index)
  }

  clone(): this {
    return new (this.constructor as new (position: Position) => this)(this.#position.clone())
  }
}

export class SnapshotCursor<K, V> extends MovingCursor<K> implements EntryCursor<K, V> {
  get value(): V | undefined {
    return positionOf(this).current()?.value() as V | undefined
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
    position.stand(place.found ? place : insertAt(store, place, expected.kind, sortKey, key, value))
    return !place.found
  }

  delete(): boolean {
    const position = positionOf(this)
    checkWritable(position.store)
    const place = position.current()
    if (place !== undefined) removeAt(position.store, place)
    return place !== undefined
  }

  setKey(key: K): boolean {
    const position = positionOf(this)
    const { store } = position
    checkUnlocked(store)
    const sortKey = sortKeyOf(store, key, STORING)
    const place = position.current()
    const moved = place && setKeyAt(store, place, sortKey, key)
    return moved !== undefined && position.stand(moved)
  }
}

export class LiveMapCursor<K, V> extends LiveSetCursor<K> implements Cursor<K, V> {
  get value(): V | undefined {
    return positionOf(this).current()?.value() as V | undefined
  }

  setValue(value: V): boolean {
    const position = positionOf(this)
    checkWritable(position.store)
    const place = position.current()
    if (place !== undefined) setValueAt(position.store, place, value)
    return place !== undefined
  }
}
