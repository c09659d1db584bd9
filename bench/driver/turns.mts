// Measures one group. Its processes take turns sample by sample, so that a slow spell of the machine falls on all of them.
import { availableParallelism } from 'node:os'
import { CONTROL, takesPart } from '../contenders/names.mts'
import type { Cell } from '../reporting/result.mts'
import type { Job } from '../worker/main.mts'
import type { Group } from './grid.mts'
import type { Plan } from './plan.mts'
import { type Sampler, startSampler } from './sampler.mts'

/** One process of one contender. */
export interface Entrant {
  contender: string
  index: number
  job: Job
}

export const controlledIn = ({ contenders }: Plan): string =>
  contenders.includes('default') ? 'default' : contenders[0]

export function listEntrants({ mode, keys, size, work, processes }: Group, plan: Plan): Entrant[] {
  const jobs = [...plan.contenders, CONTROL].map((contender) => {
    const [name, setting] = (contender === CONTROL ? controlledIn(plan) : contender).split(':')
    const share = work.filter((one) => takesPart(name, keys, one))
    return { contender, job: { choice: { name, setting, baseline: plan.baseline }, mode, keys, size, work: share } }
  })
  const busy = jobs.filter(({ job }) => job.work.length > 0)
  return Array.from({ length: processes }, (_, index) => busy.map((entrant) => ({ ...entrant, index }))).flat()
}

/** Nothing is timed while they prepare and warm up, so that is done on every core. */
async function startAll(entrants: Entrant[]): Promise<Sampler[]> {
  const samplers: Sampler[] = []
  const waiting = entrants.entries()
  async function startNext(): Promise<void> {
    for (const [i, { job }] of waiting) samplers[i] = await startSampler(job)
  }
  await Promise.all(Array.from({ length: availableParallelism() }, startNext))
  return samplers
}

export async function measureGroup({ mode, keys, size, work, rounds }: Group, entrants: Entrant[]): Promise<Cell[]> {
  const samplers = await startAll(entrants)
  const cells: Record<string, Cell> = {}

  async function goRound(name: string): Promise<void> {
    const digests: [contender: string, digest: number][] = []
    for (const [i, { contender, index, job }] of entrants.entries()) {
      if (!job.work.includes(name)) continue
      const { figures, digest } = await samplers[i].sample(name)
      if (digest !== undefined) digests.push([contender, digest])
      for (const [figure, value] of Object.entries(figures)) {
        cells[figure] ??= { mode, keys, size, work: figure, samples: {} }
        const { samples } = cells[figure]
        samples[contender] ??= []
        samples[contender][index] ??= []
        samples[contender][index].push(Number(value.toPrecision(4)))
      }
    }
    if (digests.some(([, digest]) => digest !== digests[0][1])) {
      throw new Error(`The answers differ in ${keys}/${size}/${name}: ${digests.join('; ')}`)
    }
  }

  // How many requests a checkpoint serves depends on its speed, so no answers can be compared after one.
  const isDue = (name: string, round: number): boolean =>
    name === 'memory' ? round === 0 : name !== 'checkpoint' || round === rounds - 1

  try {
    for (let round = 0; round < rounds; round++) {
      process.stderr.write('.')
      for (const name of work) if (isDue(name, round)) await goRound(name)
    }
  } finally {
    await Promise.all(samplers.map((sampler) => sampler.stop()))
  }
  return Object.values(cells)
}
