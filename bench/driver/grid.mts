// Divides a plan into groups of cells. Each group gets new processes.
import { isLarge } from '../operations/data.mts'
import { KEYS } from '../operations/keys.mts'
import {
  APPLICATIONS,
  BATCHES,
  BUSY_SAVES,
  LARGE,
  MILLION,
  MODES,
  type Mode,
  RANGE_MAPS,
  READS,
  SAVED,
  SAVED_MAPS,
  SESSIONS,
  SINGLE_KEY,
  SMALL,
  TOTALS,
  VAST,
  VAST_MAPS,
} from '../reporting/result.mts'
import type { Plan } from './plan.mts'

export interface Group {
  mode: Mode
  keys: string
  size: number
  work: string[]
  /** For each contender. */
  processes: number
  /** The samples from each process. */
  rounds: number
}

/** Every combination of these. The applications and some other work have keys or sizes of their own. */
interface Block {
  work: string[]
  keys?: string[] | undefined
  sizes?: number[] | undefined
  modes?: string[] | undefined
}

const APPS = Object.keys(APPLICATIONS)
const BASIC = ['set', 'get', 'update', 'delete', 'seek', 'cursor', 'iterate']

const PUBLISHED: Block[] = [
  {
    work: [...APPS, 'ranges', 'priority', 'vast', 'sessions', 'totals', 'depth', 'storage', 'busy', 'tiny', 'startup'],
  },
  { work: APPS, sizes: [SMALL], modes: ['mixed'] },
  {
    work: [...BASIC, 'append', 'drain'],
    keys: ['integer', 'short', 'bigint', 'wide', 'tuple', 'bytes'],
    sizes: [SMALL],
  },
  { work: [...BASIC, 'floor', 'append', 'drain'], keys: ['integer', 'short'], sizes: [MILLION] },
  { work: ['set', 'get', 'floor', 'append', 'drain'], keys: ['bigint', 'wide', 'tuple', 'bytes'], sizes: [MILLION] },
  { work: ['memory'], keys: ['integer', 'short', 'tuple', 'bytes'], sizes: [100_000] },
]

function groupsOf({ work, keys: chosen, sizes, modes = ['alone'] }: Block): Group[] {
  const keys = chosen?.filter((name) => name in KEYS) ?? ['integer', 'short']
  const groups: Group[] = []
  const wanted = (names: string[]): string[] => names.filter((name) => work.includes(name))
  function add(mode: Mode, kind: string, size: number, names: string[], counts?: Partial<Group>): void {
    const usual = isLarge(size) ? { processes: 2, rounds: 6 } : { processes: 3, rounds: 7 }
    if (names.length > 0) groups.push({ mode, keys: kind, size, work: names, ...usual, ...counts })
  }

  for (const mode of MODES.filter((name) => modes.includes(name))) {
    for (const size of sizes ?? [SMALL, LARGE]) {
      // Small applications can share a mixed process. Large ones would pay for collecting each other's heaps.
      if (mode === 'mixed' && !isLarge(size)) add(mode, 'app', size, wanted(APPS))
      // A sample of the word count is a whole text, which is as long as ten of any other.
      else
        for (const app of wanted(APPS))
          add(mode, 'app', size, [app], app === 'words' && size >= LARGE ? { rounds: 3 } : {})
    }
    for (const size of work.includes('priority') ? (sizes ?? [SMALL, 30_000, MILLION]) : []) {
      add(mode, 'priority', size, ['rescore', 'rank', 'pop', 'memory'])
    }
    for (const size of work.includes('vast') ? (sizes ?? [VAST]) : []) {
      for (const name of Object.keys(VAST_MAPS))
        add(mode, name, size, ['memory', 'set', 'get', 'scan', 'collection'], { processes: 1, rounds: 12 })
      add(mode, 'members', size, ['memory'], { processes: 1, rounds: 1 })
    }
    for (const size of work.includes('ranges') ? (sizes ?? [SMALL, MILLION]) : []) {
      for (const name of Object.keys(RANGE_MAPS).filter((name) => chosen?.includes(name) ?? true))
        add(mode, name, size, Object.keys(READS), { processes: 2, rounds: 5 })
    }
    for (const size of work.includes('sessions') ? (sizes ?? [SESSIONS]) : []) {
      add(mode, 'sessions', size, ['memory', 'serve', 'checkpoint'], { processes: 1, rounds: 30 })
    }
    for (const size of work.includes('storage') ? (sizes ?? [SAVED]) : []) {
      for (const name of Object.keys(SAVED_MAPS))
        add(mode, name, size, ['memory', 'save', 'saveJson', 'load', 'loadJson', 'turn'], { processes: 1, rounds: 4 })
    }
    for (const [name, busy] of work.includes('busy') ? Object.entries(BUSY_SAVES) : []) {
      for (const size of sizes ?? [busy.size]) add(mode, name, size, ['busySave'], { processes: 1, rounds: 3 })
    }
    for (const size of sizes ?? [SMALL, MILLION]) {
      if (work.includes('totals')) add(mode, 'totals', size, ['memory', ...Object.entries(TOTALS).flat()])
      add(mode, 'depth', size, wanted(['depth']))
    }
    for (const kind of keys) {
      for (const size of sizes ?? [SMALL, MILLION]) {
        add(mode, kind, size, wanted([...Object.keys(SINGLE_KEY), ...BATCHES]))
        // Snapshots would slow the code that the other workloads run.
        add(mode, kind, size, wanted(['snapshot']))
        add(mode, kind, size, wanted(['memory']), { processes: 1, rounds: 1 })
      }
    }
  }
  for (const size of work.includes('tiny') ? [8, 50] : []) add('alone', 'integer', size, ['tiny', 'memory'])
  add('alone', 'integer', 1, wanted(['startup']), { processes: 1, rounds: 15 })
  add('alone', 'timestamp', 1e7, wanted(['growth']), { processes: 1, rounds: 1 })
  return groups
}

/** The part of the published grid that the plan's filters leave. */
function published({ work, keys, sizes, modes }: Plan): Group[] {
  const allows = <T,>(chosen: T[] | undefined, value: T): boolean => chosen?.includes(value) ?? true
  const blocks = PUBLISHED.map((block) => ({ ...block, work: block.work.filter((name) => allows(work, name)) }))
  return blocks
    .flatMap(groupsOf)
    .filter((group) => allows(keys, group.keys) && allows(sizes, group.size) && allows(modes, group.mode))
}

export function listGroups(plan: Plan): Group[] {
  const work = plan.work ?? (plan.keys ? ['set', 'get', 'delete', 'scan'] : APPS)
  return (plan.full ? published(plan) : groupsOf({ ...plan, work })).map((group) => ({
    ...group,
    processes: plan.processes ?? group.processes,
    // Growth shows only once in a process.
    rounds: group.work.includes('growth') ? 1 : (plan.rounds ?? group.rounds),
  }))
}
