/**
 * Finding an entry's place: down the tree to a run, then along it. Each search sets `tree.hit` to the run, and returns
 * the entry's index there, or else `~gap`, the index of the entry that it would come before.
 *
 * Each type of sort key has a search of its own, alike as some are. V8 compiles a comparison for the types that it
 * has seen there, so a shared one would be slow in any process that has maps of two kinds.
 */
import { BIGINT, type Kind, NUMBER, type SortKey, STRING, TUPLE } from '../../keys/kind.js'
import { type Comparator, type Compare, callCompare } from '../../keys/order.js'
import { compareTuples, type Element, type Tuple } from '../../keys/tuple.js'
import type { Tree } from './avl.js'
import type { Run } from './run.js'

export interface Searchable extends Tree {
  readonly size: number
  readonly sortsAs: Kind
  readonly comparator?: Comparator | undefined
  hit: Run
}

function searchNumbers(tree: Searchable, key: number): number {
  let best = tree.first
  for (let run: Run | undefined = tree.root; run !== undefined; ) {
    if (key < (run.low as number)) {
      run = run.left
    } else {
      best = run
      run = run.right
    }
  }
  tree.hit = best
  const numbers = best.numbers as number[]
  let low = best.start
  for (let rest = best.end - low; rest > 1; ) {
    const half = rest >> 1
    low += half & (0 - +(numbers[low + half] <= key)) // No branch to mispredict.
    rest -= half
  }
  const nearest = numbers[low]
  return nearest === key ? low : ~(low + +(nearest < key))
}

function searchStrings(tree: Searchable, key: string): number {
  let best: Run | undefined
  for (let run: Run | undefined = tree.root; run !== undefined; ) {
    if (key < (run.low as string)) {
      run = run.left
    } else {
      best = run
      run = run.right
    }
  }
  tree.hit = best ?? tree.first
  if (best === undefined) return ~tree.first.start
  const strings = best.sortKeys as string[]
  let low = best.start
  for (let high = best.end; high - low > 1; ) {
    const middle = (low + high) >> 1
    if (key < strings[middle]) high = middle
    else low = middle
  }
  return key === strings[low] ? low : ~(low + 1)
}

function searchBigInts(tree: Searchable, key: bigint): number {
  let best: Run | undefined
  for (let run: Run | undefined = tree.root; run !== undefined; ) {
    if (key < (run.low as bigint)) {
      run = run.left
    } else {
      best = run
      run = run.right
    }
  }
  tree.hit = best ?? tree.first
  if (best === undefined) return ~tree.first.start
  const bigints = best.sortKeys as bigint[]
  let low = best.start
  for (let high = best.end; high - low > 1; ) {
    const middle = (low + high) >> 1
    if (key < bigints[middle]) high = middle
    else low = middle
  }
  return key === bigints[low] ? low : ~(low + 1)
}

/** `compareTuples` for a key whose first element is `head`. Most comparisons end there. */
function compareByHead(key: Tuple, head: Element | undefined, other: Tuple): number {
  if (typeof head === 'number' && other.length !== 0) {
    const otherHead = other[0]
    if (typeof otherHead === 'number' && otherHead !== head) return head < otherHead ? -1 : 1
  }
  return compareTuples(key, other)
}

function searchTuples(tree: Searchable, key: Tuple): number {
  const head = key.length === 0 ? undefined : key[0]
  let best = tree.first
  for (let run: Run | undefined = tree.root; run !== undefined; ) {
    if (compareByHead(key, head, run.low as Tuple) < 0) {
      run = run.left
    } else {
      best = run
      run = run.right
    }
  }
  tree.hit = best
  const tuples = best.sortKeys as Tuple[]
  let low = best.start
  for (let high = best.end; low < high; ) {
    const middle = (low + high) >> 1
    const order = compareByHead(key, head, tuples[middle])
    if (order === 0) return middle
    if (order < 0) high = middle
    else low = middle + 1
  }
  return ~low
}

/** `compare` may search this tree too, so `hit` is written last. */
function searchCompared(tree: Searchable, key: SortKey, compare: Compare): number {
  let best = tree.first
  let low = best.start
  let high = low
  for (let run: Run | undefined = tree.root; run !== undefined; ) {
    const order = callCompare(compare, key, run.low as SortKey)
    if (order < 0) {
      run = run.left
    } else if (order > 0) {
      best = run
      low = run.start + 1
      high = run.end
      run = run.right
    } else {
      tree.hit = run
      return run.start
    }
  }
  const keys = best.sortKeys as SortKey[]
  while (low < high) {
    const middle = (low + high) >> 1
    const order = callCompare(compare, key, keys[middle])
    if (order < 0) {
      high = middle
    } else if (order > 0) {
      low = middle + 1
    } else {
      tree.hit = best
      return middle
    }
  }
  tree.hit = best
  return ~low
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
  if (tree.size === 0) {
    tree.hit = tree.root
    return ~tree.root.start
  }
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
