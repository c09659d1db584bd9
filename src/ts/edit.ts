/** Adding and removing entries at a known place, splitting and merging runs, as in csrc/edit.c. */

import type { SortKey } from '../engine.js'
import { allocating, failure } from '../errors.js'
import { header, MOVE_COUNT, moves, NO_SLOT, RUN_CAPACITY, SLOT_LIMIT } from '../exchange.js'
import { LEFT, NIL, RIGHT } from './avl.js'
import { type Index, PLACE_BITS, PLACE_SCALE, POSITION_MASK } from './run.js'

const THIN = RUN_CAPACITY / 4
const MERGED = (RUN_CAPACITY / 4) * 3
const MAX_NODES = 2 ** 30 / RUN_CAPACITY

function move(index: Index, from: number, to: number): void {
  index.keys.move(from, to)
  const count = header[MOVE_COUNT]++
  moves[2 * count] = from
  moves[2 * count + 1] = to
}

/** Moves the entries of `from`, starting at `position`, to the end of `to`. */
function transfer(index: Index, from: number, position: number, to: number): void {
  const { tree } = index
  const count = tree.lengthOf(from) - position
  if (count === 0) return
  const end = tree.lengthOf(to)
  for (let i = 0; i < count; i++) move(index, index.slotAt(from, position + i), index.slotAt(to, end + i))
  tree.resize(from, -count)
  tree.resize(to, count)
  if (end === 0) index.keys.setSeparator(to, index.slotAt(to, 0))
}

function reserveNode(index: Index): void {
  if (index.tree.count === MAX_NODES) throw failure('ERR_AVL_LIMIT', 'The map cannot hold any more entries')
  allocating(() => index.fit(index.tree.count + 1))
}

/** Splits the full run of `node`, and returns the new place for a key that was to go at `position`. */
function split(index: Index, node: number, position: number): number {
  const { tree } = index
  // A key beyond either end of the index gets a run to itself, so sorted input leaves runs full.
  const appending = position === RUN_CAPACITY && node === tree.last
  const cut = appending || (position === 0 && node === tree.first) ? position : RUN_CAPACITY / 2
  const fresh = tree.linkAfter(node)
  index.blank(fresh)
  transfer(index, node, cut, fresh)
  return appending || position > cut ? fresh * PLACE_SCALE + position - cut : node * PLACE_SCALE + position
}

/** Inserts `key` at `vacancy`, and returns its slot. */
export function insertAt(index: Index, vacancy: number, key: SortKey): number {
  const { tree, keys } = index
  const isFull = tree.lengthOf(vacancy >> PLACE_BITS) === RUN_CAPACITY
  if (isFull) reserveNode(index)
  index.size++ // First, so that an interruption shows.
  const place = isFull ? split(index, vacancy >> PLACE_BITS, vacancy & POSITION_MASK) : vacancy
  const node = place >> PLACE_BITS
  const position = place & POSITION_MASK
  const length = tree.lengthOf(node)
  const base = node * RUN_CAPACITY

  if (length === index.cells.length) index.widen()
  const slot = index.slotAt(node, length)
  keys.put(slot, key)
  index.moveCellDown(base + length, base + position)
  if (position === 0) keys.setSeparator(node, slot)
  tree.resize(node, 1)
  index.appending = node === tree.last && position === length
  return slot
}

/** Unlinks the empty `node`. The highest-numbered run moves into its place, so memory can shrink from the end. */
function discard(index: Index, node: number): void {
  const { tree, cells } = index
  tree.unlink(node)
  const highest = tree.count
  if (highest !== node) {
    cells.copyWithin(node * RUN_CAPACITY, highest * RUN_CAPACITY, (highest + 1) * RUN_CAPACITY)
    for (let i = 0; i < tree.lengthOf(node); i++) move(index, index.slotAt(highest, i), index.slotAt(node, i))
    index.keys.setSeparator(node, index.slotAt(node, 0))
  }
  try {
    index.fit(highest)
  } catch {
    // With no memory for smaller arrays, the larger ones still serve.
  }
}

/** Joins two neighbours if they are short enough. */
function merge(index: Index, left: number, right: number): boolean {
  if (left === NIL || right === NIL) return false
  if (index.tree.lengthOf(left) + index.tree.lengthOf(right) > MERGED) return false
  transfer(index, right, 0, left)
  discard(index, right)
  return true
}

/** Removes `count` entries of one run, starting at `place`. */
export function removeAt(index: Index, place: number, count: number): void {
  const { tree, cells, keys } = index
  const node = place >> PLACE_BITS
  const position = place & POSITION_MASK
  const base = node * RUN_CAPACITY
  let length = tree.lengthOf(node)
  index.size -= count // First, so that an interruption shows.
  for (let next = base + position + count - 1; next >= base + position; next--) {
    move(index, base + cells[next], NO_SLOT)
    index.moveCellUp(next, base + --length)
  }
  tree.resize(node, -count)

  // In an empty index this reads a vacant slot, and so lets go of the last key.
  if (position === 0) keys.setSeparator(node, index.slotAt(node, 0))
  if (length <= THIN && tree.count > 1) {
    if (length === 0) discard(index, node)
    else if (!merge(index, tree.step(node, LEFT), node)) merge(index, node, tree.step(node, RIGHT))
  }
  header[SLOT_LIMIT] = (tree.count + 1) * RUN_CAPACITY
}
