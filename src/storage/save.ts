import type { Writable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { setImmediate as nextTurn } from 'node:timers/promises'
import type { AvlMap, Snapshot } from '../collections/map.js'
import type { AvlPriorityMap } from '../collections/priority-map.js'
import type { AvlSet, SetSnapshot } from '../collections/set.js'
import { badArgument, failure } from '../errors.js'
import { Chunker, checkEntry } from './chunks.js'
import { pathOf, replaceFile } from './files.js'
import { type Collection, type Description, END, uint32, writeDescription } from './format.js'
import { FrameWriter, HEADER } from './frames.js'
import { baseOf, checkOptions, traitsOf } from './options.js'

type Target = string | URL | Writable | NodeJS.WritableStream

interface SaveOptions<Entry, Saved> {
  /** Gets what the collection's iterator gives, and returns what to save in its place, in the same shape. */
  encode?: ((entry: Entry) => Saved) | undefined
  /** Ends the save, which then leaves the old file. */
  signal?: AbortSignal | undefined
}

/** For a caller that does not know which kind it has. */
type AnyCollection = Iterable<unknown> & { readonly size: number; first(): unknown; destroy(): void }

/** By `Symbol.toStringTag`. */
const SAVED_AS: Record<string, Collection> = {
  AvlMap: 'AvlMap',
  Snapshot: 'AvlMap',
  AvlSet: 'AvlSet',
  SetSnapshot: 'AvlSet',
  AvlPriorityMap: 'AvlPriorityMap',
}

function checkStream(target: unknown): void {
  if (!['write', 'end', 'on'].every((name) => typeof Object(target)[name] === 'function')) {
    throw badArgument('The target must be a path, a file URL or a Writable', target)
  }
  // `pipeline` would wait for it for ever.
  if ((target as Writable).writableEnded) throw failure('ERR_AVL_OPTION', 'The target stream has already been ended')
}

function encoding(
  entries: Iterator<unknown>,
  encode: (entry: unknown) => unknown,
  isMap: boolean,
): () => IteratorResult<unknown> {
  return () => {
    const step = entries.next()
    if (step.done) return step
    const value = encode(step.value)
    if (isMap) checkEntry(value, 'encode')
    return { done: false, value }
  }
}

async function* piecesOf(
  description: Description,
  chunker: Chunker,
  signal: AbortSignal | undefined,
): AsyncGenerator<Uint8Array> {
  const writer = new FrameWriter()
  yield Buffer.concat([HEADER, writer.frame([writeDescription(description)])])
  for (;;) {
    await nextTurn() // A target may take what it is given without letting the event loop turn.
    signal?.throwIfAborted()
    const body = chunker.nextBody()
    if (body === undefined) break
    yield writer.frame(body)
  }
  yield writer.frame([Buffer.of(END), uint32(chunker.count)])
}

/**
 * Saves the entries that a collection has at the time of the call, while it goes on changing and the event loop turns. A
 * file is replaced only once the new one is whole and synced; a stream is ended. O(n).
 */
export function save<K, V>(
  map: AvlMap<K, V> | Snapshot<K, V> | AvlPriorityMap<K, V>,
  target: Target,
  options?: SaveOptions<[K, V], readonly [unknown, unknown]>,
): Promise<void>
export function save<K>(
  set: AvlSet<K> | SetSnapshot<K>,
  target: Target,
  options?: SaveOptions<K, unknown>,
): Promise<void>
export function save(
  collection: AnyCollection,
  target: Target,
  options?: Omit<SaveOptions<never, never>, 'encode'>,
): Promise<void>
export async function save(saved: object, target: unknown, options: SaveOptions<never, unknown> = {}): Promise<void> {
  const collection = SAVED_AS[baseOf(saved)?.[Symbol.toStringTag] as string]
  if (collection === undefined) throw badArgument('save needs an AvlMap, AvlSet, AvlPriorityMap or snapshot', saved)
  checkOptions(options, ['encode'])
  const { encode, signal } = options as SaveOptions<unknown, unknown>
  const path = pathOf(target)
  if (path === undefined) checkStream(target)

  const traits = traitsOf(saved)
  const { entries, release } = traits.freeze()
  try {
    const isMap = collection !== 'AvlSet'
    const chunker = new Chunker(encode === undefined ? () => entries.next() : encoding(entries, encode, isMap), isMap)
    const pieces = piecesOf({ ...traits, collection }, chunker, signal)
    await (path === undefined ? pipeline(pieces, target as Writable, { signal }) : replaceFile(path, pieces, signal))
  } catch (error) {
    signal?.throwIfAborted()
    throw error
  } finally {
    release()
  }
}
