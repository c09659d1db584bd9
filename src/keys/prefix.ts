import { BYTES, type Kind, type SortKey } from './kind.js'
import { elementsOf, GREATEST, type Tuple, tupleOf } from './tuple.js'

/** A sort key that is above all that start with `prefix` and not above any later one; `undefined` if none is later. */
export function pastPrefix(prefix: string | Tuple, kind: Kind): SortKey | undefined {
  if (typeof prefix !== 'string') return tupleOf([...elementsOf(prefix), GREATEST])
  const greatest = kind === BYTES ? 0xff : 0xffff
  let last = prefix.length - 1
  while (last >= 0 && prefix.charCodeAt(last) === greatest) last--
  return last < 0 ? undefined : prefix.slice(0, last) + String.fromCharCode(prefix.charCodeAt(last) + 1)
}
