/**
 * The balanced tree. It never compares keys. Its steps have the names that they have in csrc/avl.c, and the
 * invariants that the comments cite are listed in csrc/avl.h. Here each run is also linked to its neighbours.
 */
import type { Run } from './run.js'

export interface Tree {
  root: Run
  first: Run
  last: Run
  nodes: number
  rotations: number
}

const LEFT = 0
const RIGHT = 1

function childOf(run: Run, side: number): Run | undefined {
  return side === LEFT ? run.left : run.right
}

function heightOf(run: Run | undefined): number {
  return run === undefined ? 0 : run.height
}

/** How much higher the right subtree is than the left. */
export function leanOf(run: Run): number {
  return heightOf(run.right) - heightOf(run.left)
}

/** The height that invariant 2 asks of `run`. */
export function measure(run: Run): number {
  return 1 + Math.max(heightOf(run.left), heightOf(run.right))
}

/** Every link is written here, both ways (invariant 1). Either run may be absent. */
function attach(tree: Tree, parent: Run | undefined, side: number, child: Run | undefined): void {
  if (parent === undefined) tree.root = child as Run
  else if (side === LEFT) parent.left = child
  else parent.right = child
  if (child !== undefined) child.parent = parent
}

/** Hangs `heir` where `run` hangs. */
function replace(tree: Tree, run: Run, heir: Run | undefined): void {
  attach(tree, run.parent, run.parent?.left === run ? LEFT : RIGHT, heir)
}

/** Raises the child on `side` above `run` and returns it. */
function rotate(tree: Tree, run: Run, side: number): Run {
  const up = childOf(run, side) as Run
  replace(tree, run, up)
  attach(tree, run, side, childOf(up, 1 - side))
  attach(tree, up, 1 - side, run)
  // Invariant 4.
  if (side === RIGHT) up.before += run.before + run.length
  else run.before -= up.before + up.length
  run.height = measure(run)
  up.height = measure(up)
  tree.rotations++
  return up
}

/** Repairs invariants 2 and 3 from `start` upwards, until a subtree keeps its height. */
function retrace(tree: Tree, start: Run | undefined): void {
  for (let run = start; run !== undefined; run = run.parent) {
    const { height } = run
    const lean = leanOf(run)
    if (lean < -1 || lean > 1) {
      const side = lean > 0 ? RIGHT : LEFT
      const child = childOf(run, side) as Run
      if (leanOf(child) === (lean > 0 ? -1 : 1)) rotate(tree, child, 1 - side)
      run = rotate(tree, run, side)
    } else {
      run.height = measure(run)
    }
    if (run.height === height) return
  }
}

/** Puts `heir` in the position of `run`, with its children, height and count. */
function succeed(tree: Tree, run: Run, heir: Run): void {
  heir.height = run.height
  heir.before = run.before
  replace(tree, run, heir)
  attach(tree, heir, LEFT, run.left)
  attach(tree, heir, RIGHT, run.right)
}

/** Makes two runs neighbours. An absent one makes the other an end (invariant 5). */
function chain(tree: Tree, previous: Run | undefined, next: Run | undefined): void {
  if (previous === undefined) tree.first = next as Run
  else previous.next = next
  if (next === undefined) tree.last = previous as Run
  else next.previous = previous
}

/** Counts a change in the number of entries in `run`. */
export function resize(tree: Tree, run: Run, change: number): void {
  if (run === tree.last) return
  for (let child = run, parent = run.parent; parent !== undefined; child = parent, parent = parent.parent) {
    parent.before += change & (0 - +(parent.left === child)) // A mask: the side is too random to branch on.
  }
}

/** The number of entries in the runs before `run`. */
export function rank(run: Run): number {
  let count = run.before
  for (let child = run, parent = run.parent; parent !== undefined; child = parent, parent = parent.parent) {
    count += (parent.before + parent.length) & (0 - +(parent.left !== child))
  }
  return count
}

/** Links the empty run `fresh` between two neighbours, one of which may be absent. */
export function link(tree: Tree, previous: Run | undefined, fresh: Run, next: Run | undefined): void {
  // Of two neighbours, one has no child on the side of the other.
  if (previous !== undefined && previous.right === undefined) attach(tree, previous, RIGHT, fresh)
  else attach(tree, next, LEFT, fresh)
  chain(tree, previous, fresh)
  chain(tree, fresh, next)
  tree.nodes++
  retrace(tree, fresh.parent)
}

/** Unlinks `run`, which must be empty and not the only one. */
export function unlink(tree: Tree, run: Run): void {
  let shortened = run.parent
  if (run.left === undefined || run.right === undefined) {
    replace(tree, run, run.left ?? run.right)
  } else {
    // The next run leaves the left subtrees on the way down to it (invariant 4) and takes over.
    const heir = run.next as Run
    for (let above = heir.parent as Run; above !== run; above = above.parent as Run) above.before -= heir.length
    shortened = heir === run.right ? heir : heir.parent
    replace(tree, heir, heir.right)
    succeed(tree, run, heir)
  }
  chain(tree, run.previous, run.next)
  tree.nodes--
  retrace(tree, shortened)
}
