// The three operations of a map that is ordered by value and looked up by name, one at a time, and its memory.
import { digest, repeating } from '../applications/application.mts'
import { namesOf, numberIn } from '../applications/leaderboard.mts'
import type { Choice } from '../contenders/library.mts'
import { HEAP } from '../contenders/names.mts'
import { loadRanking } from '../contenders/rankings.mts'
import { sequence } from '../random.mts'
import type { Prepared } from '../worker/timing.mts'
import { STEPS } from './data.mts'
import { weigh } from './footprints.mts'

export async function start(choice: Choice, size: number): Promise<Prepared> {
  const create = await loadRanking(choice, true)
  const random = sequence(27)
  // Its own, so that a contender that sits out `rank` still gets the same input for the rest.
  const forRanks = sequence(28)
  const names = namesOf(size)
  const anyone = (): string => names[Math.floor(random() * size)]
  const [ranking, bytes] = await weigh(choice, size, () => {
    const made = create()
    for (const name of names) made.set(name, Math.floor(random() * size))
    return made
  })
  /** The score last popped. New ones lie ahead of it, as deadlines do. */
  let least = 0
  const newScore = (): number => least + Math.floor(random() * size)

  const trials = {
    rescore: repeating(STEPS, () => {
      for (let i = 0; i < STEPS; i++) ranking.set(anyone(), newScore())
      return ranking.get(anyone()) as number
    }),
    rank: repeating(STEPS, () => {
      let sum = 0
      for (let i = 0; i < STEPS; i++) sum = digest(sum, ranking.rank(names[Math.floor(forRanks() * size)]))
      return sum
    }),
    pop: repeating(STEPS, () => {
      let sum = 0
      for (let i = 0; i < STEPS; i++) {
        if (i % 16 === 0) least = ranking.firstScore() as number
        const member = ranking.popFirst()
        ranking.set(member, newScore())
        sum = digest(sum, numberIn(member))
      }
      return sum
    }),
  }
  return {
    trials: choice.name === HEAP ? { ...trials, rank: undefined } : trials,
    measures: { memory: () => ({ bytes }) },
  }
}
