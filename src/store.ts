import { createNativeEngine } from './backends.js'
import { Cells } from './cells.js'
import type { Comparator, Engine, SortKey, Stats } from './engine.js'
import { failure, tooManyEntries } from './errors.js'
import { header, MOVE_COUNT, numbers, SLOT_LIMIT } from './exchange.js'
import { CheckedComparator } from './keys/comparator.js'
import { ANY, BIGINT, type Kind, kindOf, NONE, NUMBER, Rejection, STRING, wrongKind } from './keys/kind.js'
import { hold, toSortKey } from './keys/sort-key.js'
import { MAX_ENTRIES, MAX_KEY_SIZE } from './limits.js'
import type { Settings } from './options.js'
import { TsEngine } from './ts/engine.js'
import type { Walker } from './walker.js'

// Bits of `guard`: the reasons why a change cannot go straight to the engine.
const NO_ENGINE = 1
/** Some walker has to be pinned first. */
const WATCHED = 2
/** The search runs user code, which may start a walker, so it must be over before pinning. */
const COMPARED = 4
const DESTROYED = 8
/** The engine is changing, or the store has yet to catch up. Seen by a later call, it means an interruption. */
const CHANGING = 16
/** Added for each user function in progress that may not change the map. */
const LOCK = 32

/** Abandoned iterators are let go after this many. */
const MAX_WATCHED = 16

const NO_CELLS = new Cells(false, false)

/** The kind of the key that `derive` last accepted. Read it before any user code runs. */
export let derivedKind: Kind = NONE

/** The state behind an AvlMap or an AvlSet, and the changes to it, one key at a time. */
export class Store {
  size = 0
  /** Counts insertions and removals. Slots and hints hold as long as it does. */
  version = 0
  kind: Kind = NONE
  /** The map's kind if its keys are their own sort keys and it is alive, else NONE. */
  plain: Kind = NONE
  guard = NO_ENGINE
  /** Made for the first key, so an empty map costs little. There is one whenever `size` is not 0. */
  engine = undefined as unknown as Engine
  cells = NO_CELLS
  /** The head of a list of the walkers that stand on a slot. */
  watched: Walker | undefined = undefined

  constructor(
    readonly settings: Settings,
    readonly hasValues: boolean,
  ) {}

  get destroyed(): boolean {
    return (this.guard & DESTROYED) !== 0
  }

  checkAlive(): void {
    if (this.guard & (DESTROYED | CHANGING)) this.recover()
  }

  checkWritable(): void {
    if (this.guard < DESTROYED) return
    this.checkAlive()
    if (this.guard >= LOCK)
      throw failure('ERR_AVL_REENTRANT', 'A compare or sortKey function may not change its own map')
  }

  /**
   * A change can be cut short at any call, by a stack overflow or by `vm`'s timeout. An engine counts a change
   * before anything else and the store after everything else, so if they agree, nothing is half done.
   */
  private recover(): void {
    if (this.destroyed) throw failure('ERR_AVL_DESTROYED', 'The map has been destroyed')
    if (this.engine.stats().size !== this.size) {
      const cause = 'a stack overflow or a terminated script interrupted a change to it'
      throw failure('ERR_AVL_CORRUPT', `The map is corrupt: ${cause}. It can only be cleared or destroyed`)
    }
    this.endChange()
  }

  /** Call just before an engine's insertion or removal. */
  beginChange(): void {
    header[MOVE_COUNT] = 0 // Whatever an interrupted change left there is not this map's.
    this.guard |= CHANGING
  }

  endChange(): void {
    this.guard &= ~CHANGING
  }

  lock(): void {
    this.guard += LOCK
  }

  unlock(): void {
    this.guard -= LOCK
  }

  // ---- Keys ----

  /** The sort key of `key`. If the map could not hold it: an error if `strict`, else `undefined`. */
  sortKeyOf(key: unknown, strict: true): SortKey
  sortKeyOf(key: unknown, strict: boolean): SortKey | undefined
  sortKeyOf(key: unknown, strict: boolean): SortKey | undefined {
    const plain = this.guard & CHANGING ? NONE : this.plain
    if (plain === NUMBER) {
      if (typeof key === 'number' && !Number.isNaN(key)) return key
    } else if (plain === STRING) {
      if (typeof key === 'string' && key.length <= MAX_KEY_SIZE) return key
    } else if (plain === BIGINT) {
      if (typeof key === 'bigint' && BigInt.asIntN(64, key) === key) return key
    } else if (plain === ANY && key !== undefined) {
      return key
    }
    return this.derive(key, strict, this.kind)
  }

