// Reading ranges, in each library's quickest way.
import type { AvlMap, Options } from 'avlmap'
import { SortedArray, SortedMap } from 'sorted-containers'
import { BACKENDS, loadBuild } from './avlmap.mts'
import type { Choice, Pair } from './library.mts'
import { BTree } from './sorted-btree.mts'

export interface Reader {
  set(key: unknown, value: unknown): unknown
  forEach(visit: (value: unknown, key: unknown) => void): unknown
  entries(): Iterable<Pair>
  values(): Iterable<unknown>
  allKeys(): unknown[]
  /** `count` entries from this key on; in order of value, from this value. */
  page(from: unknown, count: number): Pair[]
  /** What it reads from now on is as it is now, whatever is set later. */
  freeze?(): void
}

export interface Shape {
  compare(a: unknown, b: unknown): number
  /** avlmap's. */
  options?: Options<unknown> | undefined
  /** Whether it is in order of its values, which are numbers, and then of arrival. */
  byValue?: boolean | undefined
}

/** A baseline may be too old to have `toArray`. */
const toArray = <T,>(items: Iterable<T> & { toArray?(): T[] }): T[] => items.toArray?.() ?? [...items]

async function avlmap({ options, byValue }: Shape, choice: Choice): Promise<Reader> {
  const build = await loadBuild(choice)
  const Class = byValue ? build.AvlPriorityMap : build.AvlMap
  const map = new Class(null, { ...options, backend: BACKENDS[choice.name] }) as AvlMap<unknown, unknown>
  let read: Pick<typeof map, 'entries' | 'values' | 'keys'> & Pick<Reader, 'forEach'> = map
  return {
    set: (key, value) => map.set(key, value),
    forEach: (visit) => read.forEach(visit),
    entries: () => read.entries(),
    values: () => read.values(),
    allKeys: () => toArray(read.keys()),
    page: (gte, limit) => toArray(read.entries({ gte, limit })),
    freeze() {
      read = map.snapshot()
    },
  }
}

function btree({ compare }: Shape, nodeSize: number): Reader {
  const map = new BTree<unknown, unknown>(undefined, compare, nodeSize)
  const pair = [] as unknown[] as Pair
  let read = map
  return {
    set: (key, value) => map.set(key, value),
    forEach: (visit) => read.forEachPair((key, value) => visit(value, key)),
    entries: () => read.entries(undefined, pair),
    values: () => read.values(),
    allKeys: () => read.keysArray(),
    page: (from, count) => read.getRange(from, read.maxKey(), true, count - 1), // It gives one more than it is asked for.
    freeze() {
      read = map.clone()
    },
  }
}

function containers({ compare }: Shape, loadFactor: number): Reader {
  const map = new SortedMap<unknown, unknown>(undefined, { comparator: compare, loadFactor })
  return {
    set: (key, value) => map.set(key, value),
    forEach: (visit) => map.forEach(visit),
    entries: () => map.entries(),
    values: () => map.values(),
    allKeys: () => [...map.keys()],
    page(from, count) {
      const start = map.bisectLeft(from)
      const page = new Array<Pair>(count)
      for (let i = 0; i < count; i++) page[i] = map.entryAt(start + i) as Pair
      return page
    },
  }
}

/** A key, its value and its arrival. It is read as a pair as it is, and the `Map` that would lie beside it is left out. */
type Scored = [key: unknown, value: number, arrival: number]

const byScore = (a: Scored, b: Scored): number => a[1] - b[1] || a[2] - b[2]
const asPairs = (items: unknown): Pair[] => items as Pair[]

function containersByValue(loadFactor: number): Reader {
  const list = new SortedArray<Scored>(undefined, { comparator: byScore, loadFactor })
  return {
    set: (key, value) => list.add([key, value as number, list.length]),
    forEach: (visit) => list.forEach((entry) => void visit(entry[1], entry[0])),
    entries: () => asPairs(list),
    *values() {
      for (const entry of list) yield entry[1]
    },
    allKeys: () => list.slice().map((entry) => entry[0]),
    page(from, count) {
      const start = list.bisectLeft([undefined, from as number, -1])
      return asPairs(list.slice(start, start + count))
    },
  }
}

export async function loadReader(shape: Shape, choice: Choice): Promise<Reader> {
  const setting = Number(choice.setting)
  if (choice.name === 'sorted-btree') return btree(shape, setting)
  if (choice.name === 'sorted-containers')
    return shape.byValue ? containersByValue(setting) : containers(shape, setting)
  return avlmap(shape, choice)
}
