import type { Writable } from 'node:stream'
import type { AvlMap, Snapshot } from '../collections/map.js'
import type { AvlPriorityMap } from '../collections/priority-map.js'
import type { AvlSet, SetSnapshot } from '../collections/set.js'
import type { Frozen } from '../collections/traits.js'
import { badArgument } from '../errors.js'
import type { Collection } from './format.js'
import { baseOf, checkOptions, traitsOf } from './options.js'
import { Output } from './output.js'
import { pathOf } from './paths.js'
import { saveInTurn } from './queue.js'
import { abandonStream, checkStream, writeStream } from './stream.js'

export type SaveTarget = string | URL | Writable | NodeJS.WritableStream

export interface SaveOptions<Entry, Saved> {
  /** Gets what the collection's iterator gives, and returns what to save in its place, in the same shape. */
  encode?: ((entry: Entry) => Saved) | undefined
  /** Ends the save, which then leaves the old file. */
  signal?: AbortSignal | undefined
}

/** For a caller that does not know which kind it has. */
export type AnyCollection = Iterable<unknown> & { readonly size: number; first(): unknown; destroy(): void }

/** By `Symbol.toStringTag`. */
const SAVED_AS: Record<string, Collection> = {
  AvlMap: 'AvlMap',
  Snapshot: 'AvlMap',
  AvlSet: 'AvlSet',
  SetSnapshot: 'AvlSet',
  AvlPriorityMap: 'AvlPriorityMap',
}

/**
 * Saves the entries that a collection has at the time of the call, while it goes on changing and the event loop turns. A
 * file is replaced only once the new one is whole and synced; a stream is ended. O(n).
 */
export function save<K, V>(
  map: AvlMap<K, V> | Snapshot<K, V> | AvlPriorityMap<K, V>,
  target: SaveTarget,
  options?: SaveOptions<[K, V], readonly [unknown, unknown]>,
): Promise<void>
export function save<K>(
  set: AvlSet<K> | SetSnapshot<K>,
  target: SaveTarget,
  options?: SaveOptions<K, unknown>,
): Promise<void>
export function save(
  collection: AnyCollection,
  target: SaveTarget,
  options?: Omit<SaveOptions<never, never>, 'encode'>,
): Promise<void>
export async function save(saved: object, target: unknown, options: SaveOptions<never, unknown> = {}): Promise<void> {
  const collection = SAVED_AS[baseOf(saved)?.[Symbol.toStringTag] as string]
  if (collection === undefined) throw badArgument('save needs an AvlMap, AvlSet, AvlPriorityMap or snapshot', saved)
  checkOptions(options, ['encode'])
  const { encode, signal } = options as SaveOptions<unknown, unknown>
  const path = pathOf(target)
  if (path === undefined) checkStream(target)

  let frozen: Frozen | undefined
  try {
    const traits = traitsOf(saved)
    frozen = traits.freeze()
    const output = new Output({ ...traits, collection }, frozen, encode, signal)
    await (path === undefined
      ? writeStream(target as Writable, output, signal)
      : saveInTurn(path, traits.origin, output, signal))
  } catch (error) {
    if (path === undefined) abandonStream(target as Writable, error, signal)
    signal?.throwIfAborted()
    throw error
  } finally {
    frozen?.release()
  }
}
