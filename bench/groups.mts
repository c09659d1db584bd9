// Divides a plan into groups. Each group gets new processes, one for each contender.
import { inFullGrid } from './full-grid.mts'
import { nameOf, PERSISTENT } from './library.mts'
import type { Plan } from './plan.mts'
import type { Mode } from './result.mts'

export interface Group {
  mode: Mode
  keys: string
  size: number
  /** The operations in a sample. */
  steps: number
  rounds: number
  work: string[]
  /** The contenders, and the part of the work that each does. */
  entrants: { contender: string; work: string[] }[]
}

const APART = ['snapshot', 'tiny', 'growth', 'core']

function canDo(name: string, keys: string, work: string): boolean {
  if (work === 'snapshot') return !['sorted-containers', 'js-sdsl', 'avl', 'Map'].includes(name)
  // Map compares these by identity, which is not the same job.
  if (name === 'Map') return keys !== 'tuple' && keys !== 'object'
  return name !== PERSISTENT
}

export function listGroups(plan: Plan): Group[] {
  const groups: Group[] = []

  function add(mode: Mode, keys: string, size: number, wanted: string[], rounds: number): void {
    const work = wanted.filter((name) => plan.work.includes(name))
    const share = (name: string): string[] =>
      work.filter((one) => canDo(name, keys, one) && (!plan.full || inFullGrid(mode, [keys, size, one], name)))
    const entrants = plan.contenders
      .map((contender) => ({ contender, work: share(nameOf(contender)) }))
      .filter((entrant) => entrant.work.length > 0)
    const steps = plan.full && size < 1e6 ? 2 ** 14 : 2 ** 15
    if (entrants.length > 0) groups.push({ mode, keys, size, steps, rounds, work, entrants })
  }

  const together = plan.work.filter((name) => !APART.includes(name))
  for (const mode of plan.modes) {
    for (const keys of plan.keys) {
      for (const size of plan.sizes) {
        const rounds = plan.rounds ?? (size < 1e6 && (size >= 1e5 || !plan.full) ? 5 : 3)
        add(mode, keys, size, together, rounds)
        // Snapshots would slow the code that the other workloads run.
        add(mode, keys, size, ['snapshot'], plan.rounds ?? 25)
      }
    }
  }
  // These two measure a process's growth, so they cannot be repeated within one.
  for (let i = 0; i < (plan.rounds ?? (plan.full ? 3 : 5)); i++) add('alone', 'integer', 8, ['tiny'], 1)
  add('alone', 'timestamp', 1e7, ['growth'], 1)
  return groups
}
