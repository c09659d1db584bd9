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
/** What a copy costs beyond its entries. */
const COPY_COST = 256
/** Long keys in C make a copy dearer: this many bytes count as an entry. */
const ENTRY_BYTES = 64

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
  /** Only the changes since `time`, for the last view that found too many earlier ones in its way. The next write ends it. */
  recent: { time: number; records: Records } | undefined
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
  readonly comparator: Comparator | undefined
  compare(a: SortKey, b: SortKey): number
}

export class History {
  /** How many writes it has been told of. */
  now = 0
  /** The view that the next snapshot may share. */
  latest: Reader | undefined = undefined
  private unwatched: { epoch: Epoch; token: object } | undefined = undefined
  private unsealed: Past | undefined = { engine: undefined, records: undefined, recent: undefined }
  /** In ascending order. Closed ones stay until they are the last, or until a sweep. */
  private epochs: Epoch[] = []
  private nextSweep = FIRST_SWEEP
  /** Raises the budget after a copy has failed. */
  private credit = 0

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

  /** Lets later snapshots share `view` until the next write. Its epoch is closed if `token` is collected. */
  share(view: Reader, epoch: Epoch, token: object): void {
    this.watch()
    this.unwatched = { epoch, token }
    this.latest = view
  }

  /** Registering is a third of a short snapshot's cost, so it waits for the second write or the next epoch. */
  private watch(): void {
    if (this.unwatched === undefined) return
    const { epoch, token } = this.unwatched
    registry ??= new FinalizationRegistry((forgotten) => {
      forgotten.open = 0
    })
    registry.register(token, epoch, epoch)
    this.unwatched = undefined
  }

  release(view: Reader, epoch: Epoch): void {
    if (--epoch.open !== 0) return
    if (this.unwatched?.epoch === epoch) this.unwatched = undefined
    else registry?.unregister(epoch)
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
    if (this.latest === undefined || count > 1) this.watch()
    this.latest = undefined
    this.map.version += 2 // A snapshot's walk stands on the map's entries, so even a new value outdates it.
    if (this.isNeeded()) this.keepWithinBudget(this.unsealed as Past, count)
    return this.map.history === this
  }

  private keepWithinBudget(past: Past, count: number): void {
    if (past.records !== undefined && past.records.size >= this.nextSweep) this.sweep(past, past.records)
    const { engine } = this.map
    const cost = STATE_COST * ((past.records?.size ?? 0) + count) - this.credit
    if (cost <= COPY_COST + engine.size || cost <= engine.stats().nativeBytes / ENTRY_BYTES) return
    try {
      this.seal(engine.copy(this.map.comparator))
    } catch (error) {
      if (!hasCode(error, 'ERR_AVL_NO_MEMORY')) throw error
      this.credit += cost // Go on recording, and try again after as much more.
    }
  }

  private sweep(past: Past, records: Records): void {
    this.epochs = this.epochs.filter((epoch) => epoch.open !== 0)
    past.records = records.sweep(this.epochs.map((epoch) => epoch.time))
    this.forgetRecent(past)
    records.retire()
    this.nextSweep = Math.max(FIRST_SWEEP, 2 * past.records.size)
  }

  /** Call after `prepare`, and before the key changes. `place` is on its entry, if it has one. */
  record(sortKey: SortKey, place: Place | undefined): void {
    const past = this.unsealed as Past
    const { time } = this.epochs[this.epochs.length - 1]
    past.records ??= new Records(this.map.layout(), this.map.comparator)
    // With `compare`, the caller may go on to change an object that it only searched with.
    if (place !== undefined) past.records.add(time, this.now, sortKeyAt(place), keyAt(place), valueAt(place))
    else past.records.add(time, this.now, sortKey, undefined, ABSENT)
    this.forgetRecent(past)
    this.now++
    this.map.version += 2 // `compare` may have started a walk.
  }

  // ---- Reads ----

  /** What a view taken at `time` must take into account. */
  recordsFor(time: number): Records | undefined {
    const past = time === this.now ? undefined : this.past
    return past?.recent?.time === time ? past.recent.records : past?.records
  }

  /** Leaves the earlier states out of `recordsFor`, if they are many, so that an old snapshot cannot slow a new one. */
  narrowTo(time: number): void {
    const past = this.past as Past
    const records = this.recordsFor(time)
    if (records === undefined || records !== past.records) return
    const recent = records.between(time, this.now)
    if (recent !== records) past.recent = { time, records: recent }
  }

  /** Call when every walk is outdated: one that still stood on them would keep their old values alive. */
  private forgetRecent(past: Past): void {
    past.recent?.records.retire()
    past.recent = undefined
  }

  // ---- The end ----

  /** Takes over `engine`, which has the map's present entries. */
  seal(engine: Engine): void {
    const { map } = this
    map.sealed ??= new WeakMap()
    map.sealed.set(this, { ...(this.unsealed as Past), engine })
    map.history = this.unsealed = this.latest = undefined
    for (const epoch of this.epochs) registry?.unregister(epoch)
  }

  end(): void {
    const { map, past } = this
    if (map.history === this) map.history = undefined
    map.sealed?.delete(this)
    this.unsealed = this.latest = undefined
    if (past !== undefined) this.forgetRecent(past)
    past?.records?.retire()
    past?.engine?.destroy()
  }
}
