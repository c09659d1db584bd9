import { type Kind, NUMBER, type SortKey, sortsAs } from '../../keys/kind.js'
import { MAX_ENTRIES } from '../../keys/limits.js'
import { type Comparator, compareSortKeys, isLess } from '../../keys/order.js'
import type { Batch } from '../batch.js'
import {
  ABSENT,
  CHANGING,
  DESTROYED,
  type Engine,
  type Health,
  type IfPresent,
  KEEP,
  type Layout,
  REPLACE,
  SOUND,
  type Stats,
  tooManyEntries,
} from '../engine.js'
import { BACKWARD, type Direction, FORWARD, type Place, sortKeyAt, stand } from '../place.js'
import { link, rank, resize } from './avl.js'
import { makeRoom, removeFrom } from './edit.js'
import { verify } from './inspect.js'
import { FIRST_ROOM, Run } from './run.js'
import { type Searchable, search, select } from './search.js'

/** All of a run is at hand. */
function standIn(place: Place, run: Run, index: number): true {
  return stand(place, run, index, run.start, run.end)
}

/** Goes to the first entry beyond `run`, if there is one. */
function cross(place: Place, run: Run, direction: Direction): boolean {
  const beyond = direction === FORWARD ? run.next : run.previous
  return beyond !== undefined && standIn(place, beyond, direction === FORWARD ? beyond.start : beyond.end - 1)
}

