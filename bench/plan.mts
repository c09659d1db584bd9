// Reads the command line.
import { existsSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { KEYS } from './keys.mts'
import { BASELINES, CONTENDERS, nameOf } from './library.mts'
import { MODES, type Mode, SINGLE_KEY, SIZES } from './result.mts'
import { WORKLOADS } from './workloads.mts'

export interface Plan {
  full: boolean
  contenders: string[]
  keys: string[]
  sizes: number[]
  /** In the order in which they run. */
  work: string[]
  modes: Mode[]
  rounds: number | undefined
  baseline: string | undefined
  out: string | undefined
}

const WORK = [...Object.keys(WORKLOADS), 'memory', 'tiny', 'growth', 'core']
const QUICK = { keys: ['integer', 'short'], work: ['set', 'get', 'delete', 'scan'], modes: ['alone'] }

export const USAGE = `Usage: npm run bench -- [options]

  --full               the published grid, less what the other options leave out;
                       otherwise ${QUICK.work.join(', ')} on ${QUICK.keys.join(' and ')} keys, alone
  --keys a,b           ${Object.keys(KEYS).join(', ')}
  --sizes a,b          default ${SIZES}
  --work a,b           ${WORK.join(', ')}
                       single stands for all the single-key workloads
  --modes a,b          alone: a process sees one kind of key; mixed: it has first used maps of other kinds
  --contenders a,b     ${CONTENDERS.join(', ')}
                       name:setting picks a node size, load factor or kernel: sorted-btree:32, native:scalar
  --baseline folder    another built checkout of avlmap, measured in turn as ${BASELINES.join(' and ')}
  --rounds n           samples for each figure; default 5, but 25 for snapshots, and 3 from 1,000,000 entries
                       or with --full below 100,000
  --out file           also write the raw result there, after each group of cells`

/** Nothing, if help was asked for. */
export function readPlan(): Plan | undefined {
  const text = { type: 'string' } as const
  const flag = { type: 'boolean' } as const
  const { values } = parseArgs({
    options: {
      ...{ keys: text, sizes: text, work: text, modes: text, contenders: text },
      ...{ baseline: text, rounds: text, out: text, full: flag, help: flag },
    },
  })
  if (values.help) return undefined
  const { full = false, out } = values

  function choose(name: 'contenders' | 'keys' | 'work' | 'modes', choices: string[], usual: string[]): string[] {
    const chosen = values[name]?.split(',') ?? usual
    const unknown = chosen.find((choice) => !choices.includes(nameOf(choice)))
    if (unknown !== undefined) throw new Error(`--${name} has no choice "${unknown}"`)
    return chosen
  }

  const baseline = values.baseline && resolve(values.baseline)
  const available = CONTENDERS.filter((name) => baseline || !BASELINES.includes(name))
  const contenders = choose('contenders', CONTENDERS, available)
  const keys = choose('keys', Object.keys(KEYS), full ? Object.keys(KEYS) : QUICK.keys)
  const work = choose('work', [...WORK, 'single'], full ? WORK : QUICK.work)
  const modes = choose('modes', MODES, full ? MODES : QUICK.modes)
  const sizes = values.sizes?.split(',').map(Number) ?? SIZES
  const rounds = values.rounds === undefined ? undefined : Number(values.rounds)

  if (!sizes.every((size) => Number.isInteger(size) && size >= 100)) throw new Error('A size must be 100 or more')
  if (rounds !== undefined && !(rounds >= 1 && rounds <= 30)) throw new Error('--rounds must be 1 to 30')
  if (!contenders.every((name) => available.includes(nameOf(name)))) throw new Error('A baseline needs --baseline')
  if (baseline && !existsSync(join(baseline, 'dist/index.mjs'))) throw new Error(`${baseline} is not a built checkout`)
  if (out && !existsSync(dirname(out))) throw new Error(`There is no folder for ${out}`)
  return {
    ...{ full, contenders, keys, sizes, rounds, baseline, out },
    work: WORK.filter((name) => work.includes(name) || (work.includes('single') && SINGLE_KEY.includes(name))),
    modes: MODES.filter((mode) => modes.includes(mode)),
  }
}
