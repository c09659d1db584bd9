/**
 * What a map was, for as long as a snapshot can ask.
 *
 * Before a key changes, its state goes in an undo log, as in a database. Two budgets keep time linear, and memory to about one copy of the map:
 *
 * - Once the states have cost as much as a copy, the history is **sealed**: it gets that copy to read from, and the map
 *   forgets it.
 * - Once the reads of its newest snapshot have passed changed keys that cost as much again, the copy is **rolled back** to
 *   that snapshot's time. It then reads as a plain map does.
 */
import { ABSENT, CHANGING, DESTROYED, type Engine, type Health, type Layout } from '../engines/engine.js'
import { type Place, sortKeyAt, storedAt, valueAt } from '../engines/place.js'
import { hasCode } from '../errors.js'
import type { SortKey } from '../keys/kind.js'
import type { Comparator } from '../keys/order.js'
import { type Epoch, Epochs, type Pin } from './epochs.js'
import { STATE_BITS, UndoLog } from './undo-log.js'

// Costs, in entries copied.
/** Of recording a state, passing it, or rolling it back. */
const STATE_COST = 8
/** What a copy costs beyond its entries. */
const COPY_COST = 256

/** What snapshots read: an engine, less what the undo log undoes. Until the history is sealed, the engine is the map's own. */
export interface Past {
  engine: Engine | undefined
  undo: UndoLog | undefined
}

/** What a history needs of its map. */
export interface Owner {
  readonly engine: Engine
  readonly locks: number
  history: History | undefined
  /** What its sealed histories hold. Each lives only as long as both its snapshots and the map do; a WeakRef would keep it until the event loop turned. */
  sealed: WeakMap<History, Past> | undefined
  outdateWalks(): void
  layout(): Layout
  readonly comparator: Comparator | undefined
  compare(a: SortKey, b: SortKey): number
}

/** Says whether `action` found the memory. A history that does not can carry on without. */
function ifMemoryAllows(action: () => void): boolean {
  try {
    action()
    return true
  } catch (error) {
    if (hasCode(error, 'ERR_AVL_NO_MEMORY')) return false
    throw error
  }
}

export class History {
  /** How many writes it has been told of. */
  now = 0
  readonly epochs = new Epochs()
  /** Whether its snapshots stay readable once the map is destroyed, as those that save a priority map do. */
  outlivesMap = false
  // Its Past is in one of three places: `unsealed` until it is sealed, and then the map's `sealed`, so that it goes with the map;
  // or `kept`, if it outlives the map.
  private unsealed: Past | undefined = { engine: undefined, undo: undefined }
  private kept: Past | undefined = undefined
  /** How many states there were when a copy last failed for memory. The budget counts from there. */
  private statesAtFailure = 0

  constructor(readonly map: Owner) {}

  /** `undefined` once the history has ended. */
  private get past(): Past | undefined {
    return this.unsealed ?? this.kept ?? this.map.sealed?.get(this)
  }

  get engine(): Engine {
    return this.past?.engine ?? this.map.engine
  }

  /** What a snapshot taken at `time` must take into account, if anything. */
  undoSince(time: number): UndoLog | undefined {
    return time === this.now ? undefined : this.past?.undo
  }

  statesSince(time: number): number {
    const undo = this.undoSince(time)
    return undo === undefined ? 0 : undo.size - undo.endedBefore(time)
  }

  get isSealed(): boolean {
    return this.unsealed === undefined
  }

  get health(): Health {
    const { past, map } = this
    if (past === undefined || (map.engine.health === DESTROYED && past !== this.kept)) return DESTROYED
    return past.undo?.chains.health || (past.engine ?? map.engine).health
  }

  private costsACopy(states: number): boolean {
    const { engine } = this.map
    const cost = STATE_COST * states
    return cost > COPY_COST + engine.size && cost > engine.stats().nativeBytes / 2 ** STATE_BITS
  }

  // ---- Writes ----

