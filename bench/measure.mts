// One contender's process, for one kind and size of key. It answers the requests of sampler.mts.
import { createFixture, type Fixture } from './data.mts'
import { measureGrowth, measureMemory, measureTiny } from './footprints.mts'
import { KEYS } from './keys.mts'
import { loadLibrary } from './library.mts'
import { useOtherKinds } from './other-kinds.mts'
import type { Job } from './sampler.mts'
import { type Sample, type Trial, time } from './timing.mts'
import { WORKLOADS } from './workloads.mts'

const { choice, keys, size, steps, mode, work }: Job = JSON.parse(process.argv[2])
const kind = KEYS[keys]
if (mode === 'mixed') await useOtherKinds(choice)
const lib = await loadLibrary(kind, choice)

let made: Fixture | undefined
function fixture(): Fixture {
  made ??= createFixture(lib, kind, size, steps)
  return made
}

const trials = new Map<string, Trial>()
for (const name of work) {
  const trial = WORKLOADS[name]?.(fixture())
  if (trial) trials.set(name, trial)
}

// Without `set` to build it, the map that is read is built now, while other processes prepare too.
if (!trials.has('set')) for (const trial of trials.values()) trial.reads?.()

// Each pass covers every workload, so that code which a later one makes V8 discard is compiled again before any
// sample. A run over a million entries is long enough to compile its own code.
const warmUps = size < 1e5 ? 3 : size < 1e6 ? 1 : 0
for (let pass = 0; pass < warmUps; pass++) for (const [name, trial] of trials) time(name, trial)

const sampled = new Set<string>()

function sample(name: string): Sample {
  if (name === 'tiny') return measureTiny(lib, kind)
  if (name === 'growth') return measureGrowth(lib, kind, size)
  if (name === 'memory') return measureMemory(fixture())
  const trial = trials.get(name)
  if (!trial) return {}
  // A first run wins back the cache from the other processes, where the map can stay in it. Among a million
  // entries it is needed once, to compile the code of a workload that does not cover them all.
  const isShort = !trial.wholeMap
  if (size < (isShort ? 1e6 : 1e5) || (isShort && !sampled.has(name))) time(name, trial)
  sampled.add(name)
  return { [name]: time(name, trial) }
}

process.on('message', (name: string) => process.send?.(sample(name)))
process.send?.('ready')
