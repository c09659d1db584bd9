/** Adding and removing entries at a known place, splitting and joining runs, as in csrc/edit.c. */
import { link, resize, type Tree, unlink } from './avl.js'
import { FIRST_ROOM, MOST_ROOM, type Run } from './run.js'
import type { Searchable } from './search.js'

/** A run this short looks for a neighbour to join. */
const THIN = MOST_ROOM / 4

/** Moves `count` entries of `from`, starting at `index`, to the end of `to`, or with `toFront` to its start. */
function transfer(tree: Tree, from: Run, index: number, count: number, to: Run, toFront: boolean): void {
  from.copyTo(to, index, toFront ? to.start - count : to.end, count)
  if (toFront) to.start -= count
  else to.end += count
  to.refreshLow()
  from.close(index, count)
  resize(tree, from, -count)
  resize(tree, to, count)
}

/** Splits the full `run` in half. */
function split(tree: Searchable, run: Run, gap: number): number {
  const half = run.room >> 1
  const fresh = run.sibling(run.room, half >> 1)
  link(tree, run, fresh, run.next)
  transfer(tree, run, half, half, fresh, false)
  run.slide(half >> 1)
  tree.hit = gap > half ? fresh : run
  return (gap > half ? gap - half : gap) + run.start
}

/** Gives a key beyond an end of the tree a run to itself, so that sorted input leaves runs full. */
function extend(tree: Searchable, run: Run, gap: number): number {
  const fresh = run.sibling(run.room, run.room - gap)
  if (gap === 0) link(tree, undefined, fresh, run)
  else link(tree, run, fresh, undefined)
  tree.hit = fresh
  return fresh.start
}

/** Whether sliding the entries would win too little room to be worth it. */
function isTight(run: Run): boolean {
  return run.room === FIRST_ROOM ? run.length === FIRST_ROOM : 4 * run.length > 3 * run.room
}

/**
 * Makes room in or beside the run `tree.hit`, which has none where `gap` needs it. Sets `tree.hit` to the run that the
 * gap now lies in, and returns where.
 */
export function makeRoom(tree: Searchable, gap: number): number {
  const run = tree.hit
  const { start, length, room } = run
  if (isTight(run) && room < MOST_ROOM) {
    const spare = 2 * room - length
    run.widen(gap === 0 ? spare : gap === room ? 0 : spare >> 1)
  } else if (isTight(run) && (gap === 0 ? run === tree.first : gap === room && run === tree.last)) {
    return extend(tree, run, gap)
  } else if (length === room) {
    return split(tree, run, gap)
  } else {
    run.slide((room - length + +(gap === 0)) >> 1)
  }
  return gap + run.start - start
}

function discard(tree: Tree, run: Run): void {
  unlink(tree, run)
  run.retire()
}

/** Joins two neighbours if the result has room to spare, and so does not split again at once. */
function join(tree: Tree, left: Run, right: Run): boolean {
  const length = left.length + right.length
  if (length > left.room - THIN) return false
  left.slide((left.room - length) >> 1)
  transfer(tree, right, right.start, right.length, left, false)
  discard(tree, right)
  return true
}

/**
 * Deals with an end of the tree that has been emptied. If the next key there would `extend` the tree again, it borrows
 * from its neighbour rather than goes.
 */
function mendEnd(tree: Tree, run: Run, neighbour: Run): void {
  const isFirst = run === tree.first
  if (isTight(neighbour) && (isFirst ? neighbour.start === 0 : neighbour.end === neighbour.room)) {
    run.start = run.end = isFirst ? run.room - THIN : THIN
    transfer(tree, neighbour, isFirst ? 0 : neighbour.end - THIN, THIN, run, !isFirst)
  } else {
    discard(tree, run)
  }
}

/** Removes `count` entries of one run, starting at `index`. */
export function removeFrom(tree: Tree, run: Run, index: number, count: number): void {
  if (count === 1) run.remove(index)
  else run.close(index, count)
  resize(tree, run, -count)
  if (run.length <= THIN) tidy(tree, run)
}

function tidy(tree: Tree, run: Run): void {
  const { previous, next, length } = run
  if (previous !== undefined && next !== undefined) {
    if (length === 0) discard(tree, run)
    else if (!join(tree, previous, run)) join(tree, run, next)
  } else if (length === 0 && previous !== next) {
    mendEnd(tree, run, (previous ?? next) as Run)
  }
}