  /** Has the map forget it if it has no open snapshot, or if an interruption has left its undo log half changed. */
  leaveIfUseless(): void {
    if (this.epochs.newestOpen() === undefined) this.end()
    else if (this.unsealed?.undo?.chains.health === CHANGING) this.map.history = undefined
  }

  /** Keeps within the budget, given that `count` keys are about to change. */
  sweepOrSeal(count: number): void {
    const past = this.unsealed as Past
    if (past.undo?.isDueForSweep) this.sweep(past, past.undo)
    const states = (past.undo?.weight ?? 0) + count
    if (this.costsACopy(states - this.statesAtFailure) && !ifMemoryAllows(() => this.sealWithCopy()))
      this.statesAtFailure = states
  }

  /** A state is recorded only if an open snapshot needs it, so there is nothing to drop until one has closed. */
  private sweep(past: Past, undo: UndoLog): void {
    const { epochs } = this
    if (undo.isWorthSweeping(epochs.openTimes()[0]) && epochs.forgetClosed()) this.keepOnly(past, this.now)
    else undo.skipSweep()
  }

  /** Drops the states that no open snapshot reads, and those from time `end` on. */
  private keepOnly(past: Past, end: number): void {
    const undo = past.undo as UndoLog
    this.map.outdateWalks()
    past.undo = undo.sweep(this.epochs.openTimes(), end)
    undo.retire()
  }

  /** Keeps the state of a key that is about to change. `place` is on its entry, if it has one. */
  addState(sortKey: SortKey, place: Place | undefined): void {
    const past = this.unsealed as Past
    const { time } = this.epochs.newestOpen() as Epoch
    this.epochs.advance()
    past.undo ??= new UndoLog(this.map.layout(), this.map.comparator)
    // With `compare`, the caller may go on to change an object that it only searched with.
    if (place !== undefined) past.undo.add(time, this.now, sortKeyAt(place), storedAt(place), valueAt(place))
    else past.undo.add(time, this.now, sortKey, undefined, ABSENT)
    this.now++
    this.map.outdateWalks() // A snapshot's walk may stand on this entry, so even a new value outdates it.
  }

  // ---- Reads ----

  /** Call before a read that has found no place yet. Inside a user's function a caller may hold one, so there it does nothing. */
  rollBackIfPaidFor(epoch: Epoch): void {
    const undo = epoch.passed === 0 || this.map.locks !== 0 ? undefined : this.undoSince(epoch.time)
    if (undo === undefined || epoch !== this.epochs.newestOpen()) return
    const beyondRollback = epoch.passed - this.statesSince(epoch.time)
    if (this.isSealed ? beyondRollback <= 0 : !this.costsACopy(beyondRollback)) return
    epoch.passed = 0
    ifMemoryAllows(() => this.rollBack(undo, epoch.time))
  }

  /** If it fails halfway, the undo log still covers every key that it has touched. */
  private rollBack(undo: UndoLog, time: number): void {
    if (!this.isSealed) this.sealWithCopy()
    try {
      this.map.outdateWalks()
      undo.restore(this.engine, time)
    } finally {
      this.map.outdateWalks() // `compare` may have started a walk.
    }
    this.keepOnly(this.past as Past, time)
    this.now = time
  }

  // ---- The end ----

  private sealWithCopy(): void {
    this.seal(this.map.engine.copy(this.map.comparator))
  }

  /** Takes over `engine`, which has the map's present entries. */
  seal(engine: Engine): void {
    const { map } = this
    map.outdateWalks()
    map.sealed ??= new WeakMap()
    const past = { engine, undo: this.unsealed?.undo }
    if (this.outlivesMap) this.kept = past
    else map.sealed.set(this, past)
    map.history = this.unsealed = undefined
    this.epochs.stopWatching()
  }

  release(pin: Pin): void {
    this.epochs.release(pin)
    if (this.epochs.newestOpen() === undefined) this.end()
  }

  end(): void {
    const { map, past } = this
    if (map.history === this) map.history = undefined
    map.sealed?.delete(this)
    this.unsealed = this.kept = undefined
    past?.undo?.retire()
    past?.engine?.destroy()
  }
}
