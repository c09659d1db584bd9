import type { Comparator, SortKey } from '../engine.js'
import { RUN_CAPACITY } from '../exchange.js'
import { resized } from '../resized.js'
import { Tree } from './avl.js'

/** A place is a node times this, plus a position in its run from 0 to RUN_CAPACITY. */
export const PLACE_BITS = Math.log2(RUN_CAPACITY) + 1
export const PLACE_SCALE = 1 << PLACE_BITS
export const POSITION_MASK = PLACE_SCALE - 1

/**
 * The keys of an index, by slot, and the search among them. Each kind of key has its own class, so that the
 * compiler sees one type at each comparison.
 *
 * A node's separator is always its first key. A removed key may be changed by its owner, so it cannot serve.
 */
export interface Keys {
  get(slot: number): SortKey
  put(slot: number, key: SortKey): void
  /** `to` may be NO_SLOT. */
  move(from: number, to: number): void
  separator(node: number): SortKey
  setSeparator(node: number, slot: number): void
  /** Makes room for, or gives back room beyond, this many nodes. */
  fit(nodes: number): void
  less(a: SortKey, b: SortKey): boolean
  /** The place of `key` in an index that is not empty, or `~place` where it would go. */
  search(index: Index, key: SortKey): number
  copy(comparator: Comparator | undefined): Keys
}

/** In a tree of more nodes than this, a run is unlikely to be in the cache, so a search warms all of it first. */
export const UNCACHED_NODES = 512

const FIRST_CELLS = Uint8Array.from({ length: RUN_CAPACITY }, (_, cell) => cell)
/** V8 keeps a typed array this short on its own heap, which is much cheaper. */
const FEW_CELLS = FIRST_CELLS.slice(0, 32)

/**
 * The state of an index, as in csrc/run.h. Keys stay in their slots here, and a run is only its cells in key
 * order, because shifting bytes is much cheaper in JavaScript than shifting references.
 */
export class Index {
  tree = new Tree()
  /**
   * For each node, RUN_CAPACITY cells: those in use in key order, then the vacant ones (invariant 8). The only
   * run of a small index has fewer.
   */
  cells = new Uint8Array(FEW_CELLS)
  /** Of `cells`, once they are many. It shifts eight at a time as a double, which bytes under 128 never make NaN. */
  private view: DataView | undefined = undefined
  size = 0
  /** Whether the last insertion was at the very end, so that the next may well be too. */
  appending = false
  /** Where `find` last found a key. Only a guess, which spares `placeOf` its loop. */
  lastFound = 0

  constructor(readonly keys: Keys) {}

  slotAt(node: number, position: number): number {
    return node * RUN_CAPACITY + this.cells[node * RUN_CAPACITY + position]
  }

  /** The place of the entry in `slot`. */
  placeOf(slot: number): number {
    const base = slot & -RUN_CAPACITY
    let position = this.lastFound & (RUN_CAPACITY - 1)
    if (this.cells[base + position] !== slot - base) position = 0
    while (this.cells[base + position] !== slot - base) position++
    return 2 * base + position
  }

  /** The place of `key`, or `~place` where it would go. */
  search(key: SortKey): number {
    if (this.size === 0) return ~0
    if (this.appending) {
      const { last } = this.tree
      const length = this.tree.lengthOf(last)
      if (this.keys.less(this.keys.get(this.slotAt(last, length - 1)), key)) return ~(last * PLACE_SCALE + length)
      this.appending = false
    }
    return this.keys.search(this, key)
  }

  /** Makes room for, or gives back room beyond, this many nodes. */
  fit(nodes: number): void {
    const length = nodes * RUN_CAPACITY
    if (length > this.cells.length || 4 * length <= this.cells.length) this.adoptCells(resized(this.cells, 2 * length))
    this.keys.fit(nodes)
  }

  /** Gives the only run its full capacity. */
  widen(): void {
    const cells = FIRST_CELLS.slice()
    cells.set(this.cells)
    this.adoptCells(cells)
  }

  adoptCells(cells: Uint8Array<ArrayBuffer>): void {
    this.view = cells.length < RUN_CAPACITY ? undefined : new DataView(cells.buffer)
    this.cells = cells
  }

  /** Moves the cell at `from` down to `to`, and those between up by one. */
  moveCellDown(from: number, to: number): void {
    const { cells, view } = this
    const cell = cells[from]
    let i = from
    if (view !== undefined) for (; i - 8 >= to; i -= 8) view.setFloat64(i - 7, view.getFloat64(i - 8, true), true)
    for (; i > to; i--) cells[i] = cells[i - 1]
    cells[to] = cell
  }

  /** Moves the cell at `from` up to `to`, and those between down by one. */
  moveCellUp(from: number, to: number): void {
    const { cells, view } = this
    const cell = cells[from]
    let i = from
    if (view !== undefined) for (; i + 8 <= to; i += 8) view.setFloat64(i, view.getFloat64(i + 1, true), true)
    for (; i < to; i++) cells[i] = cells[i + 1]
    cells[to] = cell
  }

  blank(node: number): void {
    this.cells.set(FIRST_CELLS, node * RUN_CAPACITY)
  }
}
