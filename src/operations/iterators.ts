import { atHand, keyAt, type Stretch, valueAt } from '../engines/place.js'
import { requireFunction } from '../errors.js'
import type { Readable } from '../store/store.js'
import { givesAsStored, keyFor, pairFor, valueFor } from './entries.js'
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
    return { value: done ? undefined : keyAt(walk), done }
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
    return { value: done ? undefined : valueAt(walk), done }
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
    return { value: done ? undefined : [keyAt(walk), valueAt(walk)], done }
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
    const done = !advance(walk)
    return { value: done ? undefined : this.#convert(walk.store, walk), done }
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
  while (advance(walk)) {
    if (givesAsStored(store)) visitAtHand(walk, call as Visit, collection)
    else call(...(pairFor(store, walk).reverse() as [V, K]), collection)
  }
}

type Visit = (value: unknown, key: unknown, collection: unknown) => void

/** `advance` and a visit, written out with what cannot change in locals. docs/design.md has the gain. */
function visitAtHand(walk: Walk, visit: Visit, collection: unknown): void {
  const { direction, version, store } = walk
  const stretch = walk.stretch as Stretch
  const last = walk.index + direction * atHand(walk, direction)
  let i = walk.index
  for (;;) {
    visit(stretch.valueAt(i), stretch.keyAt(i), collection)
    if (i === last || store.origin.version !== version) break
    i += direction
    stretch.note(walk, i)
  }
  walk.index = i
}
