/** Going through two sets whose engines have the same order. Both are locked meanwhile. */
import { FORWARD, newPlace, type Place, sortKeyAt } from '../engines/place.js'
import type { Readable } from '../store/store.js'
import { advance, newWalk } from './walk.js'

// Where a key is found.
export const ONLY_OURS = 1
export const ONLY_THEIRS = 2
export const BOTH = 4

/** Gets a key that is wanted, from our set if that has it. Returning true ends the merge. */
type Take = (place: Place, source: Readable) => boolean

/** From this ratio of sizes, a lookup for each key of the smaller set is quicker than passing all of the larger. */
const LOPSIDED = 8

export function isMuchSmaller(a: Readable, b: Readable): boolean {
  return LOPSIDED * a.engine.size < b.engine.size
}

function interleave(ours: Readable, theirs: Readable, wanted: number, take: Take): boolean {
  const [a, b] = [newWalk(ours, FORWARD), newWalk(theirs, FORWARD)]
  let hasA = advance(a)
  let hasB = advance(b)
  while (hasA ? hasB || wanted & ONLY_OURS : hasB && wanted & ONLY_THEIRS) {
    const order = !hasA ? 1 : !hasB ? -1 : ours.compare(sortKeyAt(a), sortKeyAt(b))
    const isWanted = wanted & (order < 0 ? ONLY_OURS : order > 0 ? ONLY_THEIRS : BOTH)
    if (isWanted && (order > 0 ? take(b, theirs) : take(a, ours))) return true
    if (order <= 0) hasA = advance(a)
    if (order >= 0) hasB = advance(b)
  }
  return false
}

/** Walks one set and looks each key up in the other. `alone` is what a key that only the walked one has counts as. */
function probe(ours: Readable, theirs: Readable, alone: number, wanted: number, take: Take): boolean {
  const [walked, searched] = alone === ONLY_OURS ? [ours, theirs] : [theirs, ours]
  const match = newPlace()
  for (const walk = newWalk(walked, FORWARD); advance(walk); ) {
    const found = searched.engine.locate(match, sortKeyAt(walk))
    if ((wanted & (found ? BOTH : alone)) === 0) continue
    if (found && searched === ours ? take(match, ours) : take(walk, walked)) return true
  }
  return false
}

/** Offers `take` the keys found in the `wanted` places, in order, and says whether it ended the merge. */
export function merge(ours: Readable, theirs: Readable, wanted: number, take: Take): boolean {
  ours.origin.locks++
  theirs.origin.locks++
  try {
    if (!(wanted & ONLY_THEIRS) && isMuchSmaller(ours, theirs)) return probe(ours, theirs, ONLY_OURS, wanted, take)
    if (!(wanted & ONLY_OURS) && isMuchSmaller(theirs, ours)) return probe(ours, theirs, ONLY_THEIRS, wanted, take)
    return interleave(ours, theirs, wanted, take)
  } finally {
    ours.origin.locks--
    theirs.origin.locks--
  }
}
