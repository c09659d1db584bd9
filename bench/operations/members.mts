// A very large priority map that owns its members. It is filled, weighed and emptied, with every step timed.
import type { Choice } from '../contenders/library.mts'
import { loadRanking } from '../contenders/rankings.mts'
import { sequence, shuffled } from '../random.mts'
import { check, type Prepared, timeCollection } from '../worker/timing.mts'
import { settledMemory } from './footprints.mts'
import { KEYS } from './keys.mts'

/** In nanoseconds, with the collector's pauses. */
function longestOf(count: number, step: (i: number) => unknown): number {
  let longest = 0
  for (let i = 0, last = performance.now(); i < count; i++) {
    step(i)
    const now = performance.now()
    longest = Math.max(longest, now - last)
    last = now
  }
  return 1e6 * longest
}

export async function start(choice: Choice, size: number): Promise<Prepared> {
  const create = await loadRanking(choice, false)
  const order = shuffled(size, 2)
  const random = sequence(29)

  // Not while it starts, when other processes would take the processor in mid-step.
  async function memory(): Promise<Record<string, number>> {
    const empty = await settledMemory()
    const ranking = create()
    const longestSet = longestOf(size, (i) =>
      ranking.set(KEYS.letters.at(order[i], size) as string, Math.floor(random() * size)),
    )
    const full = await settledMemory()
    const { collection } = timeCollection()
    const longestPop = longestOf(size, () => ranking.popFirst())
    check('emptying', +(ranking.firstScore() === undefined), 1)
    const [resident, heap] = [full.rss - empty.rss, Math.max(0, full.heapUsed - empty.heapUsed)]
    return { resident: resident / size, heap: heap / size, collection, longestSet, longestPop }
  }
  return { trials: {}, measures: { memory } }
}
