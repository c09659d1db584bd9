import type { SortKey } from './kind.js'
import { MAX_TAG, Tagged, type Tuple } from './tuple.js'

const GREATEST_UNIT = 0xffff

/** A sort key that is above all that start with `prefix` and not above any later one; `undefined` if none is later. */
export function pastPrefix(prefix: string | Tuple): SortKey | undefined {
  if (typeof prefix !== 'string') return [...prefix, new Tagged(MAX_TAG)]
  let last = prefix.length - 1
  while (last >= 0 && prefix.charCodeAt(last) === GREATEST_UNIT) last--
  return last < 0 ? undefined : prefix.slice(0, last) + String.fromCharCode(prefix.charCodeAt(last) + 1)
}
