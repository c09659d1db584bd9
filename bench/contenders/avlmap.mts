import type * as Package from 'avlmap'
import type * as Storage from 'avlmap/storage'
import type { Kind } from '../operations/keys.mts'
import { importFrom, require, root } from '../project.mts'
import type { Choice, Finger, Library, Pair } from './library.mts'
import { isAvlmap } from './names.mts'

type Tree = Package.AvlMap<unknown, unknown>

export const BACKENDS: Record<string, 'native' | 'ts'> = { native: 'native', ts: 'ts', 'baseline-native': 'native' }

function optionsFor({ sortKey, compare }: Kind, name: string): Package.Options<unknown> | undefined {
  const backend = BACKENDS[name]
  if (!sortKey) return backend && { backend }
  if (backend === 'native') return { sortKey, backend }
  return backend ? { compare, backend } : { compare }
}

interface Internals {
  useKernel(name: string): boolean
  census(): { trees: number; bytes: number }
}

/** The build that a contender stands for. */
type Build = typeof Package & { folder: string }

async function internalsOf({ folder, nativeStatus }: Build): Promise<Internals | undefined> {
  const { internals } = await importFrom<{ internals(path: string): Internals }>(folder, 'test/support/internals.mjs')
  const status = nativeStatus()
  return status.available ? internals(status.path) : undefined
}

export async function loadBuild({ name, setting, baseline }: Choice): Promise<Build> {
  const folder = name.startsWith('baseline') && baseline ? baseline : root
  const build = { ...(await importFrom<typeof Package>(folder, 'dist/index.mjs')), folder }
  const status = build.nativeStatus()
  if (name !== 'ts' && !status.available) throw new Error(`${name} needs the addon: ${status.reason}`)
  if (setting && !(await internalsOf(build))?.useKernel(setting)) throw new Error(`No ${setting} kernel here`)
  return build
}

/** Gives a reader of the bytes that all of a contender's maps hold in C. */
export async function nativeMeter(choice: Choice): Promise<() => number> {
  const internals = isAvlmap(choice.name) ? await internalsOf(await loadBuild(choice)) : undefined
  return () => internals?.census().bytes ?? 0
}

/** Gives a reader of how many trees it has in C. */
export async function treeCounter(choice: Choice): Promise<() => number> {
  const internals = await internalsOf(await loadBuild(choice))
  return () => internals?.census().trees ?? 0
}

export async function loadStorage(choice: Choice): Promise<typeof Storage> {
  return importFrom((await loadBuild(choice)).folder, 'dist/storage.mjs')
}

function finger(map: Tree): Finger {
  const cursor = map.cursor()
  return {
    floor: (target) => cursor.floor(target) && cursor.value,
    next: () => cursor.next() && cursor.value,
    delete: () => cursor.delete(),
    move: (_, to) => cursor.setKey(to),
  }
}

export async function adapt(kind: Kind, choice: Choice): Promise<Library<Tree>> {
  const { AvlMap, AvlSet, folder } = await loadBuild(choice)
  const options = optionsFor(kind, choice.name)
  return {
    startup: [require.resolve(folder), `new lib.AvlMap(null, ${JSON.stringify(options)}).set(1, 1)`],
    create: () => new AvlMap(null, options),
    set: (map, key, value) => map.set(key, value),
    get: (map, key) => map.get(key),
    delete: (map, key) => map.delete(key),
    size: (map) => map.size,
    scan: (map, visit) => map.forEach(visit),
    entries: (map) => map.entries(),
    floor: (map, key) => (map.floor(key) as Pair)[1],
    update: (map, key, change) => map.update(key, change),
    readFrom(map, key, count, visit) {
      for (const value of map.values({ gte: key, limit: count })) visit(value)
    },
    readRange(map, low, high, visit) {
      for (const value of map.values({ gte: low, lte: high })) visit(value)
    },
    readWhile(map, visit) {
      for (const [key, value] of map) if (!visit(value, key)) break
    },
    deleteBelow: (map, key) => map.deleteRange({ lt: key }),
    createSet() {
      const set = new AvlSet(null, options)
      return { add: (key) => set.add(key), smallest: (limit) => [...set.keys({ limit })] }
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
    // A baseline may be too old to have these.
    ...('snapshot' in AvlMap.prototype && { snapshot: (map: Tree) => map.snapshot() as unknown as Tree }),
    ...('setKey' in new AvlMap().cursor() && { finger }),
    ...('totals' in AvlMap.prototype && { totals: (map, weight) => map.totals(weight) }),
    destroy: (map) => map.destroy(),
  }
}
