/** Reading entries in order, along the runs and the tree's parent links, as in csrc/traverse.c. */
import { PAGE_MASK } from '../cells.js'
import { numbers, REVERSE, RUN_CAPACITY, slots } from '../exchange.js'
import { LEFT, NIL, RIGHT } from './avl.js'
import { NumberKeys } from './number-keys.js'
import { type Index, PLACE_BITS, PLACE_SCALE, POSITION_MASK } from './run.js'

/** The place of the entry with `rank` keys before it. O(1) for the first and the last. */
export function placeAt({ tree, size }: Index, rank: number): number {
  if (rank === 0) return tree.first * PLACE_SCALE
  const beforeLast = size - tree.lengthOf(tree.last)
  return rank >= beforeLast ? tree.last * PLACE_SCALE + rank - beforeLast : tree.select(rank, PLACE_SCALE)
}

/** Reads up to `count` entries to position `at` of the exchange, going away from the gap before place `gap`. */
export function read(index: Index, gap: number, mode: number, count: number, at: number): number {
  const { tree, cells, keys } = index
  const reverse = (mode & REVERSE) !== 0
  const end = at + count
  let out = at
  let node = gap >> PLACE_BITS
  let position = gap & POSITION_MASK
  for (;;) {
    const base = node * RUN_CAPACITY
    const stop = Math.min(end, out + (reverse ? position : tree.lengthOf(node) - position))
    const step = reverse ? -1 : 1
    let i = base + (reverse ? position - 1 : position)
    if (keys instanceof NumberKeys) {
      const page = keys.pageOf(base)
      for (; out < stop; out++, i += step) {
        const slot = base + cells[i]
        slots[out] = slot
        numbers[out] = page[slot & PAGE_MASK]
      }
    } else {
      for (; out < stop; out++, i += step) slots[out] = base + cells[i]
    }
    if (out === end) break
    node = tree.step(node, reverse ? LEFT : RIGHT)
    if (node === NIL) break
    position = reverse ? tree.lengthOf(node) : 0
  }
  return out - at
}
