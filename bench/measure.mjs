// One contender's process, for one kind and size of key. It takes one sample each time that run.mjs names a
// workload. Arguments: <contender> <keys> <size> [setting]
import { getHeapStatistics } from 'node:v8'
import { CONTENDERS } from './contenders.mjs'
import { Data, fill, KEYS, noise, shuffled } from './data.mjs'
import { WORKLOADS } from './workloads.mjs'

const [contender, keys, sizeText, setting] = process.argv.slice(2)
const size = Number(sizeText)
const kind = KEYS[keys]
const lib = await CONTENDERS[contender](kind, setting)

function nanoseconds(run) {
  const start = process.hrtime.bigint()
  run()
  return Number(process.hrtime.bigint() - start)
}

function check(name, right, count) {
  if (right !== count) throw new Error(`${contender} got ${right} of ${count} right in ${name}`)
}

function timeOnce(name, trial) {
  trial.before?.()
  const map = trial.reads?.()
  let right
  const elapsed = nanoseconds(() => {
    right = trial.run(map)
  })
  trial.after?.()
  check(name, right, trial.count)
  return elapsed
}

/** A short run is repeated, to compile the code and to win back the cache from the other processes. */
function time(name, trial, warmUps) {
  let elapsed = timeOnce(name, trial)
  for (let i = 0; i < warmUps && elapsed < 100e6 && trial.count < 1e6; i++) elapsed = timeOnce(name, trial)
  return elapsed / trial.count
}

function heapBytes() {
  gc()
  gc()
  const { heapUsed, arrayBuffers } = process.memoryUsage()
  return heapUsed + arrayBuffers
}

/** The map that `set` built last serves the workloads that read, until `delete` takes it. */
class Shared {
  data = new Data(kind, size)
  orders = this.data.orders(2)
  trials = new Map()
  #map

  get map() {
    this.#map ??= fill(lib, lib.create(), this.orders[0])
    return this.#map
  }

  keepMap(map) {
    if (this.#map) lib.destroy?.(this.#map)
    this.#map = map
  }

  takeMap() {
    const { map } = this
    this.#map = undefined
    return map
  }
}

function measureWorkload(shared, name) {
  const isNew = !shared.trials.has(name)
  if (isNew) shared.trials.set(name, WORKLOADS[name](lib, shared.data, shared))
  const trial = shared.trials.get(name)
  if (!trial) return {}
  return { [name]: time(name, trial, isNew ? 3 : 1) }
}

/** What a copy of the map adds to the heap and to a full collection. Keys and values exist beforehand. */
function measureMemory(shared) {
  const collect = () => Math.min(nanoseconds(gc), nanoseconds(gc)) / 1e6
  const before = heapBytes()
  const pauseBefore = collect()
  const maps = shared.orders.map((order) => fill(lib, lib.create(), order))
  const heap = heapBytes() - before
  const pause = collect() - pauseBefore
  const native = maps.reduce((sum, map) => sum + (lib.nativeBytes?.(map) ?? 0), 0)
  return { bytes: (heap + native) / maps.length / size, gc: Math.max(0, pause) }
}

/** 100,000 maps of 8 entries, all kept: the time to make, fill and read one, and its memory. */
function measureTiny() {
  const count = 100_000
  const keys = Array.from({ length: 1024 }, (_, i) => kind.at(i, 1024))
  const picks = shuffled(1024, 1)
  const value = {}
  const make = (maps) => {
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
  const footprint = () =>
    heapBytes() -
    process.memoryUsage().arrayBuffers +
    process.memoryUsage.rss() -
    getHeapStatistics().total_physical_size
  make(new Array(2000).fill(null))
  const maps = new Array(count).fill(null)
  const before = footprint()
  const elapsed = nanoseconds(() => make(maps))
  const bytes = footprint() - before
  return { tiny: elapsed / maps.length, tinyBytes: bytes / count }
}

/** One very large map, with small integers for values so that all the growth is the map's. */
function measureGrowth() {
  const count = 2 ** 20
  const ranks = shuffled(size, 2)
  const keys = Float64Array.from(ranks, (rank) => kind.at(rank, size))
  const probes = Int32Array.from({ length: count }, (_, i) => noise(i, 3) * size)
  const probeKeys = Float64Array.from(probes, (rank) => kind.at(rank, size))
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

let shared
process.on('message', (work) => {
  if (work === 'tiny') return process.send(measureTiny())
  if (work === 'growth') return process.send(measureGrowth())
  shared ??= new Shared()
  process.send(work === 'memory' ? measureMemory(shared) : measureWorkload(shared, work))
})
process.send('ready')
