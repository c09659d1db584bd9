// Who takes part, and in what.

export const OURS = ['default', 'native', 'ts']
export const BASELINES = ['baseline', 'baseline-native']
export const GENERAL_PEERS = ['sorted-btree', 'sorted-containers', 'js-sdsl', 'avl']
export const PERSISTENT = 'functional-red-black-tree'
export const SKIP_LIST = 'tlhunter-sorted-set'
export const PEERS = [...GENERAL_PEERS, PERSISTENT, SKIP_LIST]
/** A `Map` beside a binary heap. It keeps no ranks, so it is a rival for timers and not a sorted peer. */
export const HEAP = 'heap'
/** A database in a mapped file, for the session store alone. */
export const LMDB = 'lmdb'
export const CONTENDERS = [...OURS, ...BASELINES, ...PEERS, HEAP, LMDB, 'Map']

/** A second run of one contender, under this name, shows how far equal code disagrees. */
export const CONTROL = 'control'

/** A contender's name without its setting. */
export const nameOf = (contender: string): string => contender.split(':')[0]

export const isAvlmap = (name: string): boolean => OURS.includes(name) || BASELINES.includes(name)

/** False where no process need be started. One that is started also sits out any work that it has no method for. */
export function takesPart(name: string, keys: string, work: string): boolean {
  if (keys.startsWith('storage') || keys.startsWith('busy')) return name === 'default' || name === 'baseline'
  if (isAvlmap(name)) return true
  if (keys === 'sessions') return name === 'sorted-btree' || name === LMDB
  if (name === HEAP) return work === 'timers' || (keys === 'priority' && work !== 'rank')
  if (keys === 'totals') return false
  if (work === 'snapshot' || work === 'store') return name === 'sorted-btree' || name === PERSISTENT
  if (work === 'leaderboard' || keys === 'priority') return ['sorted-containers', 'js-sdsl', SKIP_LIST].includes(name)
  if (keys === 'ranges-snapshot') return name === 'sorted-btree'
  if (keys === 'ranges-priorities') return name === 'sorted-containers'
  if (keys.startsWith('vast') || keys.startsWith('ranges') || keys === 'members')
    return name === 'sorted-btree' || name === 'sorted-containers'
  if (work === 'timers' && name === SKIP_LIST) return true
  // Map compares objects by identity, which is not the same job.
  if (name === 'Map') return !['app', 'depth', 'wide', 'tuple', 'object', 'bytes'].includes(keys) && work !== 'startup'
  return GENERAL_PEERS.includes(name)
}
