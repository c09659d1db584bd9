import { PAGE_BITS, PAGE_MASK } from './cells.js'
import { requireFunction } from './errors.js'
import { numbers, slots } from './exchange.js'
import { Bounds } from './range.js'
import type { Store } from './store.js'
import { RangeWalker, tickets } from './walker.js'

/** The built-in collections' iterator type, so it has iterator helpers exactly when the user's `lib` does. */
export type OrderedIterator<T> = ReturnType<Set<T>['values']>

function walk(store: Store, range: unknown, readsValues: boolean): RangeWalker {
  store.checkAlive()
  return new RangeWalker(store, range === undefined ? undefined : new Bounds(store, range), readsValues)
}

// A class for each kind of result keeps each `next` small enough to be inlined into a loop. Each builds its
// result in one place, which lets the compiler do without the object. Each also writes out `ready`, because the
// compiler does not always inline that getter, and the call cost about a tenth of a step.

class KeyIterator {
  readonly #walker: RangeWalker

  constructor(walker: RangeWalker) {
    this.#walker = walker
  }

  next(): { value: unknown; done: boolean } {
    const walker = this.#walker
    const done = (walker.next >= walker.end || tickets[walker.window] !== walker.ticket) && !walker.refill()
    let value: unknown
    if (!done) {
      const at = walker.take()
      value = walker.store.keyAt(walker.slot, at)
    }
    return { value, done }
  }
}

class ValueIterator {
  readonly #walker: RangeWalker

  constructor(walker: RangeWalker) {
    this.#walker = walker
  }

  next(): { value: unknown; done: boolean } {
    const walker = this.#walker
    const done = (walker.next >= walker.end || tickets[walker.window] !== walker.ticket) && !walker.refill()
    let value: unknown
    if (!done) {
      walker.take()
      value = walker.store.cells.value(walker.slot)
    }
    return { value, done }
  }
}

function twice(key: unknown): unknown[] {
  return [key, key]
}

class EntryIterator {
  readonly #walker: RangeWalker

  constructor(walker: RangeWalker) {
    this.#walker = walker
  }

  next(): { value: unknown; done: boolean } {
    const walker = this.#walker
    const done = (walker.next >= walker.end || tickets[walker.window] !== walker.ticket) && !walker.refill()
    let value: unknown
    if (!done) {
      const at = walker.take()
      const { store, slot } = walker
      value = store.hasValues ? store.cells.entry(slot, numbers[at]) : twice(store.keyAt(slot, at))
    }
    return { value, done }
  }
}

/** Has `[Symbol.iterator]`, and the iterator helpers where the runtime has them. */
const iteratorPrototype: object = Object.getPrototypeOf(Object.getPrototypeOf([].values()))

for (const { prototype } of [KeyIterator, ValueIterator, EntryIterator]) {
  Object.setPrototypeOf(prototype, iteratorPrototype)
  Object.defineProperty(prototype, Symbol.toStringTag, { value: 'Avl Iterator', configurable: true })
}

export function keysOf<T>(store: Store, range: unknown): OrderedIterator<T> {
  return new KeyIterator(walk(store, range, false)) as unknown as OrderedIterator<T>
}

export function valuesOf<T>(store: Store, range: unknown): OrderedIterator<T> {
  return new ValueIterator(walk(store, range, store.hasValues)) as unknown as OrderedIterator<T>
}

export function entriesOf<T>(store: Store, range: unknown): OrderedIterator<T> {
  return new EntryIterator(walk(store, range, store.hasValues)) as unknown as OrderedIterator<T>
}

/** `forEach`. A set passes each key as its value too. */
export function forEachEntry<K, V, C>(
  store: Store,
  visit: (value: V, key: K, collection: C) => void,
  thisArg: unknown,
  collection: C,
): void {
  const walker = walk(store, undefined, store.hasValues)
  requireFunction(visit, 'The callback')
  const call = thisArg === undefined ? visit : (Function.prototype.bind.call(visit, thisArg) as typeof visit)
  while (walker.refill()) {
    if (store.cells.hasKeys) visitKeyCells(walker, call as Visit, collection)
    else visitNumbers(walker, call as Visit, collection)
  }
}

type Visit = (value: unknown, key: unknown, collection: unknown) => void

// These two are `ready` and `take` written out, with what cannot change during a chunk held in locals.

function visitKeyCells(walker: RangeWalker, visit: Visit, collection: unknown): void {
  const { window, ticket } = walker
  const { pages, pair } = walker.store.cells
  let at = walker.next
  do {
    const slot = slots[at++]
    const page = pages[slot >> PAGE_BITS]
    const cell = (slot & PAGE_MASK) << pair
    walker.slot = slot
    visit(page[cell + pair], page[cell], collection)
  } while (at < walker.end && tickets[window] === ticket)
  walker.next = at
}

function visitNumbers(walker: RangeWalker, visit: Visit, collection: unknown): void {
  const { window, ticket } = walker
  const { pages, hasValues } = walker.store.cells
  let at = walker.next
  do {
    const slot = slots[at]
    const key = numbers[at++]
    walker.slot = slot
    visit(hasValues ? pages[slot >> PAGE_BITS][slot & PAGE_MASK] : key, key, collection)
  } while (at < walker.end && tickets[window] === ticket)
  walker.next = at
}
