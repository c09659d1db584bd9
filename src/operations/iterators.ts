import { requireFunction } from '../errors.js'
import type { Readable } from '../store/store.js'
import { keyFor, pairFor, valueFor } from './entries.js'
import { advance, type Walk, walkOf } from './walk.js'

/** The built-in collections' iterator type, so it has iterator helpers exactly when the user's `lib` does. */
export type OrderedIterator<T> = ReturnType<Set<T>['values']>

// A class for each kind of result keeps each `next` small enough to be inlined into a loop. Each builds its
// result in one place, which lets the compiler do without the object.

class KeyIterator {
  readonly #walk: Walk

  constructor(walk: Walk) {
    this.#walk = walk
  }

  next(): { value: unknown; done: boolean } {
    const walk = this.#walk
    const done = !advance(walk)
    return { value: done ? undefined : keyFor(walk.store, walk), done }
  }
}

class ValueIterator {
  readonly #walk: Walk

  constructor(walk: Walk) {
    this.#walk = walk
  }

  next(): { value: unknown; done: boolean } {
    const walk = this.#walk
    const done = !advance(walk)
    return { value: done ? undefined : valueFor(walk.store, walk), done }
  }
}

class EntryIterator {
  readonly #walk: Walk

  constructor(walk: Walk) {
    this.#walk = walk
  }

  next(): { value: unknown; done: boolean } {
    const walk = this.#walk
    const done = !advance(walk)
    return { value: done ? undefined : pairFor(walk.store, walk), done }
  }
}

/** Has `[Symbol.iterator]`, and the iterator helpers where the runtime has them. */
const iteratorPrototype: object = Object.getPrototypeOf(Object.getPrototypeOf([].values()))

for (const { prototype } of [KeyIterator, ValueIterator, EntryIterator]) {
  Object.setPrototypeOf(prototype, iteratorPrototype)
  Object.defineProperty(prototype, Symbol.toStringTag, { value: 'Avl Iterator', configurable: true })
}

export function keysOf<T>(store: Readable, range: unknown): OrderedIterator<T> {
  return new KeyIterator(walkOf(store, range)) as unknown as OrderedIterator<T>
}

export function valuesOf<T>(store: Readable, range: unknown): OrderedIterator<T> {
  return new ValueIterator(walkOf(store, range)) as unknown as OrderedIterator<T>
}

export function entriesOf<T>(store: Readable, range: unknown): OrderedIterator<T> {
  return new EntryIterator(walkOf(store, range)) as unknown as OrderedIterator<T>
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
  while (advance(walk)) {
    const key = keyFor(store, walk)
    call(valueFor(store, walk, key) as V, key as K, collection)
  }
}
