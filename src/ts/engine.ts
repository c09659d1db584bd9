import type { Comparator, Engine, SortKey, Stats } from '../engine.js'
import { allocating } from '../errors.js'
import { INCLUSIVE, REVERSE } from '../exchange.js'
import { BIGINT, type Kind, sortsAsNumber } from '../keys/kind.js'
import { insertAt, removeAt } from './edit.js'
import { verify } from './inspect.js'
import { NumberKeys } from './number-keys.js'
import { ComparedKeys, OperatorKeys } from './reference-keys.js'
import { Index, type Keys, PLACE_BITS, POSITION_MASK } from './run.js'
import { TextKeys } from './text-keys.js'
import { placeAt, read } from './traverse.js'

function keysFor(kind: Kind, comparator: Comparator | undefined): Keys {
  if (comparator !== undefined) return new ComparedKeys(comparator)
  if (sortsAsNumber(kind)) return new NumberKeys()
  return kind === BIGINT ? new OperatorKeys() : new TextKeys()
}

/** The C core's tree in TypeScript: the fallback, and the engine of every map with `compare`. */
export class TsEngine implements Engine {
  private index: Index

  constructor(
    private readonly kind: Kind,
    private readonly comparator: Comparator | undefined,
    index = new Index(keysFor(kind, comparator)),
  ) {
    this.index = index
  }

  find(key: SortKey): number {
    const place = this.index.search(key)
    if (place < 0) return place
    this.index.lastFound = place
    return this.index.slotAt(place >> PLACE_BITS, place & POSITION_MASK)
  }

  insert(key: SortKey): number {
    const found = this.find(key)
    return found < 0 ? insertAt(this.index, ~found, key) : ~found
  }

  insertNear(key: SortKey, hint: number): number {
    return insertAt(this.index, hint, key)
  }

  remove(key: SortKey): number {
    const place = this.index.search(key)
    if (place < 0) return 0
    removeAt(this.index, place, 1)
    return 1
  }

  removeFrom(slot: number, count: number): number {
    const place = this.index.placeOf(slot)
    const removed = Math.min(count, this.index.tree.lengthOf(place >> PLACE_BITS) - (place & POSITION_MASK))
    removeAt(this.index, place, removed)
    return removed
  }

  /** The gap before `key`, or with `after` the one after it. */
  private gapAt(key: SortKey, after: boolean): number {
    const place = this.index.search(key)
    return place < 0 ? ~place : after ? place + 1 : place
  }

  rank(key: SortKey, mode: number): number {
    const gap = this.gapAt(key, (mode & INCLUSIVE) !== 0)
    return this.index.tree.rank(gap >> PLACE_BITS) + (gap & POSITION_MASK)
  }

  readFrom(key: SortKey, mode: number, count: number, at: number): number {
    const after = ((mode & INCLUSIVE) !== 0) === ((mode & REVERSE) !== 0)
    return read(this.index, this.gapAt(key, after), mode, count, at)
  }

  readAt(rank: number, mode: number, count: number, at: number): number {
    return read(this.index, placeAt(this.index, rank) + (mode & REVERSE ? 1 : 0), mode, count, at)
  }

  readAfter(slot: number, mode: number, count: number, at: number): number {
    return read(this.index, this.index.placeOf(slot) + (mode & REVERSE ? 0 : 1), mode, count, at)
  }

  keyOf(slot: number): SortKey {
    return this.index.keys.get(slot)
  }

  copy(comparator: Comparator | undefined): TsEngine {
    const { keys, tree, cells, size } = this.index
    const index = new Index(allocating(() => keys.copy(comparator)))
    index.tree = tree.copy()
    index.adoptCells(allocating(() => cells.slice()))
    index.size = size
    return new TsEngine(this.kind, comparator, index)
  }

  clear(): void {
    this.index = new Index(keysFor(this.kind, this.comparator))
  }

  destroy(): void {
    this.clear()
  }

  stats(): Stats {
    const { tree, size } = this.index
    const nodes = size === 0 ? 0 : tree.count
    const height = size === 0 ? 0 : tree.heightOf(tree.root)
    return { size, nodes, height, rotations: tree.rotations, nativeBytes: 0 }
  }

  verify(): string | undefined {
    return verify(this.index)
  }
}
