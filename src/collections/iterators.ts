import type { Place, Visit } from '../engines/engine.js'
import { requireFunction } from '../errors.js'
import { readBounds } from '../operations/bounds.js'
import { advance, resume, type Walker, walkerOf } from '../operations/walker.js'
import { checkAlive, type Readable } from '../store/store.js'

/** The built-in collections' iterator type, so it has iterator helpers exactly when the user's `lib` does. */
export type OrderedIterator<T> = ReturnType<Set<T>['values']>

/** A walk in the map's own order, of all of it if `range` is `undefined`. */
export function walk(store: Readable, range?: unknown): Walker {
  if (range !== undefined) {
    const bounds = readBounds(store, range)
    return walkerOf(store, bounds.direction, bounds)
  }
  checkAlive(store)
  return walkerOf(store, store.settings.direction)
}

// A class for each kind of result keeps each `next` small enough to be inlined into a loop. Each builds its
// result in one place, which lets the compiler do without the object.

class KeyIterator {
  readonly #walker: Walker

  constructor(walker: Walker) {
    this.#walker = walker
  }

  next(): { value: unknown; done: boolean } {
    const place = advance(this.#walker)
    return { value: place?.key(), done: place === undefined }
  }
}

class ValueIterator {
  readonly #walker: Walker

  constructor(walker: Walker) {
    this.#walker = walker
  }

  next(): { value: unknown; done: boolean } {
    const place = advance(this.#walker)
    return { value: place?.value(), done: place === undefined }
  }
}

class EntryIterator {
  readonly #walker: Walker

  constructor(walker: Walker) {
    this.#walker = walker
  }

  next(): { value: unknown; done: boolean } {
    const place = advance(this.#walker)
    return { value: place?.pair(), done: place === undefined }
  }
}

/** Has `[Symbol.iterator]`, and the iterator helpers where the runtime has them. */
const iteratorPrototype: object = Object.getPrototypeOf(Object.getPrototypeOf([].values()))

for (const { prototype } of [KeyIterator, ValueIterator, EntryIterator]) {
  Object.setPrototypeOf(prototype, iteratorPrototype)
  Object.defineProperty(prototype, Symbol.toStringTag, { value: 'Avl Iterator', configurable: true })
}

export function keysOf<T>(store: Readable, range: unknown): OrderedIterator<T> {
  return new KeyIterator(walk(store, range)) as unknown as OrderedIterator<T>
}

export function valuesOf<T>(store: Readable, range: unknown): OrderedIterator<T> {
  return new ValueIterator(walk(store, range)) as unknown as OrderedIterator<T>
}

export function entriesOf<T>(store: Readable, range: unknown): OrderedIterator<T> {
  return new EntryIterator(walk(store, range)) as unknown as OrderedIterator<T>
}

/** `forEach`. A set passes each key as its value too. */
export function forEachEntry<K, V, C>(
  store: Readable,
  visit: (value: V, key: K, collection: C) => void,
  thisArg: unknown,
  collection: C,
): void {
  const walker = walk(store)
  requireFunction(visit, 'The callback')
  const call = (thisArg === undefined ? visit : Function.prototype.bind.call(visit, thisArg)) as Visit
  for (let place: Place | undefined = resume(walker); place !== undefined; place = resume(walker)) {
    place.visit(store.settings.direction, call, collection, store)
  }
}
