/**
 * What a map was, for as long as a snapshot can ask.
 *
 * Before a key changes, its state is recorded. Whenever the states have doubled, a sweep drops those that no open
 * snapshot needs. Once the history has cost about as much as a copy of the map, it is sealed: it gets that copy to read
 * from, and the map forgets it. So time stays linear, and a snapshot never holds much more than one copy.
 */
import { ABSENT, CHANGING, DESTROYED, type Engine, type Health, type Layout, type Reader } from '../engines/engine.js'
import { keyAt, type Place, sortKeyAt, valueAt } from '../engines/place.js'
import { hasCode } from '../errors.js'
import type { SortKey } from '../keys/kind.js'
import type { Comparator } from '../keys/order.js'
import { Records } from './records.js'

// Costs, in entries copied.
const STATE_COST = 8
const PASS_COST = 4
/** What a copy costs beyond its entries. */
const COPY_COST = 256

const FIRST_SWEEP = 16

/** Snapshots with no write between them share an epoch. It refers to nothing, so that the registry may hold it. */
export interface Epoch {
  readonly time: number
  open: number
}

/**
 * Closes the epochs of forgotten snapshots. One serves all maps: on Node.js 20, a registry that is collected with a
 * callback pending stops every other in the process.
 */
let registry: FinalizationRegistry<Epoch> | undefined

/** What snapshots read. Until the history is sealed, the engine is the map's own. */
export interface Past {
  engine: Engine | undefined
  records: Records | undefined
}

/** What a history needs of its map. */
export interface Owner {
  readonly engine: Engine
  readonly locks: number
  version: number
  history: History | undefined
  /** What its sealed histories hold. Each lives only as long as both its snapshots and the map do. */
  sealed: WeakMap<History, Past> | undefined
  layout(): Layout
  comparator(): Comparator | undefined
  compare(a: SortKey, b: SortKey): number
}

export class History {
  /** How many writes it has been told of. */
  now = 0
  /** The view that the next snapshot may share. */
  latest: Reader | undefined = undefined
  private unsealed: Past | undefined = { engine: undefined, records: undefined }
  /** In ascending order. Closed ones stay until they are the last, or until a sweep. */
  private epochs: Epoch[] = []
  private nextSweep = FIRST_SWEEP
  /** The time of the oldest open epoch at the last sweep. */
  private oldest = 0
  /** What readers have spent that sealing would spare them. */
  private spent = 0

  constructor(readonly map: Owner) {}

  /** `undefined` once the history has ended. */
  private get past(): Past | undefined {
    return this.unsealed ?? this.map.sealed?.get(this)
  }

  get engine(): Engine {
    return this.past?.engine ?? this.map.engine
  }

  get records(): Records | undefined {
    return this.past?.records
  }

  get health(): Health {
    const { past, map } = this
    if (past === undefined || map.engine.health === DESTROYED) return DESTROYED
    return past.records?.trails.health || (past.engine ?? map.engine).health
  }

  // ---- Epochs ----

  newEpoch(): Epoch {
    const epoch = { time: this.now, open: 0 }
    this.epochs.push(epoch)
    return epoch
  }

  /** Lets later snapshots share `view` until the next write, and closes its epoch if it is collected. */
  share(view: Reader, epoch: Epoch): void {
    registry ??= new FinalizationRegistry((forgotten) => {
      forgotten.open = 0
    })
    registry.register(view, epoch, epoch)
    this.latest = view
  }

  release(view: Reader, epoch: Epoch): void {
    if (--epoch.open !== 0) return
    registry?.unregister(epoch)
    if (this.latest === view) this.latest = undefined
    if (this.newestEpoch() === undefined) this.end()
  }

  private newestEpoch(): Epoch | undefined {
    const { epochs } = this
    while (epochs.length !== 0 && epochs[epochs.length - 1].open === 0) epochs.pop()
    return epochs.length === 0 ? undefined : epochs[epochs.length - 1]
  }

  // ---- Writes ----

  /** Whether it has an open snapshot, and no interruption has spoilt its records. If not, the map forgets it. */
  isNeeded(): boolean {
    if (this.newestEpoch() === undefined) this.end()
    else if (this.records?.trails.health === CHANGING) this.map.history = undefined
    return this.map.history === this
  }

  /** Call before `count` keys change. Says whether they must be recorded; if not, the map has no history now. */
  prepare(count: number): boolean {
    this.latest = undefined
    this.map.version += 2 // A snapshot's walk stands on the map's entries, so even a new value outdates it.
    if (this.isNeeded()) this.keepWithinBudget(this.unsealed as Past, count)
    return this.map.history === this
  }

  private keepWithinBudget(past: Past, count: number): void {
    const { engine } = this.map
    const budget = engine.size + COPY_COST
    // Readers who have spent much have paid for a sweep too, and it may spare the copy.
    const isDue = (past.records?.size ?? 0) >= this.nextSweep || (2 * this.spent > budget && this.cost(count) > budget)
    if (isDue && past.records !== undefined) this.sweep(past, past.records)
    if (this.cost(count) <= budget) return
    try {
      this.seal(engine.copy(this.map.comparator()))
    } catch (error) {
      if (!hasCode(error, 'ERR_AVL_NO_MEMORY')) throw error
      this.spent -= this.cost(count) // Go on recording, and try again after as much more.
    }
  }

  private cost(count: number): number {
    return this.spent + STATE_COST * ((this.records?.size ?? 0) + count)
  }

  private sweep(past: Past, records: Records): void {
    this.epochs = this.epochs.filter((epoch) => epoch.open !== 0)
    past.records = records.sweep(this.epochs.map((epoch) => epoch.time))
    records.retire()
    this.nextSweep = Math.max(FIRST_SWEEP, 2 * past.records.size)
    // While the oldest snapshot keeps changing, they are all short, and sweeps will do what a copy would.
    if (this.epochs[0].time !== this.oldest) this.spent = Math.min(this.spent, 0)
    this.oldest = this.epochs[0].time
  }

  /** Call after `prepare`, and before the key changes. `place` is on its entry, if it has one. */
  record(sortKey: SortKey, place: Place | undefined): void {
    const past = this.unsealed as Past
    const { time } = this.epochs[this.epochs.length - 1]
    past.records ??= new Records(this.map.layout(), this.map.comparator())
    // With `compare`, the caller may go on to change an object that it only searched with.
    if (place !== undefined) past.records.add(time, this.now, sortKeyAt(place), keyAt(place), valueAt(place))
    else past.records.add(time, this.now, sortKey, undefined, ABSENT)
    this.now++
    this.map.version += 2 // `compare` may have started a walk.
  }

  /** Readers report the keys that they pass for the sake of other snapshots, or again because the map has changed. */
  charge(keys: number): void {
    this.spent += PASS_COST * keys
  }

  // ---- The end ----

  /** Takes over `engine`, which has the map's present entries. */
  seal(engine: Engine): void {
    const { map } = this
    map.sealed ??= new WeakMap()
    map.sealed.set(this, { engine, records: this.records })
    map.history = this.unsealed = this.latest = undefined
    for (const epoch of this.epochs) registry?.unregister(epoch)
  }

  end(): void {
    const { map, past } = this
    if (map.history === this) map.history = undefined
    map.sealed?.delete(this)
    this.unsealed = this.latest = undefined
    past?.records?.retire()
    past?.engine?.destroy()
  }
}
