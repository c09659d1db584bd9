// A leaderboard of `size` players. Of the steps, 60% rescore a player, 30% ask for a rank, and 10% read the page of ten
// around a player. Ties stay in order of arrival.
import type { Choice } from '../contenders/library.mts'
import type { Member } from '../contenders/ranking.mts'
import { loadRanking } from '../contenders/rankings.mts'
import { sequence } from '../random.mts'
import type { Trial } from '../worker/timing.mts'
import { digest, repeating, stepsFor } from './application.mts'

/** Each is at most 12 characters, which V8 keeps in one piece. */
export const namesOf = (count: number): string[] => Array.from({ length: count }, (_, i) => `${i.toString(36)}-user`)

/** A number that tells most names apart, for a digest. */
export const numberIn = (name: Member): number => (name as string).charCodeAt(0) + 128 * (name as string).charCodeAt(1)

export async function start(choice: Choice, size: number): Promise<Trial> {
  const board = (await loadRanking(choice, true))()
  const random = sequence(21)
  const names = namesOf(size)
  let sum = 0
  const note = (name: Member): void => {
    sum = digest(sum, numberIn(name))
  }

  // Points are negated, so that the leader is first.
  for (const name of names) board.set(name, -1 - Math.floor(random() * 10_000))
  const steps = stepsFor(size)
  return repeating(steps, () => {
    for (let step = 0; step < steps; step++) {
      const share = random()
      const name = names[Math.floor(random() * size)]
      if (share < 0.6) board.set(name, (board.get(name) as number) - Math.floor(random() * 100))
      else if (share < 0.9) sum = digest(sum, board.rank(name))
      else board.page(name, note)
    }
    return sum
  })
}
