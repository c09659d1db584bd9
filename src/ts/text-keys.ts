import { sink } from '../cells.js'
import type { SortKey } from '../engine.js'
import { NO_SLOT, RUN_CAPACITY } from '../exchange.js'
import { resized } from '../resized.js'
import { OperatorKeys } from './reference-keys.js'
import { type Index, type Keys, PLACE_SCALE, UNCACHED_NODES } from './run.js'

/** As a run's recipe: its hints are out of date. Any other is 2 + twice the units to skip, + 1 if they are wide. */
const STALE = 0
const NOTHING = new Int32Array(0)

/** Four narrow code units of `key`, or two wide ones, as an integer that mostly orders as the keys of a run do. */
function hintOf(key: string, recipe: number): number {
  const bits = 8 << (recipe & 1)
  const most = (1 << bits) - 1
  let hint = 0
  for (let i = (recipe >> 1) - 1, filled = 0; filled < 32; i++, filled += bits) {
    hint = (hint << bits) | (i < key.length ? Math.min(most, key.charCodeAt(i)) : 0)
  }
  return hint ^ (1 << 31)
}

/** Skips what the run's first and last keys share. */
function recipeFor(first: string, last: string): number {
  let skip = 0
  while (skip < first.length && first.charCodeAt(skip) === last.charCodeAt(skip)) skip++
  return 2 + 2 * skip + +(last.charCodeAt(skip) > 0xff)
}

/**
 * Strings. In a large index each comparison waits for memory, so every slot also has a hint, and a search of the
 * hints picks the key to compare first. It is only a guess: a wrong hint costs comparisons, never a wrong answer.
 */
export class TextKeys extends OperatorKeys {
  /** By node. Empty while the index is small. */
  private recipes = NOTHING
  /** By slot. */
  private hints = NOTHING

  private recipeOf(slot: number): number {
    return slot < this.hints.length ? this.recipes[(slot / RUN_CAPACITY) | 0] : STALE
  }

  private spoil(slot: number): void {
    if (slot < this.hints.length) this.recipes[(slot / RUN_CAPACITY) | 0] = STALE
  }

  override put(slot: number, key: SortKey): void {
    super.put(slot, key)
    const recipe = this.recipeOf(slot)
    if (recipe !== STALE) this.hints[slot] = hintOf(key as string, recipe)
  }

  override move(from: number, to: number): void {
    super.move(from, to)
    if (to === NO_SLOT) return
    this.spoil(from)
    this.spoil(to)
  }

  override fit(nodes: number): void {
    super.fit(nodes)
    if (4 * nodes <= this.recipes.length) this.recipes = this.hints = NOTHING
    if (nodes > UNCACHED_NODES && nodes > this.recipes.length) {
      const room = nodes + (nodes >> 1)
      this.recipes = resized(this.recipes, room)
      this.hints = resized(this.hints, room * RUN_CAPACITY)
    }
    this.spoil((nodes - 1) * RUN_CAPACITY) // The newest node may have a discarded one's number.
  }

  override copy(): Keys {
    const copy = this.copyTo(new TextKeys())
    copy.recipes = this.recipes.slice()
    copy.hints = this.hints.slice()
    return copy
  }

  private refresh(index: Index, node: number): void {
    const length = index.tree.lengthOf(node)
    const keyAt = (position: number): string => this.get(index.slotAt(node, position)) as string
    let sum = 0
    for (let i = 0; i < length; i++) sum += keyAt(i).length // Waits for all of the keys at once.
    sink[0] = sum
    const recipe = recipeFor(keyAt(0), keyAt(length - 1))
    for (let i = 0; i < length; i++) this.hints[index.slotAt(node, i)] = hintOf(keyAt(i), recipe)
    this.recipes[node] = recipe
  }

  /** The last position in the run of `node` whose hint is not above that of `key`. */
  private guess(index: Index, node: number, key: string): number {
    if (this.recipes[node] === STALE) this.refresh(index, node)
    const { hints } = this
    const { cells } = index
    const base = node * RUN_CAPACITY
    let sum = cells[base] + cells[base + RUN_CAPACITY / 2]
    for (let i = base + 7; i < base + RUN_CAPACITY; i += 16) sum ^= hints[i]
    sink[0] = sum
    const hint = hintOf(key, this.recipes[node])
    let position = 0
    for (let rest = index.tree.lengthOf(node); rest > 1; ) {
      const half = rest >> 1
      position += half & (0 - +(hints[base + cells[base + position + half]] <= hint))
      rest -= half
    }
    return position
  }

  protected override searchRun(index: Index, node: number, key: string): number {
    const base = node * RUN_CAPACITY
    if (base >= this.hints.length) return super.searchRun(index, node, key)
    this.cells.warmRun(base)
    const guess = this.guess(index, node, key)
    const guessed = this.get(index.slotAt(node, guess)) as string
    if (key === guessed) return node * PLACE_SCALE + guess
    // A wrong guess is most often off by one.
    if (key < guessed) return this.bisect(index, node, key, 0, guess, guess - 1)
    return this.bisect(index, node, key, guess, index.tree.lengthOf(node), guess + 1)
  }
}
