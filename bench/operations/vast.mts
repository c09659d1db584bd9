// Very large maps that own their keys: each is newly made, arrives in random order, and is held by the map alone.
import { type Choice, loadLibrary } from '../contenders/library.mts'
import { sequence, shuffled } from '../random.mts'
import { VAST_MAPS } from '../reporting/result.mts'
import { check, type Prepared, timeCollection } from '../worker/timing.mts'
import { STEPS } from './data.mts'
import { settledMemory } from './footprints.mts'
import { KEYS } from './keys.mts'

export async function start(choice: Choice, size: number, name: string): Promise<Prepared> {
  const kind = KEYS[VAST_MAPS[name].keys]
  const lib = await loadLibrary<number>(kind, choice)
  const isText = typeof kind.at(0, 1) === 'string'
  const fraction = isText ? 0 : 0.5
  /** The map's keys are the even positions. */
  const keyAt = (rank: number, missing = 0): unknown => kind.at(2 * rank + missing, 2 * size)
  const order = shuffled(size, 2)
  const empty = await settledMemory()
  const map = lib.create()
  for (let i = 0; i < size; i++) lib.set(map, keyAt(order[i]), order[i] + fraction)
  const full = await settledMemory()

  const random = sequence(3)
  const count = Math.min(STEPS, size >> 1)
  let ranks: Int32Array = order
  let keys: unknown[] = []
  function pick(missing: number): void {
    const from = Math.floor(random() * (size - count))
    ranks = order.subarray(from, from + count)
    keys = Array.from(ranks, (rank) => keyAt(rank, missing))
  }
  /** Makes a check of every key that cannot be made without reading it. */
  let read = 0
  const readText = (_: number, key: unknown): void => {
    if ((key as string).charCodeAt((key as string).length - 1) >= 48) read++
  }
  const readNumber = (_: number, key: unknown): void => {
    if ((key as number) >= 1.7e12) read++
  }

  return {
    trials: {
      set: {
        count,
        before: () => pick(1),
        run() {
          for (let i = 0; i < count; i++) lib.set(map, keys[i], ranks[i] + fraction)
          return lib.size(map) - size
        },
        after: () => check('the undoing of a run', keys.filter((key) => lib.delete(map, key)).length, count),
      },
      get: {
        count,
        before() {
          // Neighbours in `order` were made one after another, and would lie so in memory.
          ranks = new Int32Array(count).map(() => random() * size)
          keys = Array.from(ranks, (rank) => keyAt(rank))
        },
        run() {
          let right = 0
          for (let i = 0; i < count; i++) if (lib.get(map, keys[i]) === ranks[i] + fraction) right++
          return right
        },
      },
      scan: {
        count: size,
        run() {
          read = 0
          lib.scan(map, isText ? readText : readNumber)
          return read
        },
      },
    },
    measures: {
      memory: () => ({
        resident: (full.rss - empty.rss) / size,
        heap: Math.max(0, full.heapUsed - empty.heapUsed) / size,
      }),
      collection: timeCollection,
    },
  }
}