  /** `sortKeyOf` in full, for keys of the kind `expected`, or of any kind if that is NONE. */
  derive(key: unknown, strict: boolean, expected: Kind): SortKey | undefined {
    this.checkAlive()
    const { sortKey, compare } = this.settings
    this.lock()
    try {
      if (compare !== undefined) {
        if (key === undefined) throw new Rejection('ERR_AVL_KEY', 'A key may be anything but undefined', key)
        derivedKind = ANY
        return key
      }
      const value = sortKey === undefined ? key : sortKey(key === 0 ? 0 : key)
      const kind = kindOf(value)
      if (kind !== expected && kind !== NONE && expected !== NONE) {
        if (!strict) return undefined
        throw wrongKind(expected, kind, value)
      }
      const derived = toSortKey(value, kind)
      derivedKind = kind
      return this.settings.backend === 'ts' ? hold(derived) : derived
    } catch (thrown) {
      if (!(thrown instanceof Rejection)) throw thrown
      if (strict) throw thrown.toError()
      return undefined
    } finally {
      this.unlock()
    }
  }

  /** The kind of the key that `sortKeyOf` has just accepted. */
  get acceptedKind(): Kind {
    return this.kind === NONE ? derivedKind : this.kind
  }

  /** The key of the entry in `slot`, which was read to position `at` of the exchange. */
  keyAt(slot: number, at: number): unknown {
    return this.cells.hasKeys ? this.cells.key(slot) : numbers[at]
  }

  /** The sort key that the entry in `slot` was stored under, whatever has become of its key since. */
  storedSortKey(slot: number): SortKey {
    return this.plain > NUMBER ? (this.cells.key(slot) as SortKey) : this.engine.keyOf(slot)
  }

  /** The order of this map's keys if it has `compare`. */
  comparator(): Comparator | undefined {
    const compare = this.settings.compare
    return compare === undefined ? undefined : new CheckedComparator(compare, this)
  }

  // ---- Reading ----

  /** The slot of `key`, or a negative number. */
  find(key: unknown): number {
    const sortKey = this.sortKeyOf(key, false)
    return sortKey === undefined || this.size === 0 ? -1 : this.engine.find(sortKey)
  }

  stats(): Stats {
    this.checkAlive()
    return this.kind === NONE ? { size: 0, nodes: 0, height: 0, rotations: 0, nativeBytes: 0 } : this.engine.stats()
  }

  validate(): void {
    let fault = this.stats().size === this.size ? undefined : "the size differs from the engine's"
    if (this.kind !== NONE) fault ??= this.engine.verify()
    if (fault !== undefined) throw failure('ERR_AVL_CORRUPT', `The map is corrupt: ${fault}`)
  }

  // ---- Walkers ----

  /** Has `walker` pinned before the next insertion or removal. */
  watch(walker: Walker): void {
    if (this.watched !== undefined && this.watched.place >= MAX_WATCHED) this.pinWalkers()
    walker.place = (this.watched?.place ?? 0) + 1
    walker.earlier = this.watched
    this.watched = walker
    this.guard |= WATCHED
  }

  /** Lets go of a walker that needs no pinning, if it is the latest, so that the next change may go straight on. */
  unwatch(walker: Walker): void {
    if (this.watched !== walker) return
    this.watched = walker.earlier
    walker.earlier = undefined
    walker.place = 0
    if (this.watched === undefined) this.guard &= ~WATCHED
  }

  pinWalkers(): void {
    while (this.watched !== undefined) {
      this.watched.pin()
      this.unwatch(this.watched)
    }
  }

  // ---- Changing ----

  /** Finds or inserts `key`: the slot of a new entry, whose value is still to be set, or else `~slot`. */
  claim(key: unknown): number {
    this.checkWritable()
    const sortKey = this.sortKeyOf(key, true)
    if (this.guard !== 0 || this.size === MAX_ENTRIES) return this.claimDerived(sortKey, derivedKind, key)
    this.beginChange()
    const slot = this.engine.insert(sortKey)
    if (slot >= 0) this.inserted(slot, key)
    this.endChange()
    return slot
  }

