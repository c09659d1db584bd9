/**
 * Looking over keys or values before they are serialized: for their size, which `v8.serialize` tells only afterwards, and
 * for what it would write but not bring back.
 */

import { types } from 'node:util'
import * as v8 from 'node:v8'

/** V8 writes objects that are nested about 3,000 deep, but reads only about 2,000. */
export const MOST_DEPTH = 1000

/** What anything counts, apart from its contents. */
const ITEM = 8
/** An entry this large is remembered, since it may be shared. Remembering every one would slow small ones by a tenth. */
const NOTABLE = 256
/** An object this large is remembered from chunk to chunk. */
const LARGE = 4096

const USUAL = new Set<unknown>([Array.prototype, Date.prototype, Map.prototype, Set.prototype])

/** Thrown for an item that is nested too deeply. */
export const TOO_DEEP: unique symbol = Symbol('too deep')

/** Thrown for an object that would come back as a plain one, without what it is for. */
export class LostClass {
  constructor(readonly name: string) {}
}

/** The items of one column of one chunk. An object that two of them share is written once, and so counts once. */
export class Survey {
  /** Of the bytes counted, those of large objects that an earlier chunk had too. */
  repeated = 0
  /** Whether it has met an object that `v8` might write and then not read, such as a WebAssembly module or an Error. */
  isUnusual = false
  private readonly seen = new Set<object>()

  /** `large` has the large objects that the save has met so far. */
  constructor(private readonly large: WeakSet<object>) {}

  /** Roughly the bytes that `item` adds. */
  sizeOf(item: unknown, depth = 0): number {
    if (typeof item === 'string') return ITEM + item.length
    if (typeof item === 'bigint') return BigInt.asIntN(128, item) === item ? 2 * ITEM : item.toString(16).length / 2
    if (typeof item !== 'object' || item === null || this.seen.has(item)) return ITEM
    if (depth === MOST_DEPTH) throw TOO_DEEP
    if (depth !== 0) this.seen.add(item)
    const { repeated } = this
    const size = ITEM + this.sizeOfContents(item, depth + 1)
    if (size >= NOTABLE) this.seen.add(item)
    if (size >= LARGE && this.large.has(item)) this.repeated = repeated + size
    else if (size >= LARGE) this.large.add(item)
    return size
  }

  private sizeOfContents(item: object, depth: number): number {
    let size = 0
    const prototype = Object.getPrototypeOf(item)
    if (prototype === Object.prototype) {
      for (const name in item) size += name.length + this.sizeOf((item as Record<string, unknown>)[name], depth)
    } else if (ArrayBuffer.isView(item)) {
      size = item.byteLength
    } else {
      if (!USUAL.has(prototype)) this.noteUnusual(item)
      for (const part of partsOf(item)) size += this.sizeOf(part, depth)
      if (types.isArrayBuffer(item)) size += item.byteLength
    }
    return size
  }

  private noteUnusual(item: object): void {
    this.isUnusual = true
    // All that these hold is private. They are known by their tags, since another realm has classes of its own.
    const tag = (item as Record<symbol, unknown>)[Symbol.toStringTag]
    if (tag === 'URL' || tag === 'URLSearchParams') throw new LostClass(tag)
  }
}

function partsOf(item: object): Iterable<unknown> {
  if (Array.isArray(item)) return Object.values(item) // It may be sparse.
  if (types.isMap(item)) return Array.from(Map.prototype.entries.call(item)).flat()
  if (types.isSet(item)) return Set.prototype.values.call(item)
  if (types.isNativeError(item)) return [item.message, item.stack, item.cause]
  if (types.isBoxedPrimitive(item)) return [item.valueOf()]
  return types.isRegExp(item) ? [item.source] : Object.entries(item).flat()
}

/** Finds the instances that would come back as plain objects. It asks `v8` about the first of each class. */
export class Classes {
  private readonly harmless = new Set<unknown>([null, Object.prototype, Array.prototype])

  /** Throws a LostClass if `item` is one, and what `v8` does if it cannot be cloned. */
  check(item: object): void {
    const prototype = Object.getPrototypeOf(item)
    if (this.harmless.has(prototype)) return
    const maker = prototype.constructor
    // Another realm has an Object of its own.
    const isOfClass = typeof maker === 'function' && Object.getPrototypeOf(Object(maker.prototype)) !== null
    if (isOfClass && comesBackPlain(item)) throw new LostClass(maker.name || 'a class with no name')
    this.harmless.add(prototype)
  }
}

function comesBackPlain(item: object): boolean {
  return Object.getPrototypeOf(Object.getPrototypeOf(v8.deserialize(v8.serialize(item)))) === null
}
