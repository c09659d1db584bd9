import { Cells, PAGE_BITS, PAGE_MASK } from '../cells.js'
import type { Comparator, SortKey } from '../engine.js'
import { RUN_CAPACITY } from '../exchange.js'
import { LEFT, NIL, RIGHT } from './avl.js'
import { type Index, type Keys, PLACE_SCALE, UNCACHED_NODES } from './run.js'

/** Keys that are held by reference. */
abstract class ReferenceKeys implements Keys {
  protected cells = new Cells(true, false)
  protected separators: SortKey[] = [null]

  get(slot: number): SortKey {
    return this.cells.key(slot) as SortKey
  }

  put(slot: number, key: SortKey): void {
    this.cells.occupy(slot, key)
  }

  move(from: number, to: number): void {
    this.cells.move(from, to)
  }

  separator(node: number): SortKey {
    return this.separators[node]
  }

  setSeparator(node: number, slot: number): void {
    this.separators[node] = this.get(slot)
  }

  fit(nodes: number): void {
    this.cells.trim(nodes * RUN_CAPACITY)
    if (this.separators.length > nodes) this.separators.length = nodes
  }

  protected copyTo<T extends ReferenceKeys>(copy: T): T {
    copy.cells = this.cells.copy()
    copy.separators = this.separators.slice()
    return copy
  }

  abstract copy(comparator: Comparator | undefined): Keys
  abstract less(a: SortKey, b: SortKey): boolean
  abstract search(index: Index, key: SortKey): number
}

/** Strings and bigints, which `<` orders. Each step is one comparison, with a test for equality at the end. */
export class OperatorKeys extends ReferenceKeys {
  copy(): Keys {
    return this.copyTo(new OperatorKeys())
  }

  less(a: SortKey, b: SortKey): boolean {
    return (a as string) < (b as string)
  }

  search(index: Index, sortKey: SortKey): number {
    const { tree } = index
    const key = sortKey as string
    const separators = this.separators as string[]
    const { children } = tree
    let best = NIL
    for (let node = tree.root; node !== NIL; ) {
      if (key < separators[node]) {
        node = children[2 * node + LEFT]
      } else {
        best = node
        node = children[2 * node + RIGHT]
      }
    }
    return best === NIL ? ~(tree.first * PLACE_SCALE) : this.searchRun(index, best, key)
  }

  /** `search` within the run of `node`, whose first key is not above `key`. */
  protected searchRun(index: Index, node: number, key: string): number {
    if (index.tree.count > UNCACHED_NODES) this.cells.warmRun(node * RUN_CAPACITY)
    const length = index.tree.lengthOf(node)
    return this.bisect(index, node, key, 0, length, length >> 1)
  }

  /** `searchRun` from position `from`, whose key is not above `key`, up to `to`. It tries position `first` first. */
  protected bisect({ cells }: Index, node: number, key: string, from: number, to: number, first: number): number {
    const base = node * RUN_CAPACITY
    const page = this.cells.pages[base >> PAGE_BITS] as string[]
    const offset = base & PAGE_MASK
    let low = from
    for (let high = to, middle = first; high - low > 1; middle = (low + high) >> 1) {
      if (key < page[offset + cells[base + middle]]) high = middle
      else low = middle
    }
    const place = node * PLACE_SCALE + low
    return key === page[offset + cells[base + low]] ? place : ~(place + 1)
  }
}

/** Keys in a user's order. Nothing is written during a search, so the comparator may read the map, or throw. */
export class ComparedKeys extends ReferenceKeys {
  constructor(private readonly comparator: Comparator) {
    super()
  }

  copy(comparator: Comparator): Keys {
    return this.copyTo(new ComparedKeys(comparator))
  }

  less(a: SortKey, b: SortKey): boolean {
    return this.comparator.compare(a, b) < 0
  }

  search(index: Index, key: SortKey): number {
    this.comparator.lock()
    try {
      return this.searchLocked(index, key)
    } finally {
      this.comparator.unlock()
    }
  }

  private searchLocked({ tree, cells }: Index, key: SortKey): number {
    const { comparator, separators } = this
    const { children } = tree
    let best = NIL
    for (let node = tree.root; node !== NIL; ) {
      const order = comparator.compareLocked(key, separators[node])
      if (order < 0) {
        node = children[2 * node + LEFT]
      } else if (order > 0) {
        best = node
        node = children[2 * node + RIGHT]
      } else {
        return node * PLACE_SCALE
      }
    }
    if (best === NIL) return ~(tree.first * PLACE_SCALE)

    const base = best * RUN_CAPACITY
    const page = this.cells.pages[base >> PAGE_BITS] as SortKey[]
    const offset = base & PAGE_MASK
    if (tree.count > UNCACHED_NODES) this.cells.warmRun(base)
    let low = 1
    for (let high = tree.lengthOf(best); low < high; ) {
      const middle = (low + high) >> 1
      const order = comparator.compareLocked(key, page[offset + cells[base + middle]])
      if (order < 0) high = middle
      else if (order > 0) low = middle + 1
      else return best * PLACE_SCALE + middle
    }
    return ~(best * PLACE_SCALE + low)
  }
}
