/**
 * JavaScript has no prefetch. In a tree too large for the cache, these reads stand in for one, so that a search waits
 * for many lines of memory at once. They are 1.3 to 1.55 times as fast for `get` among 300,000.
 */
import type { Run } from './run.js'

/** A tree of up to this size is taken to be in the cache. */
export const CACHED_ENTRIES = 16_384

const PER_LINE = 8

/** Never read. The sums end up here so that the compiler cannot drop the reads. */
const sink = new Int32Array(1)

export function warmNumbers({ numbers, start, end }: Run): void {
  let sum = 0
  for (let i = start; i < end; i += PER_LINE) sum += +((numbers as number[])[i] === 0)
  sink[0] = sum
}

function touch(key: unknown): number {
  return +(typeof key === 'function')
}

/** The seven keys that the next three steps of a search of `rest` keys from `low` may compare with. */
export function warmKeys(run: Run, low: number, rest: number): void {
  const keys = run.sortKeys as unknown[]
  const a = rest >> 1
  const b = (rest - a) >> 1
  const c = (rest - a - b) >> 1
  const lower = touch(keys[low + c]) + touch(keys[low + b]) + touch(keys[low + b + c])
  sink[0] =
    lower + touch(keys[low + a]) + touch(keys[low + a + c]) + touch(keys[low + a + b]) + touch(keys[low + a + b + c])
}
