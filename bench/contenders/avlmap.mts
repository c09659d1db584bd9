import type * as Package from 'avlmap'
import type { Kind } from '../keys.mts'
import type { Choice, Library, Pair } from '../library.mts'
import { importFrom, root } from '../project.mts'

type Tree = Package.AvlMap<unknown, unknown>

const BACKENDS: Record<string, 'native' | 'ts'> = { native: 'native', ts: 'ts', 'baseline-native': 'native' }

function optionsFor({ sortKey, compare }: Kind, name: string): Package.Options<unknown> | undefined {
  const backend = BACKENDS[name]
  if (!sortKey) return backend && { backend }
  if (backend === 'native') return { sortKey, backend }
  return backend ? { compare, backend } : { compare }
}

async function useKernel(folder: string, status: ReturnType<typeof Package.nativeStatus>, name: string): Promise<void> {
  type Internals = { internals(path: string): { useKernel(name: string): boolean } }
  const { internals } = await importFrom<Internals>(folder, 'test/support/internals.mjs')
  if (!status.available || !internals(status.path).useKernel(name)) throw new Error(`No ${name} kernel here`)
}

function writeUnderSnapshot(map: Tree, key: unknown, value: number): number {
  const snapshot = map.snapshot()
  map.set(key, value)
  let sum = 0
  for (const old of snapshot.values({ gte: key, limit: 10 })) sum += old as number
  snapshot.destroy()
  return sum
}

export async function adapt(kind: Kind, { name, setting, baseline }: Choice): Promise<Library<Tree>> {
  const folder = name.startsWith('baseline') && baseline ? baseline : root
  const { AvlMap, nativeStatus } = await importFrom<typeof Package>(folder, 'dist/index.mjs')
  const status = nativeStatus()
  if (name !== 'ts' && !status.available) throw new Error(`${name} needs the addon: ${status.reason}`)
  if (setting) await useKernel(folder, status, setting)
  const options = optionsFor(kind, name)
  return {
    create: () => new AvlMap(null, options),
    set: (map, key, value) => map.set(key, value),
    get: (map, key) => map.get(key),
    delete: (map, key) => map.delete(key),
    size: (map) => map.size,
    scan: (map, visit) => map.forEach(visit),
    entries: (map) => map.entries(),
    floor: (map, key) => (map.floor(key) as Pair)[1],
    tenthFrom(map, key) {
      let last: unknown
      for (const value of map.values({ gte: key, limit: 10 })) last = value
      return last
    },
    liesBetween(map, key, below, above) {
      const cursor = map.cursor()
      cursor.seek(key)
      const next = cursor.value
      cursor.prev()
      return cursor.value === below && next === above
    },
    rank: (map, key) => map.rank(key),
    at: (map, rank) => (map.at(rank) as Pair)[1],
    first: (map) => (map.first() as Pair)[1],
    popFirst: (map) => (map.popFirst() as Pair)[1],
    getMany: (map, keys) => map.getMany(keys),
    setMany: (map, keys, values) => map.setMany(keys, values),
    deleteMany: (map, keys) => map.deleteMany(keys),
    load: (pairs) => new AvlMap(pairs, options),
    // A baseline may be too old to have snapshots.
    ...('snapshot' in AvlMap.prototype && { writeUnderSnapshot }),
    nativeBytes: (map) => map.stats().nativeBytes,
    destroy: (map) => map.destroy(),
  }
}
