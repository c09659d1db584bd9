// The measures that are not repeated trials: memory, one very large map, and starting up.
import { execFileSync } from 'node:child_process'
import { setTimeout as sleep } from 'node:timers/promises'
import { nativeMeter } from '../contenders/avlmap.mts'
import type { Choice, Library } from '../contenders/library.mts'
import { noise, shuffled } from '../random.mts'
import { check, collect, nanoseconds, type Sample } from '../worker/timing.mts'
import { type Fixture, fill } from './data.mts'
import type { Kind } from './keys.mts'

function heapBytes(): number {
  collect()
  collect()
  const { heapUsed, arrayBuffers } = process.memoryUsage()
  return heapUsed + arrayBuffers
}

/** Builds enough collections of `size` to be weighed, and gives one of them and the bytes that an entry added. */
export async function weigh<T>(choice: Choice, size: number, build: () => T): Promise<[built: T, bytes: number]> {
  const nativeBytes = await nativeMeter(choice)
  const before = heapBytes() + nativeBytes()
  const copies = Array.from({ length: Math.ceil(100_000 / size) }, build)
  const bytes = heapBytes() + nativeBytes() - before
  return [copies[0], bytes / copies.length / size]
}

/** Keys and values exist beforehand. */
export async function measureMemory(choice: Choice, { lib, data }: Fixture): Promise<number> {
  const orders = data.orders(2)
  let built = 0
  const [, bytes] = await weigh(choice, data.size, () => fill(lib, lib.create(), orders[built++ % orders.length]))
  return bytes
}

/** The time that a fresh process takes to load the library and store one key. */
export function measureStartup({ startup }: Library): Sample['figures'] {
  if (!startup) return {}
  const program = `const start = process.hrtime.bigint()
    const lib = require(process.argv[1])
    ${startup[1]}
    const elapsed = process.hrtime.bigint() - start
    console.log(String(elapsed))`
  return { startup: Number(execFileSync(process.execPath, ['-e', program, startup[0]], { encoding: 'utf8' })) }
}

/** One very large map, with small integers for values so that all the growth is the map's. */
export function measureGrowth(lib: Library, kind: Kind, size: number): Sample['figures'] {
  const count = 2 ** 20
  const ranks = shuffled(size, 2)
  const keys = Float64Array.from(ranks, (rank) => kind.at(rank, size) as number)
  const probes = Int32Array.from({ length: count }, (_, i) => noise(i, 3) * size)
  const probeKeys = Float64Array.from(probes, (rank) => kind.at(rank, size) as number)
  heapBytes()
  const before = process.memoryUsage.rss()
  const map = lib.create()
  const set = nanoseconds(() => fill(lib, map, { keys, values: ranks }))
  heapBytes()
  const resident = (process.memoryUsage.rss() - before) / size
  let right = 0
  const get = nanoseconds(() => {
    for (let i = 0; i < count; i++) if (lib.get(map, probeKeys[i]) === probes[i]) right++
  })
  const remove = nanoseconds(() => {
    for (let i = 0; i < count; i++) if (lib.delete(map, keys[i])) right++
  })
  check('growth', right, 2 * count)
  return { set: set / size, get: get / count, delete: remove / count, resident }
}

export async function settledMemory(): Promise<NodeJS.MemoryUsage> {
  collect()
  collect()
  await sleep(200) // V8 unmaps pages on another thread.
  return process.memoryUsage()
}
