/** Going through two collections whose engines have the same order. Both are locked meanwhile. */
import { FORWARD, newPlace, type Place, type Stretch, sortKeyAt } from '../engines/place.js'
import type { Readable } from '../store/store.js'
import { advance, newWalk } from './walk.js'

// Where a key is found.
export const ONLY_OURS = 1
export const ONLY_THEIRS = 2
export const BOTH = 4

/** Gets a key that is wanted, from our set if that has it. Returning true ends the merge. */
type Take = (place: Place, source: Readable) => boolean

/** From this ratio of sizes, a lookup for each key of the smaller set is quicker than passing all of the larger: 40 times, for 100 and 50,000. */
const LOPSIDED = 8

export function isMuchSmaller(a: Readable, b: Readable): boolean {
  return LOPSIDED * a.engine.size < b.engine.size
}

function compareEntries(store: Readable, a: Place, b: Place): number {
  return a.stretch?.compareAt?.(a.index, b.stretch as Stretch, b.index) ?? store.compare(sortKeyAt(a), sortKeyAt(b))
}

/**
 * Gives `visit` each key in order, with its place on each side that has it, until that returns true; and says whether it
 * did. When one side has ended, the rest of the other is visited only if it is asked for.
 */
export function interleave(
  ours: Readable,
  theirs: Readable,
  restOfOurs: boolean,
  restOfTheirs: boolean,
  visit: (a: Place | undefined, b: Place | undefined) => boolean,
): boolean {
  const [a, b] = [newWalk(ours, FORWARD), newWalk(theirs, FORWARD)]
  let hasA = advance(a)
  let hasB = advance(b)
  while (hasA ? hasB || restOfOurs : hasB && restOfTheirs) {
    const order = !hasA ? 1 : !hasB ? -1 : compareEntries(ours, a, b)
    if (visit(order <= 0 ? a : undefined, order >= 0 ? b : undefined)) return true
    if (order <= 0) hasA = advance(a)
    if (order >= 0) hasB = advance(b)
  }
  return false
}

export function whileLocked<T>(ours: Readable, theirs: Readable, action: () => T): T {
  ours.origin.locks++
  theirs.origin.locks++
  try {
    return action()
  } finally {
    ours.origin.locks--
    theirs.origin.locks--
  }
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
  const [wantsOurs, wantsTheirs] = [(wanted & ONLY_OURS) !== 0, (wanted & ONLY_THEIRS) !== 0]
  return whileLocked(ours, theirs, () => {
    if (!wantsTheirs && isMuchSmaller(ours, theirs)) return probe(ours, theirs, ONLY_OURS, wanted, take)
    if (!wantsOurs && isMuchSmaller(theirs, ours)) return probe(ours, theirs, ONLY_THEIRS, wanted, take)
    return interleave(ours, theirs, wantsOurs, wantsTheirs, (a, b) => {
      if (a === undefined) return wantsTheirs && take(b as Place, theirs)
      return (b === undefined ? wantsOurs : (wanted & BOTH) !== 0) && take(a, ours)
    })
  })
}
