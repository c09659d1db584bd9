/**
 * When the keys in each run of a tree last changed, so that a young snapshot can skip those that changed before its time.
 * Without them each read of a snapshot between two others would step over all of those, which is quadratic.
 *
 * The tree only grows, and a stamp may be later than the truth, which only costs time. So rotations need no care: they
 * lift nodes above a new run, and those are stamped with it.
 */
import { type Direction, FORWARD } from '../engines/place.js'
import type { Run } from '../engines/ts/run.js'

interface Stamp {
  own: number
  subtree: number
}

/** What a run has until it is stamped. The first snapshot of a history has this time, and skips nothing. */
const FIRST: Stamp = { own: 0, subtree: 0 }

function childOf(run: Run, direction: Direction): Run | undefined {
  return direction === FORWARD ? run.right : run.left
}

export class Stamps {
  private readonly byRun = new Map<Run, Stamp>()

  private of(run: Run): Stamp {
    return this.byRun.get(run) ?? FIRST
  }

  private raise(run: Run, own: number, subtree: number): void {
    const old = this.of(run)
    this.byRun.set(run, { own: Math.max(own, old.own), subtree: Math.max(subtree, old.subtree) })
  }

  /** Notes a change in `run`. `isReshaped` says that it may have been split since its last. */
  stamp(run: Run, time: number, isReshaped: boolean): void {
    if (time === 0 || (!isReshaped && this.of(run).own >= time)) return
    for (const changed of isReshaped ? [run.previous, run, run.next] : [run]) {
      for (let node = changed; node !== undefined; node = node.parent)
        this.raise(node, node === changed ? time : 0, time)
    }
  }

  private hasSince(subtree: Run | undefined, time: number): subtree is Run {
    return subtree !== undefined && this.of(subtree).subtree >= time
  }

  /** The nearest run beyond `from` that may have changed since `time`. O(log n). */
  beyond(from: Run, direction: Direction, time: number): Run | undefined {
    let run: Run | undefined = from
    do run = this.step(run, direction, time)
    while (run !== undefined && this.of(run).own < time)
    return run
  }

  /** The neighbour of `from`, but for the subtrees that have not changed since `time`. */
  private step(from: Run, direction: Direction, time: number): Run | undefined {
    let run = from
    for (let child = childOf(run, direction); this.hasSince(child, time); child = childOf(run, -direction)) run = child
    if (run !== from) return run
    while (run.parent !== undefined && childOf(run.parent, direction) === run) run = run.parent
    return run.parent
  }
}
