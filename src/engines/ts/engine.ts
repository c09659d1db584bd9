import { type Kind, NUMBER, type SortKey, sortsAs } from '../../keys/kind.js'
import { MAX_ENTRIES } from '../../keys/limits.js'
import { type Comparator, compareSortKeys, isLess } from '../../keys/order.js'
import type { Batch } from '../batch.js'
import {
  ABSENT,
  BACKWARD,
  CHANGING,
  DESTROYED,
  type Direction,
  FORWARD,
  type Health,
  type Layout,
  type Part,
  type Rows,
  SOUND,
  type Stats,
  startOf,
  tooManyEntries,
} from '../engine.js'
import { link, rank, resize } from './avl.js'
import { copyRows, gather, topUp } from './bulk.js'
import { makeRoom, removeFrom } from './edit.js'
import { verify } from './inspect.js'
import { RunPlace } from './place.js'
import { FIRST_ROOM, Run } from './run.js'
import { type Searchable, search, select } from './search.js'

/** An AVL tree of plain runs: the engine of small maps, of every map with `compare`, and the fallback. */
export class TsEngine implements Part, Searchable {
  health: Health = SOUND
  size = 0
  readonly sortsAs: Kind
  root: Run
  first: Run
  last: Run
  hit: Run
  /** The direction in which the last insertion went past an end, or 0. The next one tries there first. */
  private growing = 0
  nodes = 1
  rotations = 0

  constructor(
    { kind, hasKeys, hasValues }: Layout,
    readonly comparator?: Comparator | undefined,
  ) {
    this.sortsAs = sortsAs(kind)
    this.root = this.first = this.last = this.hit = new Run(this.sortsAs === NUMBER, hasKeys, hasValues, FIRST_ROOM)
  }

  recover(): void {
    // It is CHANGING only while something is half done.
  }

  private compare(a: SortKey, b: SortKey): number {
    return this.comparator === undefined ? compareSortKeys(a, b) : this.comparator.compare(a, b)
  }

  /** The sort key at the end that lies in `direction`. There is one. */
  outermost(direction: Direction): SortKey {
    return direction === FORWARD ? this.last.sortKeyAt(this.last.end - 1) : (this.first.low as SortKey)
  }

  // ---- Reading ----

  get(sortKey: SortKey): unknown {
    const index = search(this, sortKey)
    return index < 0 ? undefined : (this.hit.values as unknown[])[index]
  }

  has(sortKey: SortKey): boolean {
    return search(this, sortKey) >= 0
  }

  lookUpMany(batch: Batch, results: unknown[], at: number): void {
    const hasValues = this.root.values !== undefined
    for (let i = 0; i < batch.length; i++) {
      results[at + i] = hasValues ? this.get(batch.sortKeyAt(i)) : this.has(batch.sortKeyAt(i))
    }
  }

  rank(sortKey: SortKey, inclusive: boolean): number {
    const index = search(this, sortKey)
    return rank(this.hit) + (index < 0 ? ~index : index + +inclusive) - this.hit.start
  }

  at(rank: number): unknown {
    const index = select(this, rank)
    return this.hit.entryAt(index)
  }

  /** The search for what `nearest` gives. Returns -1 if there is none. */
  private searchNearest(sortKey: SortKey, direction: Direction, inclusive: boolean): number {
    const found = search(this, sortKey)
    const index = found < 0 ? ~found + (direction >> 1) : inclusive ? found : found + direction
    return index >= this.hit.start && index < this.hit.end ? index : this.cross(this.hit, direction)
  }

  /** The search for the first entry beyond `run`. Returns -1 if there is none. */
  private cross(run: Run, direction: Direction): number {
    const beyond = direction === FORWARD ? run.next : run.previous
    if (beyond === undefined) return -1
    this.hit = beyond
    return direction === FORWARD ? beyond.start : beyond.end - 1
  }

  nearest(sortKey: SortKey, direction: Direction, inclusive: boolean): unknown {
    const index = this.searchNearest(sortKey, direction, inclusive)
    return index < 0 ? undefined : this.hit.entryAt(index)
  }

  /** The place that a search has just found. */
  private placeAt(index: number): RunPlace {
    const place = new RunPlace(this.hit, index)
    place.arrive(this.hit, index)
    return place
  }

  locate(sortKey: SortKey): RunPlace {
    const index = search(this, sortKey)
    return index >= 0 ? this.placeAt(index) : new RunPlace(this.hit, index)
  }

  seek(sortKey: SortKey, direction: Direction, inclusive: boolean): RunPlace | undefined {
    const index = this.searchNearest(sortKey, direction, inclusive)
    return index < 0 ? undefined : this.placeAt(index)
  }

  seekRank(rank: number): RunPlace {
    return this.placeAt(select(this, rank))
  }

