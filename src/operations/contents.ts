/** Reading what a constructor or `groupBy` is given. */
import { badArgument } from '../errors.js'
import { isDetached } from '../typed-arrays.js'

/** The name of a collection's one own property, which is all that is left of it after `structuredClone`. */
export const ENTRIES = '[[Entries]]'

/** What `structuredClone` or `postMessage` makes of a collection. */
export interface Cloned<T> {
  readonly '[[Entries]]': readonly T[]
}

/** It can be iterated once. */
export class Contents implements Iterable<unknown> {
  /** That of an array, which is only a guess at how many items it will give. */
  readonly length: number | undefined

  constructor(
    private readonly source: unknown,
    private readonly iterate: () => Iterator<unknown>,
  ) {
    this.length = Array.isArray(source) ? source.length : undefined
  }

  [Symbol.iterator](): Iterator<unknown> {
    return Reflect.apply(this.iterate, this.source, [])
  }
}

/** `undefined` if it is not iterable. It reads `Symbol.iterator` once, as the built-in collections do. */
export function iterableOf(source: unknown): Contents | undefined {
  if (isDetached(source)) throw badArgument('The items cannot be read', source)
  const iterate = (source as Iterable<unknown> | null | undefined)?.[Symbol.iterator]
  return typeof iterate === 'function' ? new Contents(source, iterate) : undefined
}

/** Checks a constructor's first argument. `undefined` if there is nothing to iterate. */
export function readContents(source: unknown, className: string, order = 'compare'): Contents | undefined {
  if (source === undefined || source === null) return undefined
  const contents = iterableOf(source)
  if (contents !== undefined) return contents
  const cloned = (source as Cloned<unknown>)[ENTRIES]
  if (Array.isArray(cloned)) return iterableOf(cloned)
  const advice = `new ${className}(null, ${typeof source === 'function' ? `{ ${order}: fn }` : 'options'})`
  throw badArgument(`The first argument must be iterable or null; for options write ${advice}`, source)
}

export function checkPair(entry: unknown): asserts entry is readonly [unknown, unknown] {
  if ((typeof entry !== 'object' || entry === null) && typeof entry !== 'function')
    throw badArgument('Each entry must be a [key, value] pair', entry)
}
