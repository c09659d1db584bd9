/** The keys that a map with `copyKeys` gives. It keeps no key, and makes each from its sort key and its form. */
import { dateAt } from '../dates.js'
import { isBuffer, latin1ToBytes } from './bytes.js'
import { BYTES, DATE, type Kind, type SortKey, TUPLE } from './kind.js'
import type { Projection } from './projection.js'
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

export function isMarked(form: Form, position: number): boolean {
  return position < form.length && form[position] === MARK
}

/** An element of a tuple that is no number, string, bigint or array, from its tag and its `Tagged` value. */
export function untag(tag: number, value: number | string, asBuffer: boolean): unknown {
  if (tag === DATE_TAG) return dateAt(value as number)
  if (tag === BYTES_TAG) return latin1ToBytes(value as string, asBuffer)
  return tag === NULL_TAG ? null : tag === TRUE_TAG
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
    const marked = isMarked(this.form, this.position++)
    if (element instanceof Tagged) return untag(element.tag, element.value, marked)
    return element !== 0 ? element : marked ? -0 : 0
  }
}

export function formOf(key: unknown, sortKey: SortKey, kind: Kind): Form {
  if (kind === TUPLE) return new Pass('').describe(sortKey as Tuple, key).form
  return kind === BYTES && isBuffer(key) ? MARK : ''
}

/** Numbers, strings and bigints are their own copies. A zero is not: the sort key that a history keeps may have the other. */
function isOwnCopy(element: Element | undefined): boolean {
  return typeof element !== 'object' && element !== 0
}

/** Leaving out the pass, for a tuple whose elements are all their own copies, is 3 times as fast. */
function copyTuple(tuple: Tuple, form: Form): unknown[] {
  for (let pair: Tuple | undefined = tuple; pair !== undefined; pair = pair.rest)
    if (!isOwnCopy(pair.first) || !isOwnCopy(pair.second)) return new Pass(form).copyAll(tuple)
  return elementsOf(tuple)
}

function copying(keyOf: (sortKey: never, form: never) => unknown): Projection {
  return { keyOf: keyOf as Projection['keyOf'], valueIn: undefined, positionOf: undefined }
}

/** By kind. The others are their own sort keys. */
export const COPIES: Partial<Record<Kind, Projection>> = {
  [DATE]: copying(dateAt),
  [BYTES]: copying((text: string, form: Form) => latin1ToBytes(text, isMarked(form, 0))),
  [TUPLE]: copying(copyTuple),
}