/** An AVL tree of plain runs: the engine of small maps, of every map with `compare`, and the fallback. */
export class TsEngine implements Engine, Searchable {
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
    { kind, hasKeys, hasValues, projection }: Layout,
    readonly comparator?: Comparator | undefined,
  ) {
    this.sortsAs = sortsAs(kind)
    this.root =
      this.first =
      this.last =
      this.hit =
        new Run(this.sortsAs === NUMBER, hasKeys, hasValues, FIRST_ROOM, projection)
  }

  recover(): void {
    // This engine is CHANGING only while something really is half done, so it cannot recover.
  }

  private compare(a: SortKey, b: SortKey): number {
    return this.comparator === undefined ? compareSortKeys(a, b) : this.comparator.compare(a, b)
  }

  // ---- Reading ----

  get(sortKey: SortKey): unknown {
    const index = search(this, sortKey)
    return index < 0 ? undefined : (this.hit.values as unknown[])[index]
  }

  has(sortKey: SortKey): boolean {
    return search(this, sortKey) >= 0
  }

  lookUpMany(batch: Batch, wantsValues: boolean, results: unknown[], at: number): void {
    for (let i = 0; i < batch.length; i++) {
      results[at + i] = wantsValues ? this.get(batch.sortKeyAt(i)) : this.has(batch.sortKeyAt(i))
    }
  }

  rank(sortKey: SortKey, inclusive: boolean): number {
    const index = search(this, sortKey)
    return rank(this.hit) + (index < 0 ? ~index : index + +inclusive) - this.hit.start
  }

  rankOf({ stretch, index }: Place): number {
    return rank(stretch as Run) + index - (stretch as Run).start
  }

  /** If it misses, the place has the run and `~gap`. */
  locate(place: Place, sortKey: SortKey): boolean {
    const index = search(this, sortKey)
    if (index >= 0) return standIn(place, this.hit, index)
    place.stretch = this.hit
    place.index = index
    return false
  }

  seek(place: Place, sortKey: SortKey, direction: Direction, inclusive: boolean): boolean {
    const found = search(this, sortKey)
    // `direction >> 1` is 0 forwards and -1 backwards.
    const index = found < 0 ? ~found + (direction >> 1) : inclusive ? found : found + direction
    const run = this.hit
    return index >= run.start && index < run.end ? standIn(place, run, index) : cross(place, run, direction)
  }

  seekRank(place: Place, rank: number): boolean {
    const index = select(this, rank)
    return standIn(place, this.hit, index)
  }

  onward(place: Place, direction: Direction): boolean {
    return cross(place, place.stretch as Run, direction)
  }

  // ---- Inserting ----

  private isLess(a: SortKey, b: SortKey): boolean {
    return this.comparator === undefined ? isLess(a, b) : this.comparator.compare(a, b) < 0
  }

  /** If the last key went in at the back and this one lies past it, inserts it there and says so. */
  private append(sortKey: SortKey, key: unknown, value: unknown): boolean {
    if (this.growing !== FORWARD) return false
    if (this.size === 0 || !this.isLess(this.last.sortKeyAt(this.last.end - 1), sortKey)) {
      this.growing = 0
      return false
    }
    this.push(sortKey, key, value)
    return true
  }

  /** Inserts an entry that is known to belong after all the others. */
  push(sortKey: SortKey, key: unknown, value: unknown): void {
    const run = this.last
    const { start, end } = run
    if (end === run.room || end === start) {
      this.hit = run
      this.insert(end, sortKey, key, value)
    } else {
      run.setEntry(end, sortKey, key, value)
      run.end = end + 1
      this.size++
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
    const { health } = this // It may be part of a longer change.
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
    this.health = health
    return index
  }

  put(sortKey: SortKey, key: unknown, value: unknown, ifPresent: IfPresent): unknown {
    // Sorted input takes one comparison a key, which is 2.2 to 2.5 times as fast.
    if (this.growing !== 0 && (this.append(sortKey, key, value) || this.prepend(sortKey, key, value))) return ABSENT
    const index = search(this, sortKey)
    if (index < 0) {
      this.insert(~index, sortKey, key, value)
      return ABSENT
    }
    const { values } = this.hit
    if (values === undefined) return undefined
    const old = values[index]
    if (ifPresent === REPLACE) values[index] = value
    return old
  }

  putMany(batch: Batch): void {
    if (this.size + batch.length > MAX_ENTRIES) this.checkRoom(batch)
    const hasKeys = this.root.keys !== undefined
    const hasValues = this.root.values !== undefined
    for (let i = 0; i < batch.length; i++) {
      this.put(
        batch.sortKeyAt(i),
        hasKeys ? batch.keys[i] : undefined,
        hasValues ? batch.values[i] : undefined,
        REPLACE,
      )
    }
  }

  private checkRoom(batch: Batch): void {
    const absent = new TsEngine({ kind: this.sortsAs, hasKeys: false, hasValues: false }, this.comparator)
    for (let i = 0; i < batch.length; i++) {
      if (!this.has(batch.sortKeyAt(i))) absent.put(batch.sortKeyAt(i), undefined, undefined, KEEP)
      if (this.size + absent.size > MAX_ENTRIES) throw tooManyEntries()
    }
  }

  insertAt(place: Place, sortKey: SortKey, key: unknown, value: unknown): void {
    this.hit = place.stretch as Run
    const index = this.insert(~place.index, sortKey, key, value)
    standIn(place, this.hit, index)
  }

  // ---- Changing ----

  setValueAt({ stretch, index }: Place, value: unknown): void {
    ;((stretch as Run).values as unknown[])[index] = value
  }

  /** If so `setKeyAt` leaves the entry where it is, which is 1.35 times as fast for an allocator of 1,000. */
  private keepsNeighbours(run: Run, index: number, sortKey: SortKey): boolean {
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
  private rankAmongOthers(place: Place, own: number, sortKey: SortKey): number {
    if (this.comparator === undefined || this.keepsNeighbours(place.stretch as Run, place.index, sortKeyAt(place))) {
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

  setKeyAt(place: Place, sortKey: SortKey, key: unknown): boolean {
    const run = place.stretch as Run
    const { index } = place
    if (this.keepsNeighbours(run, index, sortKey)) {
      this.health = CHANGING
      run.setKey(index, sortKey, key)
      run.refreshLow()
      standIn(place, run, index)
      this.health = SOUND
      return true
    }
    const before = this.rankAmongOthers(place, this.rankOf(place), sortKey)
    if (before < 0) return false
    const value = run.values?.[index]
    this.health = CHANGING
    removeFrom(this, run, index, 1)
    this.size--
    this.hit = this.first
    const gap = before === 0 ? this.first.start : select(this, before - 1) + 1
    const inserted = this.insert(gap, sortKey, key, value)
    standIn(place, this.hit, inserted)
    this.health = SOUND
    return true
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

  removeAt(place: Place): void {
    this.removeFrom(place.stretch as Run, place.index, 1)
  }

  removeRanks(rank: number, count: number): void {
    for (let left = count; left > 0; ) {
      const index = select(this, rank)
      const taken = Math.min(left, this.hit.end - index)
      this.removeFrom(this.hit, index, taken)
      left -= taken
    }
  }

  pop(direction: Direction, far?: SortKey, isPast?: boolean): unknown {
    const run = direction === FORWARD ? this.first : this.last
    const index = direction === FORWARD ? run.start : run.end - 1
    if (far !== undefined) {
      const sortKey = run.sortKeyAt(index)
      const isBelow = isPast === true ? !this.isLess(far, sortKey) : this.isLess(sortKey, far)
      if (isBelow !== (direction === FORWARD)) return undefined
    }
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
