/** Checking the invariants of the tree and its runs, as in csrc/avl.c and csrc/inspect.c. */
import type { SortKey } from '../../keys/kind.js'
import { leanOf, measure, rank, type Tree } from './avl.js'
import type { Run } from './run.js'

type Order = (a: SortKey, b: SortKey) => number

function verifyNode(tree: Tree, run: Run): string | undefined {
  const { parent, left, right, next } = run
  if (parent === undefined ? run !== tree.root : parent.left !== run && parent.right !== run) {
    return "a node is not its parent's child"
  }
  if ((left !== undefined && left.parent !== run) || (right !== undefined && right.parent !== run)) {
    return 'a child does not link back to its parent'
  }
  if (next === undefined ? run !== tree.last : next.previous !== run) return 'a run does not link back to its neighbour'
  if (run.height !== measure(run)) return 'a height is wrong'
  return Math.abs(leanOf(run)) > 1 ? 'a node is out of balance' : undefined
}

function verifyRun(run: Run, compare: Order): string | undefined {
  const { start, end, next } = run
  if (start < 0 || start >= end || end > run.room) return "a run's length is out of range"
  const first = run.sortKeyAt(start)
  if (run.low !== first && !Object.is(run.low, first)) return "a separator is not its node's first key"
  for (let i = start + 1; i < end; i++) {
    if (compare(run.sortKeyAt(i - 1), run.sortKeyAt(i)) >= 0) return "a run's keys are out of order"
  }
  return next === undefined || compare(run.sortKeyAt(end - 1), next.low as SortKey) < 0
    ? undefined
    : 'two runs are out of order'
}

/** Describes the first broken invariant, if any. */
export function verify(tree: Tree, size: number, compare: Order): string | undefined {
  let entries = 0
  let nodes = 0
  for (let run: Run | undefined = tree.first; run !== undefined; run = run.next) {
    const fault = verifyNode(tree, run) ?? (size === 0 ? undefined : verifyRun(run, compare))
    if (fault !== undefined) return fault
    if (rank(run) !== entries) return 'an entry count is wrong'
    entries += run.length
    nodes++
  }
  return entries === size && nodes === tree.nodes ? undefined : 'the size is wrong'
}
