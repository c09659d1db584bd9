// Reads the command line.
import { existsSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { BASELINES, CONTENDERS, HEAP, LMDB, nameOf, PEERS } from '../contenders/names.mts'
import { KEYS } from '../operations/keys.mts'
import { APPLICATIONS, BATCHES, MODES, RANGE_MAPS, SINGLE_KEY } from '../reporting/result.mts'

/** What is undefined was not chosen, and is left to the grid. */
export interface Plan {
  full: boolean
  contenders: string[]
  keys: string[] | undefined
  sizes: number[] | undefined
  work: string[] | undefined
  modes: string[] | undefined
  rounds: number | undefined
  processes: number | undefined
  baseline: string | undefined
  out: string | undefined
}

const SETS: Record<string, string[]> = { apps: Object.keys(APPLICATIONS), single: Object.keys(SINGLE_KEY) }
const OTHERS = [
  ...BATCHES,
  'snapshot',
  'ranges',
  'priority',
  'vast',
  'sessions',
  'totals',
  'depth',
  'storage',
  'busy',
  'memory',
  'tiny',
  'startup',
  'growth',
  'core',
]

export const USAGE = `Usage: npm run bench -- [options]

With no options it runs the applications, small and large.

  --full               the published grid, less what the other options leave out
  --work a,b           apps, or any of: ${SETS.apps.join(', ')}
                       single, or any of: ${SETS.single.join(', ')}
                       ${OTHERS.join(', ')}
  --keys a,b           ${Object.keys(KEYS).join(', ')}
                       default integer and short; without --work it runs set, get, delete and scan
                       for ranges, any of: ${Object.keys(RANGE_MAPS).join(', ')}
  --sizes a,b          default 1000 and 1000000, 500000 for applications, 6000000 for vast, 2000000 for storage;
                       3000000 for sessions; busy, tiny, startup and growth have their own
  --modes a,b          alone (default): a process sees one kind of key; mixed: it has first used maps of other kinds
  --contenders a,b     ${CONTENDERS.join(', ')}
                       name:setting picks a node size, load factor or kernel: sorted-btree:32, native:scalar
                       default, or else the first, runs a second time as the control
  --lmdb               adds the contender lmdb to the session store, and installs it under .cache
  --baseline folder    another built checkout of avlmap, for the contenders ${BASELINES.join(' and ')}
  --processes n        for each contender; default 3, but 2 from 100,000 entries
  --rounds n           samples from each process; default 7, but 6 from 100,000 entries
  --out file           also write the raw result there, after each group of cells`

/** Nothing, if help was asked for. */
export function readPlan(): Plan | undefined {
  const text = { type: 'string' } as const
  const flag = { type: 'boolean' } as const
  const { values } = parseArgs({
    options: {
      ...{ keys: text, sizes: text, work: text, modes: text, contenders: text },
      ...{ baseline: text, rounds: text, processes: text, out: text, full: flag, lmdb: flag, help: flag },
    },
  })
  if (values.help) return undefined
  const { full = false, out } = values

  function choose(name: 'contenders' | 'keys' | 'work' | 'modes', choices: string[]): string[] | undefined {
    const chosen = values[name]?.split(',')
    const unknown = chosen?.find((choice) => !choices.includes(name === 'contenders' ? nameOf(choice) : choice))
    if (unknown !== undefined) throw new Error(`--${name} has no choice "${unknown}"`)
    return chosen && [...new Set(chosen)]
  }

  function count(name: 'rounds' | 'processes'): number | undefined {
    if (values[name] === undefined) return undefined
    const number = Number(values[name])
    if (!Number.isInteger(number) || number < 1 || number > 30) throw new Error(`--${name} must be 1 to 30`)
    return number
  }

  const baseline = values.baseline && resolve(values.baseline)
  const contenders = choose('contenders', CONTENDERS) ?? [
    'default',
    'ts',
    ...(baseline ? ['baseline'] : []),
    ...PEERS,
    HEAP,
    'Map',
  ]
  if (values.lmdb && !contenders.includes(LMDB)) contenders.push(LMDB)
  const work = choose('work', [...Object.entries(SETS).flat(2), ...OTHERS])?.flatMap((name) => SETS[name] ?? name)
  const sizes = values.sizes?.split(',').map(Number)

  if (sizes?.some((size) => !Number.isInteger(size) || size < 50)) throw new Error('A size must be 50 or more')
  if (!baseline && contenders.some((name) => BASELINES.includes(nameOf(name))))
    throw new Error('A baseline needs --baseline')
  if (baseline && !existsSync(join(baseline, 'dist/index.mjs'))) throw new Error(`${baseline} is not a built checkout`)
  if (out && !existsSync(dirname(out))) throw new Error(`There is no folder for ${out}`)
  return {
    ...{ full, contenders, work, sizes, baseline, out, rounds: count('rounds'), processes: count('processes') },
    ...{ keys: choose('keys', Object.keys({ ...KEYS, ...RANGE_MAPS })), modes: choose('modes', MODES) },
  }
}