  /** Every neighbour is at hand. */
  onward(): undefined {
    return undefined
  }

  copyRows(from: SortKey | undefined, direction: Direction, inclusive: boolean, rows: Rows, at: number): number {
    const place = from === undefined ? startOf(this, direction, 0) : this.seek(from, direction, inclusive)
    return place === undefined ? at : copyRows(place, direction, rows, at)
  }

  gather(rank: number, count: number): Batch {
    const index = select(this, rank)
    return gather(this.hit, index, count)
  }

  // ---- Inserting ----

  private isLess(a: SortKey, b: SortKey): boolean {
    return this.comparator === undefined ? isLess(a, b) : this.comparator.compare(a, b) < 0
  }

  /** If the last key went in at the back and this one lies past it, inserts it there and says so. */
  private append(sortKey: SortKey, key: unknown, value: unknown): boolean {
    if (this.growing !== FORWARD) return false
    if (this.size === 0 || !this.isLess(this.outermost(FORWARD), sortKey)) {
      this.growing = 0
      return false
    }
    this.push(sortKey, key, value)
    return true
  }

  /** Inserts an entry that is known to belong after all the others. */
  private push(sortKey: SortKey, key: unknown, value: unknown): void {
    const run = this.last
    const { start, end } = run
    if (end === run.room || end === start) {
      this.hit = run
      this.insert(end, sortKey, key, value)
    } else {
      run.setKey(end, sortKey, key)
      if (run.values !== undefined) run.values[end] = value
      run.end = end + 1
      this.size++
    }
  }

  /** `push` for each entry of a batch that ascends. */
  pushMany(batch: Batch): void {
    const { keys, values } = this.root
    for (let done = 0; done < batch.length; ) {
      this.push(batch.sortKeyAt(done), keys && batch.keys[done], values && batch.values[done])
      const count = topUp(this.last, batch, done + 1)
      this.size += count
      done += count + 1
    }
  }

  private prepend(sortKey: SortKey, key: unknown, value: unknown): boolean {
    if (this.growing !== BACKWARD) return false
    this.growing = 0
    if (this.size === 0 || !this.isLess(sortKey, this.first.low as SortKey)) return false
    this.hit = this.first
    this.insert(this.first.start, sortKey, key, value)
    return true
  }

  /** Inserts at `gap` in the run `hit`, and leaves the entry as a search would find it. */
  private insert(gap: number, sortKey: SortKey, key: unknown, value: unknown): number {
    this.health = CHANGING
    const { start, end, room } = this.hit
    // At a run's end, shifting every entry by one would have to be done again for the next key.
    const isCramped = gap === room || (gap === 0 && end !== 0) || end - start === room
    const at = isCramped ? makeRoom(this, gap) : gap
    const run = this.hit
    const index = run.insert(at, sortKey, key, value)
    resize(this, run, 1)
    if (index === run.end - 1 && run === this.last) this.growing = FORWARD
    else if (index === run.start && run === this.first) this.growing = BACKWARD
    this.size++
    this.health = SOUND
    return index
  }

  put(sortKey: SortKey, key: unknown, value: unknown, overwrite: boolean): unknown {
    // Sorted input takes one comparison a key.
    if (this.growing !== 0 && (this.append(sortKey, key, value) || this.prepend(sortKey, key, value))) return ABSENT
    const index = search(this, sortKey)
    if (index < 0) {
      this.insert(~index, sortKey, key, value)
      return ABSENT
    }
    const { values } = this.hit
    if (values === undefined) return undefined
    const old = values[index]
    if (overwrite) values[index] = value
    return old
  }

  putMany(batch: Batch): void {
    if (this.size + batch.length > MAX_ENTRIES) this.checkRoom(batch)
    const hasKeys = this.root.keys !== undefined
    const hasValues = this.root.values !== undefined
    for (let i = 0; i < batch.length; i++) {
      this.put(batch.sortKeyAt(i), hasKeys ? batch.keys[i] : undefined, hasValues ? batch.values[i] : undefined, true)
    }
  }

  private checkRoom(batch: Batch): void {
    const absent = new TsEngine({ kind: this.sortsAs, hasKeys: false, hasValues: false }, this.comparator)
    for (let i = 0; i < batch.length; i++) {
      if (!this.has(batch.sortKeyAt(i))) absent.put(batch.sortKeyAt(i), undefined, undefined, false)
      if (this.size + absent.size > MAX_ENTRIES) throw tooManyEntries()
    }
  }

  insertAt(place: RunPlace, sortKey: SortKey, key: unknown, value: unknown): RunPlace {
    this.hit = place.run
    return this.placeAt(this.insert(~place.index, sortKey, key, value))
  }

  // ---- Changing ----

  setValueAt({ run, index }: RunPlace, value: unknown): void {
    ;(run.values as unknown[])[index] = value
  }

