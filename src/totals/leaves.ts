import { allocating } from '../errors.js'

/** Weights in a leaf. */
export const LEAF = 64

const PAGE_BITS = 8
const PAGE_LEAVES = 1 << PAGE_BITS

/** Where a leaf starts in its page. */
export function startOf(leaf: number): number {
  return (leaf & (PAGE_LEAVES - 1)) * LEAF
}

/** Numbered leaves, in pages of doubles off the heap. The first page doubles, and after that come whole ones. */
export class Leaves {
  private readonly pages: Float64Array[] = []
  private readonly vacant: number[] = []
  /** Leaves from this number on have never been taken. */
  private taken = 0
  /** How many the pages hold. */
  room = 0

  get inUse(): number {
    return this.taken - this.vacant.length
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

  /** Gives back the pages that were reserved and not needed, but for one. */
  unreserve(): void {
    while (this.room >= this.taken + 2 * PAGE_LEAVES) {
      this.room -= PAGE_LEAVES
      this.pages.pop()
    }
  }

  take(): number {
    return this.vacant.pop() ?? this.taken++
  }

  giveBack(leaf: number): void {
    this.vacant.push(leaf)
  }

  /** Copies `count` weights from one leaf to another. */
  copy(source: number, from: number, target: number, to: number, count: number): void {
    const [a, i, b, j] = [this.pageOf(source), startOf(source) + from, this.pageOf(target), startOf(target) + to]
    for (let k = 0; k < count; k++) b[j + k] = a[i + k]
  }
}
