/**
 * Finding an entry's place: down the tree to a run, then along it. Each search sets `tree.hit` to the run, and returns
 * the entry's index there, or else `~gap`, the index of the entry that it would come before.
 *
 * Each type of sort key has a search of its own, alike as some are. V8 compiles a comparison for the types that it
 * has seen there, so a shared one would be slow in any process that has maps of two kinds. Where a mask stands in for
 * a branch, the processor would have guessed wrong half of the time. That is 1.5 times as fast for numbers and bigints, and no faster for other keys.
 */
import { BIGINT, type Kind, NUMBER, type SortKey, STRING, TUPLE } from '../../keys/kind.js'
import { type Comparator, type Compare, callCompare } from '../../keys/order.js'
import { compareTuples, type Tuple } from '../../keys/tuple.js'
import type { Tree } from './avl.js'
import type { Run } from './run.js'
import { CACHED_ENTRIES, warmKeys, warmNumbers } from './warm.js'

export interface Searchable extends Tree {
  readonly size: number
  readonly sortsAs: Kind
  readonly comparator?: Comparator | undefined
  hit: Run
}

function searchNumbers(tree: Searchable, key: number): number {
  let run = tree.first
  for (let node: Run | undefined = tree.root; node !== undefined; ) {
    if (key < (node.low as number)) {
      node = node.left
    } else {
      run = node
      node = node.right
    }
  }
  if (tree.size > CACHED_ENTRIES) warmNumbers(run)
  const numbers = run.numbers as number[]
  let low = run.start
  for (let rest = run.end - low; rest > 1; ) {
    const half = rest >> 1
    low += half & (0 - +(numbers[low + half] <= key))
    rest -= half
  }
  tree.hit = run
  const nearest = numbers[low]
  return nearest === key ? low : ~(low + +(nearest < key))
}

function beforeAll(tree: Searchable): number {
  tree.hit = tree.first
  return ~tree.first.start
}

function searchStrings(tree: Searchable, key: string): number {
  let run: Run | undefined
  for (let node: Run | undefined = tree.root; node !== undefined; ) {
    if (key < (node.low as string)) {
      node = node.left
    } else {
      run = node
      node = node.right
    }
  }
  if (run === undefined) return beforeAll(tree)
  let low = run.start
  const strings = run.sortKeys as string[]
  const isLarge = tree.size > CACHED_ENTRIES
  for (let rest = run.end - low, step = 0; rest > 1; step++) {
    if (isLarge && step % 3 === 0) warmKeys(run, low, rest)
    const half = rest >> 1
    if (!(key < strings[low + half])) low += half
    rest -= half
  }
  tree.hit = run
  return key === strings[low] ? low : ~(low + 1)
}

function searchBigInts(tree: Searchable, key: bigint): number {
  let run: Run | undefined
  for (let node: Run | undefined = tree.root; node !== undefined; ) {
    if (key < (node.low as bigint)) {
      node = node.left
    } else {
      run = node
      node = node.right
    }
  }
  if (run === undefined) return beforeAll(tree)
  let low = run.start
  const bigints = run.sortKeys as bigint[]
  const isLarge = tree.size > CACHED_ENTRIES
  for (let rest = run.end - low, step = 0; rest > 1; step++) {
    if (isLarge && step % 3 === 0) warmKeys(run, low, rest)
    const half = rest >> 1
    low += half & (+(key < bigints[low + half]) - 1)
    rest -= half
  }
  tree.hit = run
  return key === bigints[low] ? low : ~(low + 1)
}

function searchTuples(tree: Searchable, key: Tuple): number {
  let run = tree.first
  for (let node: Run | undefined = tree.root; node !== undefined; ) {
    if (compareTuples(key, node.low as Tuple) < 0) {
      node = node.left
    } else {
      run = node
      node = node.right
    }
  }
  tree.hit = run
  const tuples = run.sortKeys as Tuple[]
  let low = run.start
  for (let high = run.end; low < high; ) {
    const middle = (low + high) >> 1
    const order = compareTuples(key, tuples[middle])
    if (order === 0) return middle
    if (order < 0) high = middle
    else low = middle + 1
  }
  return ~low
}

/** `compare` may search this tree too, so `hit` is written last. */
function searchCompared(tree: Searchable, key: SortKey, compare: Compare): number {
  let run: Run | undefined
  for (let node: Run | undefined = tree.root; node !== undefined; ) {
    const order = callCompare(compare, key, node.low as SortKey)
    if (order < 0) {
      node = node.left
    } else if (order > 0) {
      run = node
      node = node.right
    } else {
      tree.hit = node
      return node.start
    }
  }
  if (run === undefined) return beforeAll(tree)
  let low = run.start
  const keys = run.sortKeys as SortKey[]
  const isLarge = tree.size > CACHED_ENTRIES
  for (let rest = run.end - low, step = 0; rest > 1; step++) {
    if (isLarge && step % 3 === 0) warmKeys(run, low, rest)
    const half = rest >> 1
    const order = callCompare(compare, key, keys[low + half])
    if (order === 0) {
      tree.hit = run
      return low + half
    }
    if (order > 0) low += half
    rest -= half
  }
  tree.hit = run
  return ~(low + 1)
}

/** Locks the map once for the whole search. */
function searchLocked(tree: Searchable, key: SortKey, { unchecked, map }: Comparator): number {
  map.locks++
  try {
    return searchCompared(tree, key, unchecked)
  } finally {
    map.locks--
  }
}

export function search(tree: Searchable, key: SortKey): number {
  if (tree.size === 0) return beforeAll(tree)
  switch (tree.sortsAs) {
    case NUMBER:
      return searchNumbers(tree, key as number)
    case STRING:
      return searchStrings(tree, key as string)
    case TUPLE:
      return searchTuples(tree, key as Tuple)
    case BIGINT:
      return searchBigInts(tree, key as bigint)
    default:
      return searchLocked(tree, key, tree.comparator as Comparator)
  }
}

/** The search for the entry with `rank` keys before it, which exists. */
export function select(tree: Searchable, rank: number): number {
  const { first, last } = tree
  const fromEnd = tree.size - rank
  if (fromEnd <= last.length) {
    tree.hit = last
    return last.end - fromEnd
  }
  let run = rank < first.length ? first : tree.root
  for (let rest = rank; ; ) {
    const index = run.start + rest - run.before
    if (index < run.start) {
      run = run.left as Run
    } else if (index >= run.end) {
      rest = index - run.end
      run = run.right as Run
    } else {
      tree.hit = run
      return index
    }
  }
}