  private keepsNeighbours({ run, index }: RunPlace, sortKey: SortKey): boolean {
    const { previous, next } = run
    const below = index > run.start ? run.sortKeyAt(index - 1) : previous?.sortKeyAt(previous.end - 1)
    const above = index < run.end - 1 ? run.sortKeyAt(index + 1) : next?.low
    if (below !== undefined && this.compare(sortKey, below) <= 0) return false
    return above === undefined || this.compare(sortKey, above) < 0
  }

  /**
   * How many entries other than the one at rank `own` come before `sortKey`, or -1 if one of them equals it. With
   * `compare` that entry's key may have been changed in place, and could then mislead a search.
   */
  private rankAmongOthers(place: RunPlace, own: number, sortKey: SortKey): number {
    if (sortKey !== place.sortKey()) {
      const found = search(this, sortKey)
      const before = found < 0 ? rank(this.hit) + ~found - this.hit.start : -1
      return before > own ? before - 1 : before
    }
    let low = 0
    for (let high = this.size - 1; low < high; ) {
      const middle = (low + high) >> 1
      const index = select(this, middle < own ? middle : middle + 1)
      const order = this.compare(sortKey, this.hit.sortKeyAt(index))
      if (order === 0) return -1
      if (order < 0) high = middle
      else low = middle + 1
    }
    return low
  }

  setKeyAt(place: RunPlace, sortKey: SortKey, key: unknown): RunPlace | undefined {
    const { run, index } = place
    if (this.keepsNeighbours(place, sortKey)) {
      this.health = CHANGING
      run.setKey(index, sortKey, key)
      run.refreshLow()
      this.health = SOUND
      place.arrive(run, index)
      return place
    }
    const before = this.rankAmongOthers(place, rank(run) + index - run.start, sortKey)
    if (before < 0) return undefined
    const value = run.values?.[index]
    this.health = CHANGING // Until `insert` has finished.
    removeFrom(this, run, index, 1)
    this.size--
    this.hit = this.first
    const gap = before === 0 ? this.first.start : select(this, before - 1) + 1
    return this.placeAt(this.insert(gap, sortKey, key, value))
  }

  // ---- Removing ----

  private removeFrom(run: Run, index: number, count: number): void {
    this.health = CHANGING
    removeFrom(this, run, index, count)
    this.size -= count
    this.health = SOUND
  }

  remove(sortKey: SortKey): boolean {
    const index = search(this, sortKey)
    if (index >= 0) this.removeFrom(this.hit, index, 1)
    return index >= 0
  }

  removeMany(batch: Batch): void {
    for (let i = 0; i < batch.length; i++) this.remove(batch.sortKeyAt(i))
  }

  removeAt(place: RunPlace): void {
    this.removeFrom(place.run, place.index, 1)
  }

  removeRanks(rank: number, count: number): void {
    for (let left = count; left > 0; ) {
      const index = select(this, rank)
      const taken = Math.min(left, this.hit.end - index)
      this.removeFrom(this.hit, index, taken)
      left -= taken
    }
  }

  pop(direction: Direction): unknown {
    const run = direction === FORWARD ? this.first : this.last
    const index = direction === FORWARD ? run.start : run.end - 1
    const entry = run.entryAt(index)
    this.removeFrom(run, index, 1)
    return entry
  }

  // ---- The whole ----

  private plant(root: Run): void {
    this.root = this.first = this.last = this.hit = root
    this.nodes = 1
  }

  copy(comparator: Comparator | undefined): TsEngine {
    const copy = new TsEngine({ kind: this.sortsAs, hasKeys: false, hasValues: false }, comparator)
    for (let run: Run | undefined = this.first; run !== undefined; run = run.next) {
      const twin = run.sibling(run.room, run.start)
      if (run === this.first) copy.plant(twin)
      else link(copy, copy.last, twin, undefined)
      run.copyTo(twin, run.start, run.start, run.length)
      twin.end = run.end
      twin.low = run.low
    }
    copy.size = this.size
    copy.rotations = this.rotations
    return copy
  }

  clear(): void {
    const root = this.first.sibling(FIRST_ROOM, 0)
    let run: Run | undefined = this.first
    this.health = CHANGING
    this.plant(root)
    this.size = this.rotations = 0
    this.health = SOUND
    while (run !== undefined) {
      const next: Run | undefined = run.next
      run.retire()
      run = next
    }
  }

  destroy(): void {
    this.clear()
    this.health = DESTROYED
  }

  stats(): Stats {
    const { size, nodes, root, rotations } = this
    return { size, nodes: size && nodes, height: size && root.height, rotations, nativeBytes: 0 }
  }

  verify(): string | undefined {
    return verify(this, this.size, (a, b) => this.compare(a, b))
  }
}
