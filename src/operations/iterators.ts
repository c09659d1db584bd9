import { atHand, type Stretch } from '../engines/place.js'
import { requireFunction } from '../errors.js'
import { Ranked } from '../keys/ranked.js'
import type { Readable } from '../store/store.js'
import { givesAsStored, keyFor, pairFor, valueFor } from './entries.js'
import { advance, step, type Walk, walkOf } from './walk.js'

/** The built-in collections' iterator type, so it has iterator helpers exactly when the user's `lib` does. */
export type OrderedIterator<T> = ReturnType<Set<T>['values']>

// A class for each kind of result keeps each `next` small enough to be inlined into a loop. Each builds its
// result in one place, which lets the compiler do without the object. That gains 1.3 for a read of ten.

class KeyIterator {
  readonly #walk: Walk

  constructor(walk: Walk) {
    this.#walk = walk
  }

  next(): { value: unknown; done: boolean } {
    const walk = this.#walk
    const i = step(walk)
    const { stretch } = walk
    let value: unknown
    if (stretch !== undefined) {
      stretch.bookmark(walk, i)
      value = stretch.keyAt(i)
    }
    return { value, done: stretch === undefined }
  }
}

class ValueIterator {
  readonly #walk: Walk

  constructor(walk: Walk) {
    this.#walk = walk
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

  next(): { value: unknown; done: boolean } {
    const walk = this.#walk
    const i = step(walk)
    const { stretch } = walk
    let value: unknown
    if (stretch !== undefined) {
      stretch.bookmark(walk, i)
      value = [stretch.keyAt(i), stretch.valueAt(i)]
    }
    return { value, done: stretch === undefined }
  }
}

/** For a map that does not give its entries as they are stored. */
class ConvertingIterator {
  readonly #walk: Walk
  readonly #convert: (store: Readable, walk: Walk) => unknown

  constructor(walk: Walk, convert: (store: Readable, walk: Walk) => unknown) {
    this.#walk = walk
    this.#convert = convert
  }

  next(): { value: unknown; done: boolean } {
    const walk = this.#walk
    if (!advance(walk)) return { value: undefined, done: true }
    // A priority map's entry is its sort key, and moves with its value. The walk stays behind.
    if (walk.anchor instanceof Ranked) walk.anchor = walk.anchor.position()
    return { value: this.#convert(walk.store, walk), done: false }
  }
}

/** Has `[Symbol.iterator]`, and the iterator helpers where the runtime has them. */
const iteratorPrototype: object = Object.getPrototypeOf(Object.getPrototypeOf([].values()))

for (const { prototype } of [KeyIterator, ValueIterator, EntryIterator, ConvertingIterator]) {
  Object.setPrototypeOf(prototype, iteratorPrototype)
  Object.defineProperty(prototype, Symbol.toStringTag, { value: 'Avl Iterator', configurable: true })
}

export function keysOf<T>(store: Readable, range: unknown): OrderedIterator<T> {
  const walk = walkOf(store, range)
  return (givesAsStored(store)
    ? new KeyIterator(walk)
    : new ConvertingIterator(walk, keyFor)) as unknown as OrderedIterator<T>
}

export function valuesOf<T>(store: Readable, range: unknown): OrderedIterator<T> {
  const walk = walkOf(store, range)
  return (givesAsStored(store)
    ? new ValueIterator(walk)
    : new ConvertingIterator(walk, valueFor)) as unknown as OrderedIterator<T>
}

export function entriesOf<T>(store: Readable, range: unknown): OrderedIterator<T> {
  const walk = walkOf(store, range)
  return (givesAsStored(store)
    ? new EntryIterator(walk)
    : new ConvertingIterator(walk, pairFor)) as unknown as OrderedIterator<T>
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
  if (!givesAsStored(store)) {
    for (const [key, value] of entriesOf<[K, V]>(store, undefined)) call(value, key, collection)
    return
  }
  for (step(walk); walk.stretch !== undefined; step(walk)) visitAtHand(walk, call, collection)
}

/** Visits this entry and those at hand, until the map changes. The walk is left on the last one visited. */
function visitAtHand<K, V, C>(walk: Walk, visit: (value: V, key: K, collection: C) => void, collection: C): void {
  const { store, direction, version } = walk
  const stretch = walk.stretch as Stretch
  const last = walk.index + direction * atHand(walk, direction)
  let i = walk.index
  for (; ; i += direction) {
    stretch.bookmark(walk, i)
    visit(stretch.valueAt(i) as V, stretch.keyAt(i) as K, collection)
    if (i === last || store.origin.version !== version) break
  }
  walk.index = i
}
