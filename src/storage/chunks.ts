/** Entries as the bodies of chunks, and back. */
import type { Frozen, Serialized } from '../collections/traits.js'
import { badArgument, failure, show } from '../errors.js'
import { type Column, readColumn, writeColumn } from './columns.js'
import { CHUNK, damaged, MOST_BODY, MOST_ENTRIES, uint32 } from './format.js'
import { lengthOf } from './frames.js'
import { Classes, LostClass, MOST_DEPTH, Survey, TOO_DEEP } from './survey.js'

// A chunk ends with the entry that reaches any of these, so that it takes a few milliseconds to write or to read.
const CHUNK_ENTRIES = 4096
const CHUNK_BYTES = 2 ** 18
/** Of large objects that earlier chunks had. Ending a chunk for their sake would only have them written again. */
const CHUNK_REPEATED = 2 ** 22

/** A map's entry has both, and a set's only the first. */
const PARTS = ['key', 'value']

export function checkEntry(entry: unknown, source: string): asserts entry is readonly [unknown, unknown] {
  if (!Array.isArray(entry) || entry.length !== 2) throw badArgument(`${source} must return [key, value]`, entry)
}

function refusal(code: 'ERR_AVL_OPTION' | 'ERR_AVL_LIMIT', part: string, key: unknown, reason: string): Error {
  const advice = 'Pass encode to save something else in its place, and decode to load'
  return failure(code, `The ${part} of the entry ${show(key)} cannot be saved: ${reason}. ${advice}`)
}

/** Cuts entries into chunks. Each is read, checked and serialized in one turn, so that nothing changes in between. */
export class Chunker {
  /** How many entries it has given. */
  count = 0
  private readonly classes = new Classes()
  private readonly large = new WeakSet<object>()

  constructor(
    private readonly frozen: Frozen,
    private readonly isMap: boolean,
    private readonly encode: ((entry: unknown) => unknown) | undefined,
  ) {}

  /** The next chunk, as the pieces of its body. There are none at the end. A large last entry has a chunk of its own. */
  nextBodies(): Buffer[][] {
    const surveys = [new Survey(this.large), new Survey(this.large)]
    const { columns, isLastLarge } = this.gather(surveys[0], surveys[1])
    const [keys] = columns
    if (keys.length === 0) return []
    const bodies = isLastLarge ? this.cutAt(-1, columns, surveys) : this.bodiesOf(columns, surveys)
    this.frozen.check?.endChunk(this.encode === undefined ? serialized(bodies, keys[keys.length - 1]) : undefined)
    this.count += keys.length
    return bodies.map(({ pieces }) => pieces)
  }

  private gather(ofKeys: Survey, ofValues: Survey): { columns: unknown[][]; isLastLarge: boolean } {
    const { isMap, encode } = this
    const { entries } = this.frozen
    const [keys, values]: unknown[][] = [[], []]
    const columns = isMap ? [keys, values] : [keys]
    for (let bytes = 0; keys.length < CHUNK_ENTRIES; ) {
      const step = entries.next()
      if (step.done) break
      const entry = encode === undefined ? step.value : encode(step.value)
      if (encode !== undefined && isMap) checkEntry(entry, 'encode')
      const key = isMap ? (entry as unknown[])[0] : entry
      const value = isMap ? (entry as unknown[])[1] : undefined
      keys.push(key)
      values.push(value)
      const size = this.measure(ofKeys, key, 0, key) + this.measure(ofValues, value, 1, key)
      bytes += size
      if (bytes < CHUNK_BYTES) continue
      const repeated = ofKeys.repeated + ofValues.repeated
      if (keys.length === 1) {
        bytes = ofKeys.repeated = ofValues.repeated = 0 // The entries that follow may share what made this one large.
      } else if (bytes - repeated >= CHUNK_BYTES || repeated >= CHUNK_REPEATED) {
        return { columns, isLastLarge: size >= CHUNK_BYTES / 2 }
      }
    }
    return { columns, isLastLarge: false }
  }

  private bodiesOf(columns: unknown[][], surveys: Survey[]): Body[] {
    const [keys] = columns
    const count = keys.length
    const written = columns.map((column, part) => writeNamingFaults(column, surveys[part].isUnusual, part, keys))
    const pieces = [Buffer.of(CHUNK), uint32(count), ...written.flat()]
    if (lengthOf(pieces) <= MOST_BODY) return [{ pieces, count, keyColumn: written[0] }]
    if (count === 1) throw tooLarge(keys[0])
    return this.cutAt(count >> 1, columns, surveys)
  }

  /** The second part is surveyed again: what it shared with the first is now written in full, and so may be too deep. */
  private cutAt(index: number, columns: unknown[][], surveys: Survey[]): Body[] {
    const [first, second] = [columns.map((one) => one.slice(0, index)), columns.map((one) => one.slice(index))]
    const again = second.map((column, part) => {
      const survey = new Survey(new WeakSet())
      for (const [i, item] of column.entries()) this.measure(survey, item, part, second[0][i])
      return survey
    })
    return [...this.bodiesOf(first, surveys), ...this.bodiesOf(second, again)]
  }

  private measure(survey: Survey, item: unknown, part: number, key: unknown): number {
    if (typeof item !== 'object' || item === null) return survey.sizeOf(item)
    try {
      this.classes.check(item)
      return survey.sizeOf(item)
    } catch (error) {
      if (error === TOO_DEEP) throw refusal('ERR_AVL_LIMIT', PARTS[part], key, `it is nested over ${MOST_DEPTH} deep`)
      if (!(error instanceof LostClass)) throw uncloneable(item, part, key, error)
      const reason = `an instance of ${error.name} would come back as a plain object`
      throw refusal('ERR_AVL_OPTION', PARTS[part], key, reason)
    }
  }
}

interface Body {
  readonly pieces: Buffer[]
  readonly count: number
  readonly keyColumn: Buffer[]
}

function writeNamingFaults(column: unknown[], readsBack: boolean, part: number, keys: unknown[]): Buffer[] {
  try {
    return writeColumn(column, readsBack)
  } catch (error) {
    for (const [i, item] of column.entries()) {
      try {
        writeColumn([item], readsBack)
      } catch (cause) {
        throw uncloneable(item, part, keys[i], cause)
      }
    }
    throw uncloneable(column[0], part, keys[0], error)
  }
}

function itemsOf(column: Buffer[], count: number): unknown[] {
  return Array.from(readColumn(Buffer.concat(column), count)[0])
}

/** It holds the bytes of the keys, and not those of the values. */
function serialized(bodies: Body[], last: unknown): Serialized {
  const columns = bodies.map(({ keyColumn, count }) => ({ keyColumn, count }))
  return {
    last: () => itemsOf(writeColumn([last], false), 1)[0],
    all: () => columns.flatMap(({ keyColumn, count }) => itemsOf(keyColumn, count)),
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
