// What one `Totals` costs: each operation on a map that has it, beside its like on a map that has none.
import { digest, repeating } from '../applications/application.mts'
import { BACKENDS, loadBuild } from '../contenders/avlmap.mts'
import type { Choice } from '../contenders/library.mts'
import { sequence, shuffled } from '../random.mts'
import type { Prepared } from '../worker/timing.mts'
import { STEPS } from './data.mts'
import { weigh } from './footprints.mts'

const WEIGHT = 50

export async function start(choice: Choice, size: number): Promise<Prepared> {
  const { AvlMap } = await loadBuild(choice)
  const random = sequence(28)
  const anyRank = (): number => Math.floor(random() * size)
  const anyWeight = (): number => 1 + Math.floor(random() * (2 * WEIGHT - 1))
  const order = shuffled(size, 28)
  const create = (): InstanceType<typeof AvlMap<number, number>> => new AvlMap(null, { backend: BACKENDS[choice.name] })
  /** The keys are the even numbers. */
  function filled(map: ReturnType<typeof create>): typeof map {
    for (const rank of order) map.set(2 * rank, anyWeight())
    return map
  }
  const [plain, plainBytes] = await weigh(choice, size, () => filled(create()))
  const [[weighed, totals], bytes] = await weigh(choice, size, () => {
    const map = create()
    const kept = map.totals((value) => value)
    return [filled(map), kept] as const
  })

  function timing(step: () => number): ReturnType<typeof repeating> {
    return repeating(STEPS, () => {
      let sum = 0
      for (let i = 0; i < STEPS; i++) sum = digest(sum, step())
      return sum
    })
  }
  /** In turn: a new key, a new value for a key, and the deletion of the key that came 1,024 insertions earlier. */
  function writing(map: typeof plain): () => number {
    const added = new Int32Array(Math.min(1024, size >> 2)).fill(-1)
    let step = 0
    return () => {
      const slot = Math.floor(step / 3) % added.length
      const turn = step++ % 3
      if (turn === 0) return Number(map.delete(added[slot]))
      const key = 2 * anyRank() + turn - 1
      if (turn === 2) added[slot] = key
      return map.set(key, anyWeight()).size
    }
  }
  function anyRange(draw = anyRank): { gte: number; lt: number } {
    const [a, b] = [2 * draw(), 2 * draw()]
    return { gte: Math.min(a, b), lt: Math.max(a, b) }
  }

  // A baseline may be too old to have `max`, so that must not use up the others' random numbers.
  const apart = sequence(1)
  const rankApart = (): number => Math.floor(apart() * size)
  const max = timing(() => totals.max(anyRange(rankApart))?.[1] ?? 0)

  return {
    trials: {
      write: timing(writing(plain)),
      totalsWrite: timing(writing(weighed)),
      count: timing(() => plain.count(anyRange())),
      totalsSum: timing(() => totals.sum(anyRange())),
      totalsMax: 'max' in totals ? max : undefined,
      at: timing(() => plain.at(anyRank())?.[1] ?? 0),
      totalsAt: timing(() => totals.at(anyRank() * WEIGHT)?.[1] ?? 0),
    },
    measures: { memory: () => ({ bytes: bytes - plainBytes }) },
  }
}
