/** The keys that a map with `copyKeys` gives. It keeps no key, and makes each from its sort key and its form. */
import { dateAt } from '../dates.js'
import { isBuffer, latin1ToBytes } from './bytes.js'
import { BYTES, DATE, type Kind, type SortKey, TUPLE } from './kind.js'
import { BYTES_TAG, DATE_TAG, type Element, elementsOf, NULL_TAG, Tagged, TRUE_TAG, Tuple } from './tuple.js'

/**
 * What a key has that its order does not show: which bytes were a Buffer, and which zeros were -0. There is a '1' for each
 * of those, at its position among the elements that are not arrays. Most keys of one map have the same form.
 */
export type Form = string

const MARK = '1'

export function hasForm(kind: Kind): boolean {
  return kind === BYTES || kind === TUPLE
}

/** One pass over a tuple's elements, at every depth. */
class Pass {
  private position = 0

  constructor(public form: Form) {}

  /** `original` only says whether bytes were a Buffer. */
  describe(tuple: Tuple, original: unknown): this {
    const elements = elementsOf(tuple)
    for (let i = 0; i < elements.length; i++) {
      const element = elements[i]
      if (element instanceof Tuple) {
        this.describe(element, Object(original)[i])
        continue
      }
      const isBytes = element instanceof Tagged && element.tag === BYTES_TAG
      if (isBytes ? isBuffer(Object(original)[i]) : Object.is(element, -0)) {
        this.form = this.form.padEnd(this.position, '0') + MARK
      }
      this.position++
    }
    return this
  }

  /** Not by `map`, whose arrays may have holes as far as V8 knows, and are then serialized index by index. */
  copyAll(tuple: Tuple): unknown[] {
    const elements: unknown[] = elementsOf(tuple)
    for (let i = 0; i < elements.length; i++) elements[i] = this.copy(elements[i] as Element)
    return elements
  }

  private copy(element: Element): unknown {
    if (element instanceof Tuple) return this.copyAll(element)
    const isMarked = this.position < this.form.length && this.form[this.position] === MARK
    this.position++
    if (!(element instanceof Tagged)) return element !== 0 ? element : isMarked ? -0 : 0
    if (element.tag === DATE_TAG) return dateAt(element.value as number)
    if (element.tag === BYTES_TAG) return latin1ToBytes(element.value as string, isMarked)
    return element.tag === NULL_TAG ? null : element.tag === TRUE_TAG
  }
}

export function formOf(key: unknown, sortKey: SortKey, kind: Kind): Form {
  if (kind === TUPLE) return new Pass('').describe(sortKey as Tuple, key).form
  return kind === BYTES && isBuffer(key) ? MARK : ''
}

export function copyKey(sortKey: SortKey, kind: Kind, form: Form): unknown {
  if (kind === DATE) return dateAt(sortKey as number)
  if (kind === BYTES) return latin1ToBytes(sortKey as string, form === MARK)
  return kind === TUPLE ? new Pass(form).copyAll(sortKey as Tuple) : sortKey
}
