import { isRoomy, PAGE_BITS, PAGE_MASK, PAGE_SLOTS, roomFor, sink } from '../cells.js'
import type { SortKey } from '../engine.js'
import { NO_SLOT, RUN_CAPACITY } from '../exchange.js'
import { resized } from '../resized.js'
import { NIL } from './avl.js'
import { type Index, type Keys, PLACE_SCALE, UNCACHED_NODES } from './run.js'

/** Numbers, unboxed, searched without a branch on any comparison. */
export class NumberKeys implements Keys {
  private room = roomFor(1)
  private pages: Float64Array[] = [new Float64Array(this.room)]
  /** Only ever holds doubles, so the engine keeps them unboxed. */
  private separators = [0.5]

  pageOf(slot: number): Float64Array {
    return this.pages[slot >> PAGE_BITS]
  }

  get(slot: number): number {
    return this.pages[slot >> PAGE_BITS][slot & PAGE_MASK]
  }

  put(slot: number, key: SortKey): void {
    if (slot >= this.room) this.resize(slot + 1)
    this.pages[slot >> PAGE_BITS][slot & PAGE_MASK] = (key as number) + 0 // Turns -0 into 0.
  }

  move(from: number, to: number): void {
    if (to !== NO_SLOT) this.put(to, this.get(from))
  }

  separator(node: number): number {
    return this.separators[node]
  }

  setSeparator(node: number, slot: number): void {
    this.separators[node] = this.get(slot)
  }

  fit(nodes: number): void {
    const slots = nodes * RUN_CAPACITY
    if (slots > this.room || isRoomy(this.room, slots)) this.resize(slots)
    if (this.separators.length > nodes) this.separators.length = nodes
  }

  private resize(slots: number): void {
    const { pages } = this
    const room = roomFor(slots)
    const length = Math.min(room, PAGE_SLOTS)
    const count = (room + PAGE_MASK) >> PAGE_BITS
    if (pages[0].length !== length) pages[0] = resized(pages[0], length)
    while (pages.length < count) pages.push(new Float64Array(length))
    pages.length = count
    this.room = room
  }

  less(a: SortKey, b: SortKey): boolean {
    return (a as number) < (b as number)
  }

  search({ tree, cells }: Index, sortKey: SortKey): number {
    const key = sortKey as number
    const { separators } = this
    const { children } = tree
    let best = tree.first
    for (let node = tree.root; node !== NIL; ) {
      const left = children[2 * node]
      const right = children[2 * node + 1]
      const goRight = -+(key >= separators[node]) | 0
      best ^= (best ^ node) & goRight
      node = left ^ ((left ^ right) & goRight)
    }

    const base = best * RUN_CAPACITY
    const page = this.pages[base >> PAGE_BITS]
    const offset = base & PAGE_MASK
    if (tree.count > UNCACHED_NODES) {
      let sum = 0
      for (let i = offset + 3; i < offset + RUN_CAPACITY; i += 8) sum += page[i]
      sink[0] = sum
    }
    let low = base
    for (let rest = tree.lengthOf(best); rest > 1; ) {
      const half = rest >> 1
      low += half & (0 - +(page[offset + cells[low + half]] <= key))
      rest -= half
    }
    const nearest = page[offset + cells[low]]
    const place = best * PLACE_SCALE + (low - base)
    return nearest === key ? place : ~(place + +(nearest < key))
  }

  copy(): NumberKeys {
    const copy = new NumberKeys()
    copy.room = this.room
    copy.pages = this.pages.map((page) => page.slice())
    copy.separators = this.separators.slice()
    return copy
  }
}
