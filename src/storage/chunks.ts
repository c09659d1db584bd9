/** Entries as the bodies of chunks, and back. */
import { badArgument, failure, show } from '../errors.js'
import { type Column, readColumn, writeColumn } from './columns.js'
import { CHUNK, damaged, MOST_BODY, MOST_ENTRIES, uint32 } from './format.js'
import { lengthOf } from './frames.js'
import { Classes, MOST_DEPTH, Survey, TOO_DEEP } from './survey.js'

// A chunk ends at either of these, so that it takes a few milliseconds to write or to read.
const CHUNK_ENTRIES = 4096
const CHUNK_BYTES = 2 ** 18

/** A map's entry has both, and a set's only the first. */
const PARTS = ['key', 'value']

export function checkEntry(entry: unknown, source: string): asserts entry is readonly [unknown, unknown] {
  if (!Array.isArray(entry) || entry.length !== 2) throw badArgument(`${source} must return [key, value]`, entry)
}

function refusal(code: 'ERR_AVL_OPTION' | 'ERR_AVL_LIMIT', part: string, key: unknown, reason: string): Error {
  const advice = 'Pass encode to save something else in its place, and decode to load'
  return failure(code, `The ${part} of the entry ${show(key)} cannot be saved: ${reason}. ${advice}`)
}

/** Cuts entries into chunks. */
export class Chunker {
  /** How many entries it has given. */
  count = 0
  private readonly classes = new Classes()
  /** The entry that did not fit the last chunk. */
  private carried: IteratorResult<unknown> | undefined = undefined

  constructor(
    private readonly next: () => IteratorResult<unknown>,
    private readonly isMap: boolean,
  ) {}

  /** The pieces of the next chunk's body, or `undefined` at the end. */
  nextBody(): Uint8Array[] | undefined {
    const columns = this.gather()
    const [keys] = columns
    if (keys.length === 0) return undefined
    const body = [Buffer.of(CHUNK), uint32(keys.length), ...columns.flatMap((column, i) => this.write(column, i, keys))]
    if (lengthOf(body) > MOST_BODY) throw tooLarge(keys[keys.length - 1])
    this.count += keys.length
    return body
  }

  private gather(): unknown[][] {
    const [keys, values]: unknown[][] = [[], []]
    const [ofKeys, ofValues] = [new Survey(), new Survey()]
    for (let bytes = 0; keys.length < CHUNK_ENTRIES; ) {
      const step = this.carried ?? this.next()
      this.carried = undefined
      if (step.done) break
      const key = this.isMap ? (step.value as unknown[])[0] : step.value
      const value = this.isMap ? (step.value as unknown[])[1] : undefined
      bytes += this.measure(ofKeys, key, 0, key) + this.measure(ofValues, value, 1, key)
      if (bytes > CHUNK_BYTES && keys.length !== 0) {
        this.carried = step
        break
      }
      keys.push(key)
      values.push(value)
    }
    return this.isMap ? [keys, values] : [keys]
  }

  private measure(survey: Survey, item: unknown, part: number, key: unknown): number {
    if (typeof item !== 'object') return survey.sizeOf(item)
    let lost: string | undefined
    try {
      lost = this.classes.lostBy(item)
      if (lost === undefined) return survey.sizeOf(item)
    } catch (error) {
      if (error === TOO_DEEP) throw refusal('ERR_AVL_LIMIT', PARTS[part], key, `it is nested over ${MOST_DEPTH} deep`)
      throw uncloneable(item, part, key, error)
    }
    throw refusal(
      'ERR_AVL_OPTION',
      PARTS[part],
      key,
      `it is an instance of ${lost}, and would come back as a plain object`,
    )
  }

  private write(column: unknown[], part: number, keys: unknown[]): Uint8Array[] {
    try {
      return writeColumn(column)
    } catch (error) {
      for (const [i, item] of column.entries()) {
        try {
          writeColumn([item])
        } catch (cause) {
          throw uncloneable(item, part, keys[i], cause)
        }
      }
      throw error
    }
  }
}

function tooLarge(key: unknown): Error {
  return failure('ERR_AVL_LIMIT', `The entry ${show(key)} cannot be saved: it takes over ${MOST_BODY / 2 ** 20} MiB`)
}

function uncloneable(item: unknown, part: number, key: unknown, cause: unknown): Error {
  const className = Object(item).constructor?.name || 'Object'
  const detail = String(Object(cause).message).split('\n')[0].slice(0, 100)
  const reason = `it is an instance of ${className} that cannot be cloned (${detail})`
  return Object.assign(refusal('ERR_AVL_OPTION', PARTS[part], key, reason), { cause })
}

/** The keys of a chunk, and for a map its values. */
export function readChunk(body: Buffer, isMap: boolean): [keys: Column, values: Column | undefined] {
  const count = body.length < 5 ? 0 : body.readUInt32LE(1)
  if (count === 0 || count > MOST_ENTRIES) throw damaged('a chunk has no count')
  const [keys, afterKeys] = readColumn(body.subarray(5), count)
  const [values, rest] = isMap ? readColumn(afterKeys, count) : [undefined, afterKeys]
  if (rest.length !== 0) throw damaged('a chunk goes on past its columns')
  return [keys, values]
}
