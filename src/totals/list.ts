/**
 * A list of weights by position, with no keys: a B-tree whose branches know each child's count and sum.
 *
 * A change only marks the sums above it as stale. They are added up again from their children when they are asked for, and
 * never adjusted by a difference, so no weight that is gone leaves its rounding behind.
 */
import { Branch, FANOUT } from './branch.js'
import { LEAF, Leaves, startOf } from './leaves.js'

/** A leaf this short joins a neighbour, if the result is no longer than JOINED. A new list's leaves are as long. */
const THIN = LEAF / 4 + LEAF / 8
const JOINED = LEAF - LEAF / 4

export class WeightList {
  size = 0
  /** How many weights are less than 0. */
  negatives = 0
  root = Branch.empty(true)
  readonly leaves = new Leaves()

  /** Makes sure that `count` insertions need no memory outside the heap. */
  reserve(count: number): void {
    // Each leaf can split once soon, and after that only by filling half of one.
    this.leaves.reserve(count === 1 ? 1 : Math.min(count, this.leaves.inUse + 1 + Math.ceil(count / (LEAF / 2))))
  }

  // ---- Replacing ----

  replace(position: number, weight: number): void {
    let rest = position
    for (let branch = this.root; ; ) {
      const { counts } = branch
      let i = 0
      for (; rest >= counts[i]; i++) rest -= counts[i]
      branch.outdate(i)
      if (!branch.isLowest) {
        branch = branch.children[i] as Branch
        continue
      }
      const leaf = branch.children[i] as number
      const page = this.leaves.pageOf(leaf)
      this.negatives += +(weight < 0) - +(page[startOf(leaf) + rest] < 0)
      page[startOf(leaf) + rest] = weight
      return
    }
  }

  // ---- Inserting ----

  /** There is room for it. */
  insert(position: number, weight: number): void {
    const { root } = this
    if (this.size === 0) root.insert(0, this.leaves.take(root), 0)
    this.insertBelow(root, position, weight, position === this.size)
    this.size++
    this.negatives += +(weight < 0)
    if (root.counts.length <= FANOUT) return
    this.root = Branch.empty(false)
    this.root.insert(0, root, this.size)
    this.splitBranch(this.root, 0)
  }

  private insertBelow(branch: Branch, position: number, weight: number, isLast: boolean): void {
    const { counts } = branch
    let i = isLast ? counts.length - 1 : 0
    let rest = isLast ? counts[i] : position
    for (; rest > counts[i]; i++) rest -= counts[i]
    if (branch.isLowest && counts[i] === LEAF) {
      // Weights that come in order leave their leaves three quarters full, as random ones do.
      const cut = isLast ? JOINED : LEAF / 2
      this.splitLeaf(branch, i, cut)
      if (rest > cut) rest -= counts[i++]
    }
    branch.outdate(i)
    const count = counts[i]++
    if (branch.isLowest) {
      const leaf = branch.children[i] as number
      const page = this.leaves.pageOf(leaf)
      const at = startOf(leaf) + rest
      for (let to = at + count - rest; to > at; to--) page[to] = page[to - 1]
      page[at] = weight
      return
    }
    const child = branch.children[i] as Branch
    this.insertBelow(child, rest, weight, isLast)
    if (child.counts.length > FANOUT) this.splitBranch(branch, i)
  }

  private splitLeaf(branch: Branch, i: number, cut: number): void {
    const fresh = this.leaves.take(branch)
    this.leaves.copy(branch.children[i] as number, cut, fresh, 0, LEAF - cut)
    branch.insert(i + 1, fresh, LEAF - cut)
    branch.counts[i] = cut
    branch.outdate(i)
  }

  private splitBranch(parent: Branch, i: number): void {
    const full = parent.children[i] as Branch
    const fresh = Branch.empty(full.isLowest)
    this.moveChildren(full, FANOUT / 2 + 1, fresh)
    parent.insert(i + 1, fresh, fresh.count)
    parent.counts[i] -= fresh.count
  }

  /** Moves those from `at` on to the end of `to`. */
  private moveChildren(from: Branch, at: number, to: Branch): void {
    for (; at < from.counts.length; from.remove(at)) {
      to.insert(to.counts.length, from.children[at], from.counts[at])
      if (to.isLowest) this.leaves.parents[from.children[at] as number] = to
    }
  }

  // ---- Removing ----

  /** Removes `count` weights from `position` on. */
  remove(position: number, count: number): void {
    for (let left = count; left > 0; ) left -= this.removeBelow(this.root, position, left)
    this.size -= count
    while (!this.root.isLowest && this.root.counts.length <= 1)
      this.root = (this.root.children[0] as Branch | undefined) ?? Branch.empty(true)
  }

  /** Removes up to `most` weights of one leaf, and says how many. */
  private removeBelow(branch: Branch, position: number, most: number): number {
    const { counts, children } = branch
    let i = 0
    let rest = position
    for (; rest >= counts[i]; i++) rest -= counts[i]
    const removed = branch.isLowest
      ? this.removeFromLeaf(children[i] as number, counts[i], rest, most)
      : this.removeBelow(children[i] as Branch, rest, most)
    counts[i] -= removed
    branch.outdate(i)
    if (counts[i] === 0) this.drop(branch, i)
    else if (this.isThin(branch, i) && !this.join(branch, i - 1)) this.join(branch, i)
    return removed
  }

  private removeFromLeaf(leaf: number, length: number, from: number, most: number): number {
    const page = this.leaves.pageOf(leaf)
    const start = startOf(leaf)
    const count = Math.min(most, length - from)
    for (let i = start + from; i < start + from + count; i++) this.negatives -= +(page[i] < 0)
    for (let i = start + from; i < start + length - count; i++) page[i] = page[i + count]
    return count
  }

  private drop(branch: Branch, i: number): void {
    const child = branch.children[i]
    branch.remove(i)
    if (branch.isLowest) this.leaves.giveBack(child as number)
  }

  private isThin({ isLowest, counts, children }: Branch, i: number): boolean {
    return isLowest ? counts[i] <= THIN : (children[i] as Branch).counts.length <= FANOUT / 4
  }

  /** Joins child `i` and the next, if both exist and are short enough. */
  private join(branch: Branch, i: number): boolean {
    const { counts, children } = branch
    if (i < 0 || i + 1 >= counts.length) return false
    if (branch.isLowest) {
      if (counts[i] + counts[i + 1] > JOINED) return false
      this.leaves.copy(children[i + 1] as number, 0, children[i] as number, counts[i], counts[i + 1])
    } else {
      const [left, right] = [children[i] as Branch, children[i + 1] as Branch]
      if (left.counts.length + right.counts.length >= FANOUT) return false
      this.moveChildren(right, 0, left)
    }
    counts[i] += counts[i + 1]
    branch.outdate(i)
    this.drop(branch, i + 1)
    return true
  }

  // ---- The whole ----

  append(weight: number): void {
    this.reserve(1)
    this.insert(this.size, weight)
  }
}
