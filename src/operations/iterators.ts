import { atHand, type Stretch } from '../engines/place.js'
import { requireFunction } from '../errors.js'
import type { Readable } from '../store/store.js'
import { ENTRY, KEY, take, VALUE } from './take.js'
import { step, type Walk, walkOf } from './walk.js'

/** The built-in collections' iterator type, so it has iterator helpers exactly when the user's `lib` does. */
export type BuiltInIterator<T> = ReturnType<Set<T>['values']>

/** An iterator in the order of its collection. */
export interface OrderedIterator<T> extends BuiltInIterator<T> {
  /** All that it has still to give. O(k). */
  toArray(): T[]
  /** What `count` calls of `next` would give, or fewer at the end. O(k). */
  nextMany(count: number): T[]
  [Symbol.iterator](): OrderedIterator<T>
}

// A class for each part keeps each `next` small enough to be inlined into a loop. Each builds its result in one place,
// which lets the compiler do without the object. That is 1.3 times as fast for a read of ten.

class KeyIterator {
  readonly #walk: Walk

  constructor(walk: Walk) {
    this.#walk = walk
  }

  nextMany(count: number): unknown[] {
    return take(this.#walk, KEY, count)
  }

  next(): { value: unknown; done: boolean } {
    const walk = this.#walk
    const i = step(walk)
    const { stretch } = walk
    let value: unknown
    if (stretch !== undefined) {
      value = stretch.keyAt(i)
      stretch.bookmark(walk, i)
    }
    return { value, done: stretch === undefined }
  }
}

class ValueIterator {
  readonly #walk: Walk

  constructor(walk: Walk) {
    this.#walk = walk
  }

  nextMany(count: number): unknown[] {
    return take(this.#walk, VALUE, count)
  }

  next(): { value: unknown; done: boolean } {
    const walk = this.#walk
    const i = step(walk)
    const { stretch } = walk
    let value: unknown
    if (stretch !== undefined) {
      stretch.bookmark(walk, i)
      value = stretch.valueAt(i)
    }
    return { value, done: stretch === undefined }
  }
}

class EntryIterator {
  readonly #walk: Walk

  constructor(walk: Walk) {
    this.#walk = walk
  }

  nextMany(count: number): unknown[] {
    return take(this.#walk, ENTRY, count)
  }

  next(): { value: unknown; done: boolean } {
    const walk = this.#walk
    const i = step(walk)
    const { stretch } = walk
    let value: unknown
    if (stretch !== undefined) {
      const key = stretch.keyAt(i)
      stretch.bookmark(walk, i)
      value = [key, walk.store.hasValues === true ? stretch.valueAt(i) : key]
    }
    return { value, done: stretch === undefined }
  }
}

/** Has `[Symbol.iterator]`, and the iterator helpers where the runtime has them. */
const iteratorPrototype: object = Object.getPrototypeOf(Object.getPrototypeOf([].values()))

for (const { prototype } of [KeyIterator, ValueIterator, EntryIterator]) {
  const { nextMany } = prototype
  function toArray(this: unknown): unknown[] {
    return nextMany.call(this, Number.POSITIVE_INFINITY)
  }
  Object.setPrototypeOf(prototype, iteratorPrototype)
  Object.defineProperties(prototype, {
    [Symbol.toStringTag]: { value: 'Avl Iterator', configurable: true },
    toArray: { value: toArray, writable: true, configurable: true },
  })
}

export function keysOf<T>(store: Readable, range: unknown): OrderedIterator<T> {
  return new KeyIterator(walkOf(store, range)) as unknown as OrderedIterator<T>
}

/** A set's values are its keys. */
export function valuesOf<T>(store: Readable, range: unknown): OrderedIterator<T> {
  if (store.hasValues === false) return keysOf(store, range)
  return new ValueIterator(walkOf(store, range)) as unknown as OrderedIterator<T>
}

export function entriesOf<T>(store: Readable, range: unknown): OrderedIterator<T> {
  return new EntryIterator(walkOf(store, range)) as unknown as OrderedIterator<T>
}

/** The entries of a map, or the keys of a set. */
export function contentsOf<T>(store: Readable): OrderedIterator<T> {
  return store.hasValues ? entriesOf(store, undefined) : keysOf(store, undefined)
}

/** `forEach`. A set passes each key as its value too. */
export function forEachEntry<K, V, C>(
  store: Readable,
  visit: (value: V, key: K, collection: C) => void,
  thisArg: unknown,
  collection: C,
): void {
  const walk = walkOf(store)
  requireFunction(visit, 'The callback')
  const call: typeof visit = thisArg === undefined ? visit : Function.prototype.bind.call(visit, thisArg)
  for (step(walk); walk.stretch !== undefined; step(walk)) visitAtHand(walk, call, collection)
}

/** Visits this entry and those at hand, until the map changes. The walk is left on the last one visited. */
function visitAtHand<K, V, C>(walk: Walk, visit: (value: V, key: K, collection: C) => void, collection: C): void {
  const { store, direction, version } = walk
  const { hasValues } = store
  const stretch = walk.stretch as Stretch
  const last = walk.index + direction * atHand(walk, direction)
  let i = walk.index
  for (; ; i += direction) {
    const key = stretch.keyAt(i)
    stretch.bookmark(walk, i)
    visit((hasValues === true ? stretch.valueAt(i) : key) as V, key as K, collection)
    if (i === last || store.origin.version !== version) break
  }
  walk.index = i
}
