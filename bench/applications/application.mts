// What the applications share. Each exports `start(choice, size)`, which builds its state and gives a trial whose runs
// carry on from one another, or nothing if the contender cannot do the work.
import { type Choice, type Library, loadLibrary } from '../contenders/library.mts'
import { isLarge, STEPS } from '../operations/data.mts'
import { KEYS } from '../operations/keys.mts'
import type { Trial } from '../worker/timing.mts'

/** Folds an integer answer into the digest of those before it. The result stays a small integer. */
export const digest = (sum: number, answer: number): number => (Math.imul(sum, 31) + answer) & 0x3fffffff

/** Steps in a small map are quicker, so a sample needs more of them. */
export const stepsFor = (size: number): number => (isLarge(size) ? STEPS : 2 * STEPS)

export const repeating = (count: number, run: () => number): Trial => ({ count, run, digests: true })

/** An adapter for one user alone. Every sorted peer has the methods that an application does not test for. */
export async function libraryFor<V>(
  user: string,
  keys: string,
  choice: Choice,
): Promise<Required<Library<unknown, V>>> {
  return (await loadLibrary(KEYS[keys], choice, user)) as Required<Library<unknown, V>>
}
