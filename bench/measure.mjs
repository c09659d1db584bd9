// Measures one contender on one kind and size of key, and prints the figures as JSON. run.mjs starts a new
// process for each: node --expose-gc measure.mjs <contender> <keys> <size> <work,...> [setting]
import { getHeapStatistics } from 'node:v8'
import { CONTENDERS } from './contenders.mjs'
import { Data, KEYS, noise, shuffled } from './data.mjs'
import { median } from './figures.mjs'
import { fill, WORKLOADS } from './workloads.mjs'

const [contender, keys, sizeText, workText, setting] = process.argv.slice(2)
const size = Number(sizeText)
const work = workText.split(',')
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

/** The median of three runs after one to warm up. A run that takes 150 ms is mostly warm, and stands alone. */
function time(name, trial) {
  const samples = []
  for (let run = 0; run < 4; run++) {
    const preparing = nanoseconds(() => trial.before?.())
    let right
    const elapsed = nanoseconds(() => {
      right = trial.run()
    })
    trial.after?.()
    check(name, right, trial.count)
    if (elapsed > 150e6 || (run > 0 && preparing > 150e6)) return elapsed / trial.count
    if (run > 0) samples.push(elapsed / trial.count)
  }
  return median(samples)
}

function heapBytes() {
  gc()
  gc()
  const { heapUsed, arrayBuffers } = process.memoryUsage()
  return heapUsed + arrayBuffers
}

function measureGrid() {
  const data = new Data(kind, size)
  let kept
  const shared = {
    orders: data.orders(2),
    get map() {
      kept ??= fill(lib, lib.create(), this.orders[0])
      return kept
    },
    keepMap(map) {
      kept = map
    },
    takeMap() {
      const { map } = this
      kept = undefined
      return map
    },
  }
  const figures = {}
  for (const name of Object.keys(WORKLOADS).filter((name) => work.includes(name))) {
    if (name === 'delete' && work.includes('memory')) Object.assign(figures, measureMemory(shared))
    const trial = WORKLOADS[name](lib, data, shared)
    if (trial) figures[name] = time(name, trial)
  }
  if (work.includes('memory') && !work.includes('delete')) Object.assign(figures, measureMemory(shared))
  return figures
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
    heapBytes() - process.memoryUsage().arrayBuffers + process.memoryUsage.rss() - getHeapStatistics().total_physical_size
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

const measure = { tiny: measureTiny, growth: measureGrowth }[work[0]] ?? measureGrid
console.log(JSON.stringify(measure()))