  /** `claim` for a key already derived. `kind` counts only if it is the map's first. */
  claimDerived(sortKey: SortKey, kind: Kind, key: unknown): number {
    if (this.kind === NONE) return this.start(kind, sortKey, key)
    const found = this.engine.find(sortKey)
    return found >= 0 ? ~found : this.insertNear(sortKey, ~found, key)
  }

  /** Inserts a key that the engine has missed since the last change. */
  insertNear(sortKey: SortKey, hint: number, key: unknown): number {
    if (this.size === MAX_ENTRIES) throw tooManyEntries()
    let held = sortKey
    if (this.watched !== undefined) {
      held = hold(sortKey) // Pinning uses the exchange.
      this.pinWalkers()
    }
    this.beginChange()
    const slot = this.engine.insertNear(held, hint)
    this.inserted(slot, key)
    this.endChange()
    return slot
  }

  private inserted(slot: number, key: unknown): void {
    if (header[MOVE_COUNT] !== 0) this.cells.follow()
    this.occupy(slot, key)
  }

  /** Catches up with an engine that has inserted `key`, once the moves before it have been applied. */
  occupy(slot: number, key: unknown): void {
    this.cells.occupy(slot, key === 0 ? 0 : key)
    this.size++
    this.version++
  }

  /** Stores the first key. Only when that has worked is the kind fixed. */
  private start(kind: Kind, sortKey: SortKey, key: unknown): number {
    const engine = this.settings.backend === 'native' ? createNativeEngine(kind) : new TsEngine(kind, this.comparator())
    const cells = new Cells(kind !== NUMBER || this.settings.sortKey !== undefined, this.hasValues)
    const slot = engine.insert(sortKey)
    cells.occupy(slot, key === 0 ? 0 : key)
    this.adopt(kind, engine, cells)
    this.size = 1
    this.version++
    return slot
  }

  private adopt(kind: Kind, engine: Engine, cells: Cells): void {
    this.kind = kind
    this.plain = (kind <= BIGINT || kind === ANY) && this.settings.sortKey === undefined ? kind : NONE
    this.guard = (this.guard & ~NO_ENGINE) | (kind === ANY ? COMPARED : 0)
    this.engine = engine
    this.cells = cells
  }

  /** Returns an empty map to the state before its first key. */
  forgetKind(): void {
    this.engine.destroy()
    this.kind = this.plain = NONE
    this.guard |= NO_ENGINE
    this.cells = NO_CELLS
  }

  delete(key: unknown): boolean {
    this.checkWritable()
    const sortKey = this.sortKeyOf(key, false)
    return sortKey !== undefined && this.deleteDerived(sortKey)
  }

  deleteDerived(sortKey: SortKey): boolean {
    if (this.guard === 0) {
      this.beginChange()
      return this.removed(this.engine.remove(sortKey)) !== 0
    }
    const slot = this.size === 0 ? -1 : this.engine.find(sortKey)
    return slot >= 0 && this.removeFrom(slot, 1) !== 0
  }

  /** Removes at least one and at most `count` entries, starting at `slot`. Says how many. */
  removeFrom(slot: number, count: number): number {
    if (this.watched !== undefined) this.pinWalkers()
    this.beginChange()
    return this.removed(this.engine.removeFrom(slot, count))
  }

  /** Catches up with an engine that has removed `count` entries, and ends the change. */
  removed(count: number): number {
    if (count !== 0) {
      this.cells.follow()
      this.cells.trim(header[SLOT_LIMIT])
      this.size -= count
      this.version++
    }
    this.endChange()
    return count
  }

  clear(): void {
    if (this.guard >= LOCK || this.destroyed) this.checkWritable()
    if (this.kind === NONE) return
    this.pinWalkers()
    this.beginChange()
    this.engine.clear()
    this.cells.clear()
    this.size = 0
    this.version++
    this.endChange()
  }

  destroy(): void {
    if (this.destroyed) return
    this.clear()
    if (this.kind !== NONE) this.forgetKind()
    this.guard |= DESTROYED
  }

  copy(): Store {
    this.checkAlive()
    const copy = new Store(this.settings, this.hasValues)
    if (this.kind !== NONE) copy.adopt(this.kind, this.engine.copy(copy.comparator()), this.cells.copy())
    copy.size = this.size
    return copy
  }
}
