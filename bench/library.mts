// The one interface behind which each contender does each thing in its quickest way.
import type { Kind } from './keys.mts'

export type Pair = [key: unknown, value: unknown]

/** `M` is the library's map. A method is missing where the library has none, or only one that takes O(n). */
export interface Library<M = unknown> {
  unordered?: true
  create(): M
  set(map: M, key: unknown, value: unknown): unknown
  get(map: M, key: unknown): unknown
  delete(map: M, key: unknown): boolean
  size(map: M): number
  scan(map: M, visit: (value: unknown, key: unknown) => void): unknown
  entries?(map: M): Iterable<Pair>
  // These five give the value of the entry that they find.
  floor?(map: M, key: unknown): unknown
  tenthFrom?(map: M, key: unknown): unknown
  at?(map: M, rank: number): unknown
  first?(map: M): unknown
  popFirst?(map: M): unknown
  /** Whether the entries on either side of an absent key have these values. */
  liesBetween?(map: M, key: unknown, below: unknown, above: unknown): boolean
  rank?(map: M, key: unknown): number
  /** The map for `rank`, if an ordinary one keeps no ranks. */
  createRanked?(keys: unknown[], values: unknown[]): M
  getMany?(map: M, keys: unknown[]): unknown[]
  setMany?(map: M, keys: unknown[], values: unknown[]): unknown
  deleteMany?(map: M, keys: unknown[]): number
  /** A new map of unsorted entries, which come in both forms and must be left as they are. */
  load?(pairs: Pair[], keys: unknown[], values: unknown[]): M
  /** Takes a snapshot, overwrites `key` in the map, sums the snapshot's ten values from `key` on, and releases it. */
  writeUnderSnapshot?(map: M, key: unknown, value: number): number
  nativeBytes?(map: M): number
  destroy?(map: M): void
}

export interface Choice {
  name: string
  /** The one tunable of those that have one. */
  setting: string | undefined
  /** The built checkout that the baseline contenders load. */
  baseline: string | undefined
}

/** What each file in contenders/ exports. */
interface Adapter {
  adapt(kind: Kind, choice: Choice): Library | Promise<Library>
}

export const OURS = ['default', 'native', 'ts']
export const BASELINES = ['baseline', 'baseline-native']
export const PERSISTENT = 'functional-red-black-tree'
export const PEERS = ['sorted-btree', 'sorted-containers', 'js-sdsl', 'avl', PERSISTENT]
export const CONTENDERS = [...OURS, ...BASELINES, ...PEERS, 'Map']

/** A contender's name without its setting. */
export const nameOf = (contender: string): string => contender.split(':')[0]

/** Each `copy` has an adapter of its own, which V8 compiles apart from the others, over the same library. */
export async function loadLibrary(kind: Kind, choice: Choice, copy = 'timed'): Promise<Library> {
  const file = [...OURS, ...BASELINES].includes(choice.name) ? 'avlmap' : choice.name.toLowerCase()
  const adapter: Adapter = await import(`./contenders/${file}.mjs?${copy}`)
  return adapter.adapt(kind, choice)
}
