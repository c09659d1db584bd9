/** The copies that `copyKeys` stores and gives back. They are made from the sort key, so they are what was ordered. */
import { dateAt } from '../dates.js'
import { isBuffer, textToBytes } from './bytes.js'
import { BYTES, DATE, type Kind, type SortKey, TUPLE } from './kind.js'
import { BYTES_TAG, DATE_TAG, type Element, elementsOf, NULL_TAG, Tagged, TRUE_TAG, type Tuple } from './tuple.js'

/** `original` only says whether bytes were a Buffer. */
function copyElement(element: Element, original: unknown): unknown {
  if (typeof element !== 'object') return element
  if (!(element instanceof Tagged)) {
    return elementsOf(element).map((inner, i) =>
      typeof inner === 'object' ? copyElement(inner, Object(original)[i]) : inner,
    )
  }
  if (element.tag === DATE_TAG) return dateAt(element.value as number)
  if (element.tag === BYTES_TAG) return textToBytes(element.value as string, isBuffer(original))
  return element.tag === NULL_TAG ? null : element.tag === TRUE_TAG
}

export function copyKey(key: unknown, sortKey: SortKey, kind: Kind): unknown {
  if (kind === DATE) return dateAt(sortKey as number)
  if (kind === BYTES) return textToBytes(sortKey as string, isBuffer(key))
  return kind === TUPLE ? copyElement(sortKey as Tuple, key) : key
}
