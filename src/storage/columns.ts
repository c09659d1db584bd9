/** The keys or the values of a chunk as bytes, and back. */
import { endianness } from 'node:os'
import { isDeepStrictEqual } from 'node:util'
import * as v8 from 'node:v8'
import { failure } from '../errors.js'
import { damaged, uint32, unreadable } from './format.js'

// A column starts with its encoding.
const DOUBLES = 0
const V8 = 1
/** What `v8.serialize` gives on a runtime without V8, such as Bun. Only such a runtime can read it. */
const FOREIGN = 2

/** The encoding, and then the length. */
const HEAD = 5

export type Column = unknown[] | Float64Array

/** V8's format starts with the tag of its version. */
function ownEncoding(): number {
  return v8.serialize(null)[0] === 0xff ? V8 : FOREIGN
}

/** Changes doubles between this processor's order of bytes and the file's. */
function inOrder(doubles: Float64Array): Buffer {
  const bytes = Buffer.from(doubles.buffer)
  return endianness() === 'LE' ? bytes : bytes.swap64()
}

function toDoubles(items: readonly unknown[]): Float64Array | undefined {
  if (typeof items[0] !== 'number') return undefined
  const doubles = new Float64Array(items.length)
  for (let i = 0; i < items.length; i++) {
    const item = items[i]
    if (typeof item !== 'number') return undefined
    doubles[i] = item
  }
  return doubles
}

/** After a bigint, Bun 1.3 takes one shared object for another. */
function mistakesSharedObjects(): boolean {
  const shared = {}
  const [, first, second] = v8.deserialize(v8.serialize([1n, shared, shared, {}]))
  return first !== second
}

/** Only a faulty runtime is checked: comparing refuses what loses its prototype, and on Bun 1.5 is exponential in nested Maps. */
function serialize(items: readonly unknown[]): Buffer {
  const bytes = v8.serialize(items)
  if (ownEncoding() === V8 || !mistakesSharedObjects() || isDeepStrictEqual(v8.deserialize(bytes), items)) return bytes
  throw failure('ERR_AVL_OPTION', "This runtime's v8.serialize would not bring it back as it is; use encode")
}

/** Throws what `v8.serialize` does, and with `readsBack` what reading the result would. */
export function writeColumn(items: readonly unknown[], readsBack: boolean): Buffer[] {
  const doubles = toDoubles(items)
  const bytes = doubles === undefined ? serialize(items) : inOrder(doubles)
  if (readsBack && doubles === undefined) deserialize(bytes)
  return [Buffer.of(doubles === undefined ? ownEncoding() : DOUBLES), uint32(bytes.length), bytes]
}

function ownCopy(view: ArrayBufferView): ArrayBufferView {
  if (Buffer.isBuffer(view)) {
    const copy = Buffer.alloc(view.length)
    copy.set(view)
    return copy
  }
  const View = view.constructor as new (buffer: ArrayBufferLike) => ArrayBufferView
  return new View(view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength))
}

type Reader = v8.Deserializer & { _readHostObject(): ArrayBufferView }

function readOwnView(this: Reader): ArrayBufferView {
  return ownCopy((v8.DefaultDeserializer.prototype as Reader)._readHostObject.call(this))
}

/** As `v8.deserialize`, whose Buffers and typed arrays would each be a view of the whole chunk, and keep it alive. */
function deserialize(bytes: Buffer): unknown {
  if (ownEncoding() !== V8) return v8.deserialize(bytes)
  const reader = new v8.DefaultDeserializer(bytes) as Reader
  // Not a closure, which V8 would put in the old generation. It would keep the reader, and all that it has read, until a full collection.
  reader._readHostObject = readOwnView
  reader.readHeader()
  return reader.readValue()
}

function readItems(encoding: number, bytes: Buffer): unknown {
  if (encoding !== ownEncoding()) {
    const [writer, reader] = encoding === V8 ? ['Node.js or Deno', 'Bun'] : ['a runtime such as Bun', 'Node.js']
    throw unreadable(`it was saved by ${writer}, whose v8.serialize cannot be read by a runtime such as ${reader}`)
  }
  try {
    return deserialize(bytes)
  } catch (error) {
    const advice = 'another version of this runtime may have saved it, so load it on that'
    throw unreadable(`its checksums are right, but v8.deserialize refuses it; ${advice}`, error)
  }
}

/** Reads a column of `count` items from the start of `bytes`, and gives the bytes that are left. */
export function readColumn(bytes: Buffer, count: number): [column: Column, rest: Buffer] {
  const [encoding] = bytes
  const end = bytes.length < HEAD ? Number.POSITIVE_INFINITY : HEAD + bytes.readUInt32LE(1)
  if (end > bytes.length || encoding > FOREIGN || (encoding === DOUBLES && end !== HEAD + 8 * count)) {
    throw damaged('a column does not fit its chunk')
  }
  const [data, rest] = [bytes.subarray(HEAD, end), bytes.subarray(end)]
  if (encoding === DOUBLES) {
    const doubles = new Float64Array(count)
    new Uint8Array(doubles.buffer).set(data)
    inOrder(doubles)
    return [doubles, rest]
  }
  const items = readItems(encoding, data)
  if (!Array.isArray(items) || items.length !== count) throw damaged('a column does not have its entries')
  return [items, rest]
}
