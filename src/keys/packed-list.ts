import type { SortKey, SortKeys } from '../engine.js'
import { allocating } from '../errors.js'
import { bytes, header, KEY_LENGTH, KEY_SPACE, marks } from '../exchange.js'
import { resized } from '../resized.js'
import { PACKED } from './sort-key.js'

/** Up to this many bytes, a loop is quicker than making a view to copy from. */
const SHORT_COPY = 48

function copy(source: Uint8Array, start: number, end: number, target: Uint8Array, at: number): void {
  if (end - start > SHORT_COPY) target.set(source.subarray(start, end), at)
  else for (let i = start, j = at; i < end; i++, j++) target[j] = source[i]
}

/** The packed keys of a batch, end to end, so that they need not each be made into a string and back. */
export class PackedList {
  private data: Uint8Array
  /** Key i lies from `bounds[i]` up to `bounds[i + 1]`. */
  private readonly bounds = [0]

  constructor(expected: number) {
    this.data = allocating(() => new Uint8Array(16 * expected))
  }

  get length(): number {
    return this.bounds.length - 1
  }

  /** Appends the key that is in the exchange. */
  push(): void {
    const start = this.bounds[this.length]
    const size = header[KEY_LENGTH]
    if (start + size > this.data.length) this.grow(start + size)
    copy(bytes, 0, size, this.data, start)
    this.bounds.push(start + size)
  }

  private grow(size: number): void {
    this.data = allocating(() => resized(this.data, size + Math.floor(size / 2)))
  }

  /** Puts at least one and at most `most` keys in the exchange, with their ends in `marks`. Says how many. */
  load(start: number, most: number): number {
    const { bounds } = this
    const first = bounds[start]
    let count = 0
    for (; count < most && bounds[start + count + 1] - first <= KEY_SPACE; count++) {
      marks[count] = bounds[start + count + 1] - first
    }
    copy(this.data, first, bounds[start + count], bytes, 0)
    return count
  }
}

/** One key of a batch. It may be PACKED, so use it at once. */
export function sortKeyIn(keys: SortKeys, i: number): SortKey {
  if (!(keys instanceof PackedList)) return keys[i]
  keys.load(i, 1)
  header[KEY_LENGTH] = marks[0]
  return PACKED
}
