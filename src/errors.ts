import { dateAt, timeOf } from './dates.js'
import { isDetached } from './typed-arrays.js'

const CLASSES = {
  ERR_AVL_KEY: TypeError,
  ERR_AVL_COMPARE: TypeError,
  ERR_AVL_OPTION: TypeError,
  ERR_AVL_WEIGHT: TypeError,
  ERR_AVL_LIMIT: RangeError,
  ERR_AVL_NO_MEMORY: RangeError,
  ERR_AVL_DESTROYED: Error,
  ERR_AVL_REENTRANT: Error,
  ERR_AVL_NO_NATIVE: Error,
  ERR_AVL_CORRUPT: Error,
  ERR_AVL_FORMAT: Error,
}

export type ErrorCode = keyof typeof CLASSES

export function failure(code: ErrorCode, message: string): Error {
  return Object.assign(new CLASSES[code](message), { code })
}

export function badArgument(expected: string, value: unknown): Error {
  return failure('ERR_AVL_OPTION', `${expected}; got ${show(value)}`)
}

export function hasCode(error: unknown, code: ErrorCode): boolean {
  return (error as { code?: unknown } | undefined)?.code === code
}

/** Whether it is an engine's own error, after which no entry has changed. */
export function isRefusal(error: unknown): boolean {
  return hasCode(error, 'ERR_AVL_NO_MEMORY') || hasCode(error, 'ERR_AVL_LIMIT')
}

/** Runs code that allocates typed arrays, whose failure is a plain RangeError, and gives that failure its code. */
export function allocating<T>(allocate: () => T): T {
  try {
    return allocate()
  } catch (error) {
    throw error instanceof RangeError ? failure('ERR_AVL_NO_MEMORY', `Out of memory: ${error.message}`) : error
  }
}

export function requireFunction(value: unknown, name: string): void {
  if (typeof value !== 'function') throw badArgument(`${name} must be a function`, value)
}

const SHOWN_UNITS = 40
const SHOWN_ELEMENTS = 4

function cut(text: string): string {
  return text.length > SHOWN_UNITS ? `${text.slice(0, SHOWN_UNITS)}…` : text
}

function showObject(value: object, nested: boolean): string {
  if (Array.isArray(value)) {
    if (nested) return '[…]'
    const shown = Array.from({ length: Math.min(value.length, SHOWN_ELEMENTS) }, (_, i) => show(value[i], true))
    return `[${shown.join(', ')}${value.length > SHOWN_ELEMENTS ? ', …' : ''}]`
  }
  const tag = Object.prototype.toString.call(value).slice('[object '.length, -1)
  if (tag === 'Date') {
    const time = timeOf(value)
    return Number.isNaN(time) ? 'an invalid Date' : `Date(${dateAt(time).toISOString()})`
  }
  if (isDetached(value)) return `a detached ${tag}, whose buffer was transferred or has shrunk`
  if (ArrayBuffer.isView(value)) return `${tag} of ${value.byteLength} bytes`
  return tag === 'Object' ? `{ ${cut(Object.keys(value).slice(0, SHOWN_ELEMENTS).join(', '))} }` : cut(tag)
}

/** A short rendering of any value, for a message. It never throws. */
export function show(value: unknown, nested = false): string {
  switch (typeof value) {
    case 'string':
      return JSON.stringify(cut(value))
    case 'bigint':
      // Printing a huge bigint takes seconds.
      return BigInt.asIntN(1024, value) === value ? `${cut(String(value))}n` : 'a bigint of over 1,023 bits'
    case 'function':
      return 'a function'
    case 'object':
      try {
        return value === null ? 'null' : showObject(value, nested)
      } catch {
        return 'an object'
      }
    default:
      return cut(String(value))
  }
}
