import { checkBackend, chooseBackend } from './backends.js'
import type { Backend } from './engine.js'
import { badArgument, failure, requireFunction, show } from './errors.js'

/** What a map can order without help. */
export type Key = number | string | bigint | Date | Uint8Array | readonly Key[]

/** How a map orders its keys, and on which engine. */
export interface Options<K> {
  /** Orders by a derived key, on either engine. Called once for each key handed in. */
  sortKey?: ((key: K) => Key) | undefined
  /** Any order: negative if `a` comes first, positive if `b` does. Always runs on the TypeScript engine. */
  compare?: ((a: K, b: K) => number) | undefined
  /** Defaults to the environment variable `AVLMAP_BACKEND`, or else `'auto'`: native if the addon loads. */
  backend?: 'auto' | 'native' | 'ts' | undefined
}

/** Options after checking. */
export interface Settings {
  readonly sortKey: ((key: unknown) => unknown) | undefined
  readonly compare: ((a: unknown, b: unknown) => unknown) | undefined
  readonly backend: Backend
}

const PLAIN: Record<Backend, Settings> = {
  native: { sortKey: undefined, compare: undefined, backend: 'native' },
  ts: { sortKey: undefined, compare: undefined, backend: 'ts' },
}

/** Whether `value` is an object of named fields, and not an array, a Date or the like. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false
  return value.constructor === Object || Object.prototype.toString.call(value) === '[object Object]'
}

export function readOptions(options: unknown): Settings {
  if (options === undefined || options === null) return PLAIN[chooseBackend(undefined)]
  if (typeof options === 'function') throw badArgument('Pass a comparator as { compare: fn }', options)
  if (!isRecord(options)) throw badArgument('The options must be an object', options)
  for (const name of Object.keys(options)) {
    if (name !== 'sortKey' && name !== 'compare' && name !== 'backend') {
      throw failure('ERR_AVL_OPTION', `Unknown option ${show(name)}; write sortKey, compare or backend`)
    }
  }
  const { sortKey, compare, backend } = options
  if (sortKey !== undefined) requireFunction(sortKey, 'sortKey')
  if (backend !== undefined) checkBackend(backend, 'backend')
  if (compare === undefined) {
    const plain = PLAIN[chooseBackend(backend)]
    return sortKey === undefined ? plain : ({ sortKey, compare, backend: plain.backend } as Settings)
  }
  requireFunction(compare, 'compare')
  if (sortKey !== undefined) {
    throw failure('ERR_AVL_OPTION', 'Give either sortKey or compare, not both; sortKey is the faster')
  }
  if (backend === 'native') {
    throw failure('ERR_AVL_OPTION', "compare cannot run on backend 'native'; use sortKey, or leave backend out")
  }
  return { sortKey, compare, backend: 'ts' } as Settings
}

/** Checks a constructor's first argument, and says whether there is anything to iterate. */
export function hasContents(contents: unknown, className: string): contents is Iterable<unknown> {
  if (contents === undefined || contents === null) return false
  if (typeof (contents as Iterable<unknown>)[Symbol.iterator] === 'function') return true
  const advice = `new ${className}(null, ${typeof contents === 'function' ? '{ compare: fn }' : 'options'})`
  throw badArgument(`The first argument must be iterable or null; for options write ${advice}`, contents)
}
