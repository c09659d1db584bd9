// A whole service: it is built, serves requests, takes a checkpoint while it serves, and restarts. Its parts are in sessions/.
import { dirname } from 'node:path'
import type { Choice } from '../contenders/library.mts'
import { scratchFile } from '../project.mts'
import { type Request, Requests, serve } from '../sessions/requests.mts'
import { loadStore } from '../sessions/store.mts'
import { check, collect, type Prepared, timeCollection } from '../worker/timing.mts'
import { STEPS } from './data.mts'
import { settledMemory } from './footprints.mts'
import { underTraffic } from './traffic.mts'

const BUILT_A_TURN = 1000
const SERVED_A_TURN = 300

const listOf = (length: number, make: () => Request): Request[] => Array.from({ length }, make)

/** In nanoseconds, on all threads: the collector does much of its work on others. */
function processorTime(): number {
  const { user, system } = process.cpuUsage()
  return 1000 * (user + system)
}

export async function start(choice: Choice, size: number): Promise<Prepared> {
  const open = await loadStore(choice)
  const folder = dirname(scratchFile('sessions'))
  const input = new Requests(size)
  const creations = (count: number): Request[] => listOf(count, () => input.creation())
  const traffic = (count: number): Request[] => listOf(count, () => input.next())

  const empty = await settledMemory()
  let store = await open(folder, false)
  let build = 0
  for (let built = 0; built < size; built += BUILT_A_TURN) {
    const requests = creations(Math.min(BUILT_A_TURN, size - built))
    const from = processorTime()
    serve(store, requests)
    build += processorTime() - from
  }
  const full = await settledMemory()

  /** Some sessions, by their ids, which a restart must bring back. */
  const sample = (): string =>
    JSON.stringify(Array.from({ length: 100 }, (_, user) => store.list(user, 9).map((id) => store.get(id)?.address)))

  async function checkpoint(): Promise<Record<string, number>> {
    // Only now: a forced collection makes V8 discard the code for every class that has no instance left.
    collect()
    const { collection } = timeCollection()
    const { elapsed, turn, peakHeap } = await underTraffic(
      () => store.checkpoint(),
      () => serve(store, traffic(SERVED_A_TURN)),
    )
    await store.checkpoint()
    const saved = sample()
    await store.close()
    collect()
    const from = performance.now()
    store = await open(folder, true)
    const restart = 1e6 * (performance.now() - from)
    check('restarting', +(sample() === saved), 1)
    return { collection, elapsed, turn, peakHeap, restart }
  }

  const count = Math.min(STEPS, size)
  let requests: Request[] = []
  return {
    trials: {
      serve: {
        count,
        digests: true,
        before() {
          requests = traffic(count)
        },
        run: () => serve(store, requests),
      },
    },
    measures: {
      memory: () => ({
        build: build / size,
        resident: (full.rss - empty.rss) / size,
        heap: Math.max(0, full.heapUsed - empty.heapUsed) / size,
      }),
      checkpoint,
    },
  }
}
