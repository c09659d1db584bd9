/**
 * JavaScript has no prefetch. In a tree too large for the cache, these reads stand in for one, so that a search waits
 * for many lines of memory at once. Each returns a number that its caller must keep, or the compiler would drop them.
 */
import type { Run } from './run.js'

/** A tree of up to this size is taken to be in the cache. */
export const CACHED_ENTRIES = 16_384

const PER_LINE = 8

export function warmNumbers({ numbers, start, end }: Run): number {
  let sum = 0
  for (let i = start; i < end; i += PER_LINE) sum += +((numbers as number[])[i] === 0)
  return sum
}

function touch(key: unknown): number {
  return +(typeof key === 'function')
}

/** The seven keys that the next three steps of a search of `rest` keys from `low` may compare with. */
export function warmKeys(run: Run, low: number, rest: number): number {
  const keys = run.sortKeys as unknown[]
  const a = rest >> 1
  const b = (rest - a) >> 1
  const c = (rest - a - b) >> 1
  const lower = touch(keys[low + c]) + touch(keys[low + b]) + touch(keys[low + b + c])
  return (
    lower + touch(keys[low + a]) + touch(keys[low + a + c]) + touch(keys[low + a + b]) + touch(keys[low + a + b + c])
  )
}
