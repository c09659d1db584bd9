import type { AvlMap } from '../collections/map.js'
import type { AvlPriorityMap } from '../collections/priority-map.js'
import type { AvlSet } from '../collections/set.js'
import { badArgument } from '../errors.js'
import type { Options } from '../store/options.js'
import { readChunk } from './chunks.js'
import { Filling } from './filling.js'
import { CHUNK, COLLECTIONS, type Collection, damaged, END, readDescription } from './format.js'
import { FrameReader } from './frames.js'
import { Input } from './input.js'
import { baseOf, checkOptions, type EntryOf } from './options.js'
import { sourceOf } from './sources.js'
import { abortable, nextTurn } from './waiting.js'

/** What a collection's `sortKey` and `compare` are given. */
export type OrderedBy<C> =
  C extends AvlPriorityMap<infer _, infer V>
    ? V
    : C extends AvlMap<infer K, infer _>
      ? K
      : C extends AvlSet<infer K>
        ? K
        : never

export interface LoadOptions<C, Saved>
  extends Pick<Options<OrderedBy<C>>, 'sortKey' | 'compare' | 'backend' | 'offHeapValues'> {
  /** Undoes `encode`. (No function returns `[never]`: it makes TypeScript take an array literal for a pair.) */
  decode?: ((entry: Saved) => EntryOf<C> | [never]) | undefined
  /** Ends the load. */
  signal?: AbortSignal | undefined
}

async function fill(filling: Filling, frames: FrameReader, signal: AbortSignal | undefined): Promise<void> {
  let body = await frames.read()
  for (; body[0] === CHUNK; body = await frames.read()) {
    filling.add(...readChunk(body, filling.isMap))
    await nextTurn() // A source may have all its bytes at hand.
    signal?.throwIfAborted()
  }
  if (body[0] !== END || body.length !== 5 || body.readUInt32LE(1) !== filling.count)
    throw damaged('its end does not count its entries')
  await frames.readEnd()
}

/**
 * Loads what `save` wrote into a new instance of `Class`, which may be a subclass, with the saved options. If there was a
 * `sortKey` or `compare`, give one again. Anything cut short or damaged is `ERR_AVL_FORMAT`. O(n).
 */
export async function load<C extends Iterable<unknown>, Saved = EntryOf<C>>(
  Class: new () => C,
  source: string | URL | AsyncIterable<Uint8Array> | NodeJS.ReadableStream,
  options: LoadOptions<C, Saved> = {},
): Promise<C> {
  const base = typeof Class === 'function' ? baseOf(Class.prototype) : undefined
  if (!COLLECTIONS.includes(base?.[Symbol.toStringTag] as Collection)) {
    throw badArgument(
      'load needs the class AvlMap, AvlSet or AvlPriorityMap, or a subclass, and then the source',
      Class,
    )
  }
  checkOptions(options, ['decode', 'sortKey', 'compare'], ['backend', 'offHeapValues'])
  const { signal } = options
  const pieces = sourceOf(source)

  let filling: Filling | undefined
  try {
    const frames = new FrameReader(new Input(() => abortable(pieces.next(), signal)))
    await frames.readHeader()
    filling = new Filling(Class, readDescription(await frames.read()), options as LoadOptions<never, never>)
    await fill(filling, frames, signal)
    return filling.instance as C
  } catch (error) {
    filling?.discard()
    throw error
  } finally {
    await pieces.close()
  }
}
