// About `size` pending timers, known by number. A step is one tick of the clock: 75% schedule or reschedule a timer, and
// 25% cancel one. Every 16 ticks, those that are due fire, ties in order of arrival.
import type { Choice } from '../contenders/library.mts'
import { loadRanking } from '../contenders/rankings.mts'
import { sequence } from '../random.mts'
import type { Trial } from '../worker/timing.mts'
import { digest, repeating, stepsFor } from './application.mts'

export async function start(choice: Choice, size: number): Promise<Trial> {
  const timers = (await loadRanking(choice, false))()
  const random = sequence(22)
  let now = 0
  const deadline = (): number => now + Math.floor(random() * 5 * size)

  for (let id = 0; id < 2 * size; id += 2) timers.set(id, deadline())
  const steps = stepsFor(size)
  return repeating(steps, () => {
    let sum = 0
    for (let step = 0; step < steps; step++) {
      const id = Math.floor(random() * 2 * size)
      if (random() < 0.75) timers.set(id, deadline())
      else timers.delete(id)
      if (++now % 16 !== 0) continue
      while ((timers.firstScore() ?? now) < now) sum = digest(sum, timers.popFirst() as number)
    }
    return sum
  })
}
