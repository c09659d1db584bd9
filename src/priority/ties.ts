/** How a priority map orders equal values. */
import { stepOn } from '../engines/engine.js'
import { BACKWARD, FORWARD, newPlace, type Place, sortKeyAt, standAt } from '../engines/place.js'
import { failure, show } from '../errors.js'
import { KIND_NAMES, type Kind, kindOf, NONE, type SortKey } from '../keys/kind.js'
import { MAX_KEY_SIZE } from '../keys/limits.js'
import { compareSortKeys } from '../keys/order.js'
import { sizeOf } from '../keys/size.js'
import type { Element } from '../keys/tuple.js'
import type { Readable, Store } from '../store/store.js'
import { besideAll, type Ranked, type Tie } from './ranked.js'

/** Checks that `key` can break the ties of a value with this sort key, among keys of the kind `expected`. Gives its kind. */
export function checkTie(store: Readable, expected: Kind, key: unknown, order: SortKey): Kind {
  const kind = typeof key === 'object' ? NONE : kindOf(key)
  if (kind === NONE || (expected !== NONE && kind !== expected)) {
    const wanted =
      expected === NONE
        ? 'a number other than NaN, a string or a bigint'
        : `a ${KIND_NAMES[expected]}, as the first was`
    throw failure('ERR_AVL_KEY', `With ties: 'key', a key must be ${wanted}; got ${show(key)}`)
  }
  const room = MAX_KEY_SIZE - (store.comparator === undefined ? sizeOf(order as Element) : 0)
  if (sizeOf(key as Tie) > room) {
    const limit = `a key and its value may have at most ${MAX_KEY_SIZE} code units and bytes together`
    throw failure('ERR_AVL_LIMIT', `With ties: 'key', ${limit}; got ${show(key)}`)
  }
  return kind
}

/**
 * Whether the entry at `place` keeps it for a value with the sort key `order`: that is equal to its old one, which with
 * `compare` has not been changed in place so as to pass a neighbour.
 */
export function keepsPlace(store: Store, place: Place, order: SortKey): boolean {
  const entry = sortKeyAt(place) as Ranked
  if (store.comparator === undefined) return compareSortKeys(entry.first, order) === 0
  if (store.compare(besideAll(entry.first, false), besideAll(order, false)) !== 0) return false
  return [BACKWARD, FORWARD].every((direction) => {
    const beside = newPlace()
    standAt(beside, place)
    return !stepOn(store.engine, beside, direction, 1) || store.compare(sortKeyAt(beside), entry) * direction > 0
  })
}
