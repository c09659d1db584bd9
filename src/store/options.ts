import { type Backend, checkBackend, chooseBackend, LARGE } from '../engines/choice.js'
import { BACKWARD, type Direction, FORWARD } from '../engines/place.js'
import { badArgument, failure, requireFunction, show } from '../errors.js'
import type { Compare } from '../keys/order.js'
import type { KeyOrBound } from '../keys/types.js'
import { BY_COPY, BY_REFERENCE, type Scheme } from './scheme.js'

/** How a map orders its keys, and on which engine. */
export interface Options<K> {
  /** Orders by a derived key, on either engine. Called once for each key handed in. */
  sortKey?: ((key: K) => KeyOrBound) | undefined
  /** Any order: negative if `a` comes first, positive if `b` does. Always runs on the TypeScript engine. */
  compare?: ((a: K, b: K) => number) | undefined
  /** Reverses the order, on either engine. `first`, `floor`, `rank` and bounds all follow the reversed order. */
  descending?: boolean | undefined
  /** Stores a deep copy of each Date, byte array or tuple, and gives a fresh one at each read. */
  copyKeys?: boolean | undefined
  /**
   * For an `AvlMap`: once it is in C, its values that are strings live there too, and are made again for each read. It is a
   * hint, and changes no result.
   */
  offHeapValues?: boolean | undefined
  /**
   * Defaults to the environment variable `AVLMAP_BACKEND`, or else `'auto'`: the TypeScript engine while the map is
   * small, and then C if the addon loads.
   */
  backend?: 'auto' | 'native' | 'ts' | undefined
}

/** Options after checking. */
export interface Settings {
  readonly sortKey: ((key: unknown) => unknown) | undefined
  readonly compare: Compare | undefined
  /** The direction, in the engine, of the map's own order. */
  readonly direction: Direction
  readonly copyKeys: boolean
  readonly offHeapValues: boolean
  readonly scheme: Scheme
  readonly backend: Backend
  /** The size beyond which the map counts as large. */
  readonly large: number
}

/** Not part of the API: an option with which tests set `large`, whatever the length of their entries. */
const LARGE_OPTION = Symbol.for('avlmap.large')

const COMMON_OPTIONS = ['sortKey', 'compare', 'backend']
export const SET_OPTIONS = [...COMMON_OPTIONS, 'descending', 'copyKeys']
export const MAP_OPTIONS = [...SET_OPTIONS, 'offHeapValues']

export function settingsOf(backend: Backend, given: Partial<Settings> = {}): Settings {
  const { sortKey, compare, direction = FORWARD, copyKeys = false, offHeapValues = false, large = LARGE } = given
  const { scheme = copyKeys ? BY_COPY : BY_REFERENCE } = given
  return { sortKey, compare, direction, copyKeys, offHeapValues, scheme, backend, large }
}

/** Shared, so that a plain map costs no settings of its own. */
const PLAIN = { auto: settingsOf('auto'), native: settingsOf('native'), ts: settingsOf('ts') }

/** Whether `value` is an object of named fields, and not an array, a Date or the like. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false
  return value.constructor === Object || Object.prototype.toString.call(value) === '[object Object]'
}

function readFlag(value: unknown, name: string): boolean {
  if (value !== undefined && typeof value !== 'boolean') throw badArgument(`${name} must be true or false`, value)
  return value === true
}

function checkCompare(compare: unknown, sortKey: unknown, backend: unknown): void {
  requireFunction(compare, 'compare')
  if (sortKey !== undefined) {
    throw failure('ERR_AVL_OPTION', 'Give either sortKey or compare, not both; sortKey is the faster')
  }
  if (backend === 'native') {
    throw failure('ERR_AVL_OPTION', "compare cannot run on backend 'native'; use sortKey, or leave backend out")
  }
}

const anyOf = (names: readonly string[]): string => `${names.slice(0, -1).join(', ')} or ${names.at(-1)}`

export function readOptions(options: unknown, names: readonly string[]): Settings {
  if (options === undefined || options === null) return PLAIN[chooseBackend(undefined)]
  if (typeof options === 'function') throw badArgument('Pass a comparator as { compare: fn }', options)
  if (!isRecord(options)) throw badArgument('The options must be an object', options)
  for (const name of Object.keys(options)) {
    if (names.includes(name)) continue
    const others = names.filter((known) => !COMMON_OPTIONS.includes(known))
    const advice = `write ${anyOf(COMMON_OPTIONS)}, or else ${anyOf(others)}`
    throw failure('ERR_AVL_OPTION', `Unknown option ${show(name)}; ${advice}`)
  }
  const { sortKey, compare, backend } = options
  if (sortKey !== undefined) requireFunction(sortKey, 'sortKey')
  if (backend !== undefined) checkBackend(backend, 'backend')
  if (compare !== undefined) checkCompare(compare, sortKey, backend)
  const direction = readFlag(options.descending, 'descending') ? BACKWARD : FORWARD
  const copyKeys = names.includes('copyKeys') && readFlag(options.copyKeys, 'copyKeys')
  const isHinted = names.includes('offHeapValues') && readFlag(options.offHeapValues, 'offHeapValues')
  const isOrdered = sortKey !== undefined || compare !== undefined
  if (copyKeys && isOrdered) {
    throw failure('ERR_AVL_OPTION', 'copyKeys is for Dates, bytes and tuples, and cannot go with sortKey or compare')
  }
  const chosen = compare === undefined ? chooseBackend(backend) : 'ts'
  const offHeapValues = isHinted && chosen !== 'ts'
  const large = (options as { [LARGE_OPTION]?: number })[LARGE_OPTION] ?? LARGE
  if (!isOrdered && !copyKeys && !offHeapValues && direction === FORWARD && large === LARGE) return PLAIN[chosen]
  return settingsOf(chosen, { sortKey, compare, direction, copyKeys, offHeapValues, large } as Settings)
}
