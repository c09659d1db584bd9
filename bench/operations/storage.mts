// Saving a map to a file and loading it, with avlmap/storage and with JSON. Both write a new file, sync it and rename it.
import { closeSync, fsyncSync, openSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs'
import { PerformanceObserver } from 'node:perf_hooks'
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises'
import { loadBuild, loadStorage } from '../contenders/avlmap.mts'
import type { Choice } from '../contenders/library.mts'
import { scratchFile } from '../project.mts'
import { noise, shuffled } from '../random.mts'
import { SAVED_MAPS } from '../reporting/result.mts'
import { check, collect, type Prepared } from '../worker/timing.mts'
import { KEYS } from './keys.mts'

const VALUES: Record<string, (rank: number) => unknown> = {
  doubles: (rank) => 1000 * noise(rank, 30),
  integers: (rank) => rank,
  objects: (rank) => ({ id: rank, score: Math.floor(1000 * noise(rank, 30)), active: rank % 2 === 0 }),
}

/** The longest turn of the event loop during `work`, less the collector's pauses in it, in nanoseconds. */
async function longestTurn(work: () => Promise<unknown>): Promise<number> {
  const pauses: { startTime: number; duration: number }[] = []
  const observer = new PerformanceObserver((list) => pauses.push(...list.getEntries()))
  observer.observe({ entryTypes: ['gc'] })
  const turns: [start: number, end: number][] = []
  let isDone = false
  let start = performance.now()
  const done = work().finally(() => {
    isDone = true
  })
  while (!isDone) {
    await nextTurn()
    const end = performance.now()
    if (end - start > 0.5) turns.push([start, end])
    start = end
  }
  await done
  await sleep(10) // The last pauses are reported later.
  observer.disconnect()
  const paused = (from: number, to: number): number =>
    pauses.reduce((sum, { startTime, duration }) => sum + (startTime >= from && startTime < to ? duration : 0), 0)
  return 1e6 * Math.max(0.5, ...turns.map(([from, to]) => to - from - paused(from, to)))
}

export async function start(choice: Choice, size: number, name: string): Promise<Prepared> {
  const { AvlMap } = await loadBuild(choice)
  const { save, load } = await loadStorage(choice)
  const { keys, values } = SAVED_MAPS[name]
  const map = new AvlMap<unknown, unknown>()
  for (const rank of shuffled(size, 2)) map.set(KEYS[keys].at(rank, size), VALUES[values](rank))
  const [file, json, unfinished] = ['map.avl', 'map.json', 'new.json'].map(scratchFile)

  function saveJson(): void {
    const descriptor = openSync(unfinished, 'w')
    writeFileSync(descriptor, JSON.stringify(map))
    fsyncSync(descriptor)
    closeSync(descriptor)
    renameSync(unfinished, json)
  }
  const loadJson = (): typeof map => new AvlMap(JSON.parse(readFileSync(json, 'utf8')))

  function verify(loaded: typeof map): void {
    const ranks = Array.from({ length: 100 }, (_, i) => Math.floor(noise(i, 31) * size))
    const right = ranks.filter((rank) => JSON.stringify(loaded.at(rank)) === JSON.stringify(map.at(rank)))
    check('loading', loaded.size + right.length, size + ranks.length)
    loaded.destroy()
  }
  /** Nanoseconds an entry. No run leaves its garbage to another. */
  async function timed(work: () => unknown): Promise<number> {
    collect()
    const from = performance.now()
    const loaded = await work()
    const elapsed = performance.now() - from
    if (loaded !== undefined) verify(loaded as typeof map)
    return (1e6 * elapsed) / size
  }

  await save(map, file)
  saveJson()
  return {
    trials: {},
    measures: {
      save: async () => ({ save: await timed(() => save(map, file)) }),
      saveJson: async () => ({ saveJson: await timed(saveJson) }),
      load: async () => ({ load: await timed(() => load(AvlMap, file)) }),
      loadJson: async () => ({ loadJson: await timed(loadJson) }),
      async turn() {
        collect()
        return { turn: await longestTurn(async () => save(map, file).then(() => load(AvlMap, file))) }
      },
      memory: () => ({ bytes: statSync(file).size / size, jsonBytes: statSync(json).size / size }),
    },
  }
}
