// The one interface behind which each contender does each thing in its quickest way.
import type { Totals } from 'avlmap'
import type { Kind } from '../operations/keys.mts'
import { isAvlmap } from './names.mts'

export type Pair = [key: unknown, value: unknown]
export type Visit<V = unknown> = (value: V) => void

/** A place in a map. A library with no cursor searches again, so each method is told the `key` that it stands on. */
export interface Finger<V = unknown> {
  floor(target: unknown): V
  next(key: unknown): V
  delete(key: unknown): unknown
  /** To a key that has the same neighbours. */
  move(key: unknown, to: unknown, value: V): unknown
}

export interface KeySet {
  add(key: unknown): unknown
  smallest(count: number): unknown[]
}

/** `M` is the library's map. A method is missing where the library has none, or only one that takes O(n). */
export interface Library<M = unknown, V = unknown> {
  unordered?: true
  /** The package's entry, and code that stores one key given its exports as `lib`. */
  startup?: [path: string, code: string]
  create(): M
  set(map: M, key: unknown, value: V): unknown
  /** For a key that may be stored already, if `set` would leave it its old value. */
  overwrite?(map: M, key: unknown, value: V): unknown
  get(map: M, key: unknown): V | undefined
  delete(map: M, key: unknown): boolean
  size(map: M): number
  scan(map: M, visit: (value: V, key: unknown) => void): unknown
  entries?(map: M): Iterable<Pair>
  update?(map: M, key: unknown, change: (old: V | undefined) => V): V
  // These four give the value of the entry that they find, which must exist.
  floor?(map: M, key: unknown): V
  at?(map: M, rank: number): V
  first?(map: M): V
  popFirst?(map: M): V
  /** Visits up to `count` values from `key` on, or from the start if it is undefined. */
  readFrom?(map: M, key: unknown, count: number, visit: Visit<V>): void
  /** Includes both bounds. */
  readRange?(map: M, low: unknown, high: unknown, visit: Visit<V>): void
  /** Visits entries from the start for as long as `visit` is true. */
  readWhile?(map: M, visit: (value: V, key: unknown) => boolean): void
  totals?(map: M, weight: (value: V, key: unknown) => number): Totals<unknown, Pair>
  /** Some entry must remain. */
  deleteBelow?(map: M, key: unknown): unknown
  /** Whether the entries on either side of an absent key have these values. */
  liesBetween?(map: M, key: unknown, below: V, above: V): boolean
  finger?(map: M): Finger<V>
  rank?(map: M, key: unknown): number
  /** The map for `rank`, if an ordinary one keeps no ranks. */
  createRanked?(keys: unknown[], values: V[]): M
  createSet?(): KeySet
  getMany?(map: M, keys: unknown[]): unknown[]
  setMany?(map: M, keys: unknown[], values: V[]): unknown
  deleteMany?(map: M, keys: unknown[]): number
  /** A new map of unsorted entries, if there is a quicker way than a loop. They must be left as they are. */
  load?(pairs: Pair[], keys: unknown[], values: V[]): M
  /** A view for `readFrom` and `destroy` that later writes do not show in. */
  snapshot?(map: M): M
  destroy?(map: M): void
}

export interface Choice {
  name: string
  /** The one tunable of those that have one. */
  setting: string | undefined
  /** The built checkout that the baseline contenders load. */
  baseline: string | undefined
}

/** Each `copy` has an adapter of its own, which V8 compiles apart from the others, over the same library. */
export async function loadLibrary<V>(kind: Kind, choice: Choice, copy = 'timed'): Promise<Library<unknown, V>> {
  const file = isAvlmap(choice.name) ? 'avlmap' : choice.name.toLowerCase()
  return (await import(`./${file}.mjs?${copy}`)).adapt(kind, choice)
}
