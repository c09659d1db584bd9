/** From a key of any kind to its sort key, within the limits on size and nesting. */
import { timeOf } from '../dates.js'
import { lengthOfBytes } from '../typed-arrays.js'
import { bytesToLatin1 } from './bytes.js'
import {
  BIGINT,
  BYTES,
  DATE,
  KEY_KINDS,
  type Kind,
  kindOf,
  NUMBER,
  Rejection,
  type SortKey,
  STRING,
  TUPLE,
} from './kind.js'
import { MAX_DEPTH, MAX_KEY_SIZE, SHORT_KEY } from './limits.js'
import { sizeOfBigInt, tooLarge } from './size.js'
import {
  BYTES_TAG,
  DATE_TAG,
  type Element,
  FALSE_TAG,
  GREATEST,
  MAX,
  NULL_TAG,
  Tagged,
  TRUE_TAG,
  Tuple,
  tupleOf,
} from './tuple.js'

const CONSTANTS = new Map<unknown, Tagged>([
  [null, new Tagged(NULL_TAG)],
  [false, new Tagged(FALSE_TAG)],
  [true, new Tagged(TRUE_TAG)],
  [MAX, GREATEST],
])

/** The capture of one tuple. Each element is read once, so a getter or a Proxy cannot change it after its check. */
class Capture {
  /** What is left of MAX_KEY_SIZE. */
  private allowance = MAX_KEY_SIZE

  constructor(private readonly allowsMax: boolean) {}

  /** Every element costs something, so that a vast tuple of empty ones is refused quickly too. */
  private spend(size: number, value: unknown): void {
    this.allowance -= size > 0 ? size : 1
    if (this.allowance < 0) throw tooLarge(value)
  }

  tuple(tuple: readonly unknown[], depth: number): Tuple {
    const length = Math.max(0, Math.trunc(tuple.length) || 0)
    if (length > this.allowance) throw tooLarge(tuple)
    const copy = new Array<Element>(length)
    for (let i = 0; i < length; i++) {
      const element = tuple[i]
      if (typeof element === 'string') {
        this.spend(element.length, element)
        copy[i] = element
      } else if (typeof element === 'number' && !Number.isNaN(element)) {
        this.spend(8, tuple)
        copy[i] = element
      } else {
        copy[i] = this.rareElementAt(i, element, depth)
      }
    }
    return tupleOf(copy)
  }

  private rareElementAt(position: number, element: unknown, depth: number): Element {
    try {
      return this.rareElement(element, depth)
    } catch (thrown) {
      if (thrown instanceof Rejection && thrown.code === 'ERR_AVL_KEY') thrown.path = `[${position}]${thrown.path}`
      throw thrown
    }
  }

  private rareElement(element: unknown, depth: number): Element {
    switch (kindOf(element)) {
      case BIGINT:
        this.spend(sizeOfBigInt(element as bigint), element)
        return element as bigint
      case DATE:
        this.spend(8, element)
        return new Tagged(DATE_TAG, timeOf(element))
      case BYTES:
        this.spend(lengthOfBytes(element as Uint8Array), element)
        return new Tagged(BYTES_TAG, bytesToLatin1(element as Uint8Array))
      case TUPLE:
        this.spend(1, element)
        if (depth < MAX_DEPTH) return this.tuple(element as unknown[], depth + 1)
        throw new Rejection('ERR_AVL_LIMIT', `A tuple may not be cyclic or nested over ${MAX_DEPTH} deep`, element)
      default:
        this.spend(1, element)
        return this.constant(element)
    }
  }

  private constant(element: unknown): Element {
    if (element === MAX && !this.allowsMax) {
      throw new Rejection('ERR_AVL_KEY', 'MAX is for bounds and ordered queries, and cannot be stored', element)
    }
    const constant = CONSTANTS.get(element)
    if (constant !== undefined) return constant
    throw new Rejection('ERR_AVL_KEY', `An element of a tuple must be null, a boolean, ${KEY_KINDS}`, element)
  }
}

const MOST_SIMPLE_ELEMENTS = 16

function isSimple(element: unknown): element is number | string {
  if (typeof element === 'number') return !Number.isNaN(element)
  return typeof element === 'string' && element.length < SHORT_KEY / 2
}

/** The sort key of a short tuple of numbers and strings, which needs no accounting; or `undefined` for any other. */
export function captureSimple(tuple: readonly unknown[]): Tuple | undefined {
  const { length } = tuple
  if (typeof length !== 'number' || !(length >= 1 && length <= MOST_SIMPLE_ELEMENTS)) return undefined
  let captured: Tuple | undefined
  for (let i = ((length | 0) - 1) & ~1; i >= 0; i -= 2) {
    const first = tuple[i]
    const hasSecond = i + 2 <= length
    const second = hasSecond ? tuple[i + 1] : undefined
    if (!isSimple(first) || (hasSecond && !isSimple(second))) return undefined
    captured = new Tuple(first, second as Element | undefined, captured)
  }
  return captured
}

/** `value` is a key of the kind `kind`. Throws a Rejection if it has a bad element or is over a limit. */
export function toSortKey(value: unknown, kind: Kind, allowsMax: boolean): SortKey {
  switch (kind) {
    case TUPLE:
      return new Capture(allowsMax).tuple(value as unknown[], 1)
    case NUMBER:
      return value as number
    case DATE:
      return timeOf(value)
    case STRING:
      if ((value as string).length > MAX_KEY_SIZE) throw tooLarge(value)
      return value as string
    case BYTES:
      if (lengthOfBytes(value as Uint8Array) > MAX_KEY_SIZE) throw tooLarge(value)
      return bytesToLatin1(value as Uint8Array)
    default:
      sizeOfBigInt(value as bigint)
      return value as bigint
  }
}
