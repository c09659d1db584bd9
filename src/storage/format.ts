/** What the writer and the reader of a file agree on. docs/format.md describes it, and every later release must read it. */
import { failure } from '../errors.js'

export const MAGIC: Buffer = Buffer.from('\x89AVL\r\n\x1a\n', 'latin1')
export const VERSION = 1

// A frame's body starts with one of these.
export const DESCRIPTION = 1
export const CHUNK = 2
export const END = 3

/** The most bytes in a frame's body, and so about the most in one entry. */
export const MOST_BODY = 2 ** 28
/** The most entries that a chunk may claim. */
export const MOST_ENTRIES = 2 ** 16

export const COLLECTIONS = ['AvlMap', 'AvlSet', 'AvlPriorityMap'] as const
export type Collection = (typeof COLLECTIONS)[number]

export interface Description {
  readonly collection: Collection
  readonly descending: boolean
  readonly copyKeys: boolean
  readonly tiesByKey: boolean
  readonly hasOrder: boolean
}

/** In the order of their bits, from the lowest. */
export const FLAGS = ['descending', 'copyKeys', 'tiesByKey', 'hasOrder'] as const

export function unreadable(reason: string, cause?: unknown): Error {
  const error = failure('ERR_AVL_FORMAT', `The saved collection cannot be loaded: ${reason}`)
  return cause === undefined ? error : Object.assign(error, { cause })
}

export function damaged(detail: string): Error {
  return unreadable(`it is damaged (${detail})`)
}

export function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4)
  bytes.writeUInt32LE(value >>> 0)
  return bytes
}

export function writeDescription(description: Description): Buffer {
  const flags = FLAGS.reduce((bits, name, bit) => bits | (+description[name] << bit), 0)
  return Buffer.of(DESCRIPTION, COLLECTIONS.indexOf(description.collection), flags)
}

export function readDescription(body: Buffer): Description {
  const [type, number, flags] = body
  const [descending, copyKeys, tiesByKey, hasOrder] = FLAGS.map((_, bit) => (flags & (1 << bit)) !== 0)
  const collection = COLLECTIONS[number]
  const isPossible = collection === 'AvlPriorityMap' ? !copyKeys : !tiesByKey && !(copyKeys && hasOrder)
  if (body.length !== 3 || type !== DESCRIPTION || collection === undefined || flags >> FLAGS.length || !isPossible) {
    throw damaged('it does not describe a collection')
  }
  return { collection, descending, copyKeys, tiesByKey, hasOrder }
}
