/** Checking the invariants of an index, as in csrc/inspect.c. */
import { RUN_CAPACITY } from '../exchange.js'
import { NIL, RIGHT } from './avl.js'
import type { Index } from './run.js'

function verifyRun(index: Index, node: number, seen: Int32Array): string | undefined {
  const { tree, keys } = index
  const length = tree.lengthOf(node)
  if (length < 1 || length > RUN_CAPACITY) return "a run's length is out of range"
  for (let i = 0; i < Math.min(RUN_CAPACITY, index.cells.length); i++) {
    const cell = index.cells[node * RUN_CAPACITY + i]
    if (cell >= RUN_CAPACITY || seen[cell] === node) return "a run's cells are not a permutation"
    seen[cell] = node
  }
  let previous = keys.get(index.slotAt(node, 0))
  if (!Object.is(previous, keys.separator(node))) return "a separator is not its node's first key"
  for (let position = 1; position < length; position++) {
    const key = keys.get(index.slotAt(node, position))
    if (!keys.less(previous, key)) return "a run's keys are out of order"
    previous = key
  }
  const next = tree.step(node, RIGHT)
  return next === NIL || keys.less(previous, keys.separator(next))
    ? undefined
    : "a key is outside its node's separators"
}

export function verify(index: Index): string | undefined {
  const { tree } = index
  let fault = tree.verify()
  if (fault !== undefined) return fault
  if (tree.rank(tree.last) + tree.lengthOf(tree.last) !== index.size) return 'the size is wrong'
  if (index.size === 0 && tree.count === 1) return undefined
  const seen = new Int32Array(RUN_CAPACITY).fill(NIL)
  for (let node = 0; node < tree.count && fault === undefined; node++) fault = verifyRun(index, node, seen)
  return fault
}
