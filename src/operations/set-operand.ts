/** The argument of a set method, read as ECMA-262's GetSetRecord reads it. */
import { badArgument, requireFunction } from '../errors.js'
import { NONE } from '../keys/kind.js'
import { checkAlive, type Readable } from '../store/store.js'

/** Anything with a size, `has` and `keys`: a `Set`, a `Map`, an `AvlSet` or an object of your own. */
export interface SetLike<T> {
  readonly size: number
  has(value: T): boolean
  keys(): Iterator<T>
}

export interface Operand {
  readonly size: number
  has(key: unknown): boolean
  keys(): Iterable<unknown>
  /** Its store, if its engine has the same order as the receiver's. */
  readonly store: Readable | undefined
}

/** Gives the store of an AvlSet whose methods have not been replaced. */
export type StoreBehind = (other: object, has: unknown, keys: unknown) => Readable | undefined

/** Reads `next` once, and `return` only if the loop ends early. */
function iterableOf(iterator: Iterator<unknown>): Iterable<unknown> {
  const next = Object(iterator) === iterator ? iterator.next : undefined
  if (typeof next !== 'function') throw badArgument("The other set's keys must give an iterator", iterator)
  const wrapper: Iterator<unknown> = {
    next: () => next.call(iterator),
    return() {
      const close = iterator.return
      return close === undefined || close === null ? { done: true, value: undefined } : close.call(iterator)
    },
  }
  return { [Symbol.iterator]: () => wrapper }
}

export function readOperand(receiver: Readable, other: SetLike<unknown>, storeBehind: StoreBehind): Operand {
  checkAlive(receiver)
  if (Object(other) !== other) throw badArgument('The other set must be an object with size, has and keys', other)
  const rawSize: unknown = other.size
  const size = typeof rawSize === 'bigint' || typeof rawSize === 'symbol' ? Number.NaN : Math.trunc(rawSize as number)
  if (!(size >= 0)) throw badArgument("The other set's size must be a number, 0 or more", rawSize)
  const { has } = other
  requireFunction(has, "The other set's has")
  const { keys } = other
  requireFunction(keys, "The other set's keys")
  checkAlive(receiver)
  const store = storeBehind(other, has, keys)
  if (store !== undefined) checkAlive(store)
  const isSameOrder =
    store !== undefined &&
    store.engine.size === size &&
    (store.kind === receiver.kind || receiver.kind === NONE) &&
    store.settings.compare === receiver.settings.compare &&
    store.settings.sortKey === receiver.settings.sortKey
  return {
    size,
    has: (key) => Boolean(has.call(other, key)),
    keys: () => iterableOf(keys.call(other)),
    store: isSameOrder ? store : undefined,
  }
}
