import { allocating } from '../errors.js'
import type { Branch } from './branch.js'

/** Weights in a leaf. */
export const LEAF = 64

const PAGE_BITS = 8
const PAGE_LEAVES = 1 << PAGE_BITS

/** Where a leaf starts in its page. */
export function startOf(leaf: number): number {
  return (leaf & (PAGE_LEAVES - 1)) * LEAF
}

/**
 * Numbered leaves, in pages of doubles off the heap. The first page doubles, and after that come whole ones. The highest leaf
 * takes the number of one that is given back, so memory shrinks from the end, a little at a time.
 */
export class Leaves {
  private readonly pages: Float64Array[] = []
  /** For each leaf in use, the branch that it is a child of. */
  readonly parents: Branch[] = []
  /** How many the pages hold. */
  private room = 0

  get inUse(): number {
    return this.parents.length
  }

  pageOf(leaf: number): Float64Array {
    return this.pages[leaf >> PAGE_BITS]
  }

  /** Makes sure that `count` more can be taken. This is all that can fail. */
  reserve(count: number): void {
    while (this.room < this.inUse + count) this.grow()
  }

  private grow(): void {
    const leaves = Math.min(PAGE_LEAVES, Math.max(1, 2 * this.room))
    const page = allocating(() => new Float64Array(leaves * LEAF))
    const number = this.room >> PAGE_BITS
    if (number < this.pages.length) page.set(this.pages[number])
    this.pages[number] = page
    this.room = number * PAGE_LEAVES + leaves
  }

  /** Gives back the pages that are not needed, but for one. */
  unreserve(): void {
    while (this.room >= this.inUse + 2 * PAGE_LEAVES) {
      this.room -= PAGE_LEAVES
      this.pages.pop()
    }
  }

  take(parent: Branch): number {
    return this.parents.push(parent) - 1
  }

  /** No branch has it any more. */
  giveBack(leaf: number): void {
    const parent = this.parents.pop() as Branch
    const highest = this.inUse
    if (highest === leaf) return
    this.copy(highest, 0, leaf, 0, LEAF)
    parent.children[parent.children.indexOf(highest)] = leaf
    this.parents[leaf] = parent
  }

  /** Copies `count` weights from one leaf to another. */
  copy(source: number, from: number, target: number, to: number, count: number): void {
    const [a, i, b, j] = [this.pageOf(source), startOf(source) + from, this.pageOf(target), startOf(target) + to]
    for (let k = 0; k < count; k++) b[j + k] = a[i + k]
  }
}
