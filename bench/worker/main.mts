// One process of one contender. It prepares its work and warms up, then takes a sample whenever the driver asks.
import { type Choice, loadLibrary } from '../contenders/library.mts'
import { tuned } from '../contenders/settings.mts'
import { createFixture, isLarge } from '../operations/data.mts'
import { measureGrowth, measureMemory, measureStartup } from '../operations/footprints.mts'
import { KEYS } from '../operations/keys.mts'
import { WORKLOADS } from '../operations/workloads.mts'
import type { Mode } from '../reporting/result.mts'
import { useOtherKinds } from './other-kinds.mts'
import { collect, type Measure, type Prepared, type Sample, type Trial, takeSample } from './timing.mts'

export interface Job {
  choice: Choice
  mode: Mode
  /** A kind of key; or 'app', or other work that brings its own. */
  keys: string
  size: number
  work: string[]
}

const { choice: asked, mode, keys, size, work }: Job = JSON.parse(process.argv[2])
const choice = tuned(asked, size)
const trials = new Map<string, Trial | undefined>()
const measures = new Map<string, Measure>()

if (mode === 'mixed') await useOtherKinds(choice)

if (keys === 'app') {
  for (const name of work) {
    const { start } = await import(`../applications/${name}.mjs`)
    trials.set(name, await start(tuned(asked, size, name), size))
  }
} else if (!Object.hasOwn(KEYS, keys)) {
  // The file is named by the first word.
  const { start } = await import(`../operations/${keys.split('-')[0]}.mjs`)
  const prepared: Prepared = await start(choice, size, keys)
  for (const [name, trial] of Object.entries(prepared.trials)) trials.set(name, trial)
  for (const [name, measure] of Object.entries(prepared.measures ?? {})) measures.set(name, measure)
} else {
  const fixture = createFixture(await loadLibrary(KEYS[keys], choice), KEYS[keys], size)
  const bytes = work.includes('memory') ? await measureMemory(choice, fixture) : 0
  for (const name of work) trials.set(name, WORKLOADS[name]?.(fixture))
  measures.set('memory', () => ({ bytes }))
  measures.set('growth', () => measureGrowth(fixture.lib, KEYS[keys], size))
  measures.set('startup', () => measureStartup(fixture.lib))
}

async function sample(name: string): Promise<Sample> {
  const trial = trials.get(name)
  return trial ? takeSample(name, trial) : { figures: (await measures.get(name)?.()) ?? {} }
}

// Otherwise the garbage of building a large map is collected during the first samples, those of other processes too.
if (isLarge(size)) collect()

// Each pass covers every trial, so that code which a later one makes V8 discard is compiled again before any sample.
for (let pass = 0; pass < (isLarge(size) ? 1 : 2); pass++) {
  for (const [name, trial] of trials) if (trial) takeSample(name, trial)
}

process.on('message', async (name: string) => process.send?.(await sample(name)))
process.send?.('ready')
