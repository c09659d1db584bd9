// The measures that involve memory. They need --expose-gc.
import { getHeapStatistics } from 'node:v8'
import { type Fixture, fill } from './data.mts'
import type { Kind } from './keys.mts'
import type { Library } from './library.mts'
import { noise, shuffled } from './random.mts'
import { check, nanoseconds, type Sample } from './timing.mts'

const collect = globalThis.gc as () => void

function heapBytes(): number {
  collect()
  collect()
  const { heapUsed, arrayBuffers } = process.memoryUsage()
  return heapUsed + arrayBuffers
}

/** What a copy of the map adds to the heap and to a full collection. Keys and values exist beforehand. */
export function measureMemory({ lib, data, random: { orders } }: Fixture): Sample {
  const pauseMs = (): number => Math.min(nanoseconds(collect), nanoseconds(collect)) / 1e6
  const before = heapBytes()
  const pauseBefore = pauseMs()
  const maps = orders.map((order) => fill(lib, lib.create(), order))
  const heap = heapBytes() - before
  const pause = pauseMs() - pauseBefore
  const native = maps.reduce((sum: number, map) => sum + (lib.nativeBytes?.(map) ?? 0), 0)
  return { bytes: (heap + native) / maps.length / data.size, gc: Math.max(0, pause) }
}

/** 100,000 maps of 8 entries, all kept: the time to make, fill and read one, and its memory. */
export function measureTiny(lib: Library, kind: Kind): Sample {
  const count = 100_000
  const keys = Array.from({ length: 1024 }, (_, i) => kind.at(i, 1024))
  const picks = shuffled(1024, 1)
  const value = {}
  const make = (maps: unknown[]): void => {
    let right = 0
    for (let i = 0; i < maps.length; i++) {
      const map = lib.create()
      for (let j = 0; j < 8; j++) lib.set(map, keys[picks[(i + j) & 1023]], value)
      for (let j = 0; j < 8; j++) if (lib.get(map, keys[picks[(i + j) & 1023]]) === value) right++
      maps[i] = map
    }
    check('tiny', right, 8 * maps.length)
  }
  // What malloc and the runtime's weak references take shows only in the resident size.
  const footprint = (): number =>
    heapBytes() -
    process.memoryUsage().arrayBuffers +
    process.memoryUsage.rss() -
    getHeapStatistics().total_physical_size
  make(new Array<unknown>(2000).fill(null))
  const maps = new Array<unknown>(count).fill(null)
  const before = footprint()
  const elapsed = nanoseconds(() => make(maps))
  const bytes = footprint() - before
  return { tiny: elapsed / maps.length, tinyBytes: bytes / count }
}

/** One very large map, with small integers for values so that all the growth is the map's. */
export function measureGrowth(lib: Library, kind: Kind, size: number): Sample {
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
