/**
 * What a map was, for as long as a snapshot can ask.
 *
 * Each snapshot has an epoch, and later ones have higher numbers. Before a key changes, its state is recorded under the
 * newest open epoch, unless that has a record of it already. A snapshot reads a key's first state at or after its own
 * epoch; if there is none, the key has not changed since.
 *
 * An open epoch owns the states from its number up to the next open one's, and has at most one for each key.
 */
import { ABSENT, CHANGING, DESTROYED, type Health, type Place, SOUND } from '../../engines/engine.js'
import { TsEngine } from '../../engines/ts/engine.js'
import { ANY, type SortKey } from '../../keys/kind.js'
import { compareSortKeys } from '../../keys/order.js'
import type { Recorder, Store } from '../store.js'
import { type State, Trail } from './trail.js'

/** A state that is in no trail yet, and the one recorded before it. */
export interface Unfiled extends State {
  readonly sortKey: SortKey
  readonly earlier: Unfiled | undefined
}

const MOST_UNFILED = 8
const MOST_HELD = 16

const NO_TRAILS: Trail[] = []

/** How a place reaches its epoch. A place may outlive its snapshot, and must not then hold the epoch's next map. */
export interface Tie {
  epoch: Epoch | undefined
}

/** It can be opened again once it has ended, for any map. */
export class Epoch {
  /** From `History.open` until `end`. */
  history: History | undefined = undefined
  tie: Tie = { epoch: undefined }
  number = 0
  /** SOUND while it is open. CHANGING if its states were lost to an interruption. */
  health: Health = DESTROYED
  /** The keys that it owns a state of. */
  trails = NO_TRAILS
  /** The latest places to have copied entries, oldest first. No others have any. */
  private readonly places: Place[] = []
  older: Epoch | undefined = undefined
  newer: Epoch | undefined = undefined

  own(trail: Trail): void {
    if (this.trails === NO_TRAILS) this.trails = [trail]
    else this.trails.push(trail)
  }

  /** Sees to it that `place` is released, at the latest when this closes. */
  hold(place: Place): void {
    if (this.places.push(place) > MOST_HELD) this.places.shift()?.release()
  }

  close(health: Health): void {
    const { places } = this
    this.health = health
    for (; places.length !== 0; places.pop()) places[places.length - 1].release()
    this.older = this.newer = undefined
    this.trails = NO_TRAILS
  }

  /** Closes it, and lets go of its map. */
  end(): void {
    this.history?.close(this)
    this.history = this.tie.epoch = undefined
  }
}

export class History implements Recorder {
  /** From sort key to Trail. Always in TypeScript, so that recording needs no native memory. */
  trails: TsEngine | undefined = undefined
  /** The first few states of a lone epoch, newest first. A short snapshot closes before it has more. */
  unfiled: Unfiled | undefined = undefined
  isChanging = false
  private newest: Epoch | undefined = undefined
  private epochs = 0

  constructor(readonly live: Store) {}

  /** False if a stack overflow or a timeout has cut short a change to the records. */
  get isSound(): boolean {
    return !this.isChanging && (this.trails === undefined || this.trails.health === SOUND)
  }

  open(epoch: Epoch): void {
    if (!this.isSound) this.closeAll(CHANGING)
    epoch.history = this
    epoch.tie = { epoch }
    epoch.number = this.epochs++
    epoch.health = SOUND
    if (this.live.engine.size === 0) return // It will never ask.
    this.filed()
    epoch.older = this.newest
    if (this.newest !== undefined) this.newest.newer = epoch
    this.newest = epoch
    this.live.recorder = this
  }

  record(place: Place, sortKey: SortKey): void {
    if (!this.isSound) this.closeAll(CHANGING)
    // With `compare`, the caller may go on to change an object that it only searched with.
    if (place.found) this.add(place.sortKey(), place.key(), place.value())
    else this.add(sortKey, undefined, ABSENT)
  }

  beginChange(): void {
    if (!this.isSound) this.closeAll(CHANGING)
    this.isChanging = true
  }

  add(sortKey: SortKey, key: unknown, value: unknown): void {
    const { newest } = this
    if (newest === undefined) return
    let count = 0
    for (let record = this.unfiled; record !== undefined; record = record.earlier, count++) {
      if (compareSortKeys(record.sortKey, sortKey) === 0) return
    }
    const epoch = newest.number
    // Filing calls `compare`, whose error belongs to this write.
    if (count < MOST_UNFILED && newest.trails === NO_TRAILS && newest.older === undefined && this.live.kind !== ANY) {
      this.unfiled = { epoch, key, value, sortKey, earlier: this.unfiled }
    } else {
      this.filed()
      this.file(sortKey, { epoch, key, value })
    }
  }

  /** `trails`, with every state in it. */
  filed(): TsEngine | undefined {
    for (let record = this.unfiled; record !== undefined; record = this.unfiled = record.earlier) {
      const { epoch, key, value } = record
      this.file(record.sortKey, { epoch, key, value })
    }
    return this.trails
  }

  private file(sortKey: SortKey, state: State): void {
    const newest = this.newest as Epoch
    this.trails ??= new TsEngine({ kind: this.live.kind, hasKeys: false, hasValues: true }, this.live.comparator())
    const fresh = new Trail(sortKey, state)
    const old = this.trails.put(sortKey, undefined, fresh, false)
    if (old === ABSENT) newest.own(fresh)
    else if ((old as Trail).extend(state)) newest.own(old as Trail)
  }

  close(epoch: Epoch): void {
    if (!this.isSound) this.closeAll(CHANGING)
    const { older, newer, trails } = epoch
    if (older === undefined && newer === undefined) {
      if (epoch === this.newest) this.closeAll(DESTROYED)
      else epoch.close(DESTROYED)
      return
    }
    this.isChanging = true
    epoch.close(DESTROYED)
    if (older !== undefined) older.newer = newer
    if (newer !== undefined) newer.older = older
    else this.newest = older
    if (older !== undefined) handDown(trails, older)
    else for (const trail of trails) trail.drop(0)
    this.isChanging = false
    if (older === undefined) this.prune(trails)
  }

  /** Forgets those of these keys that have no state left. */
  private prune(trails: Trail[]): void {
    try {
      for (const trail of trails) if (trail.length === 0) this.trails?.remove(trail.sortKey)
    } catch {
      // `compare` threw, and there may be nobody to tell. A trail with no states means the same as none.
    }
  }

  private closeAll(health: Health): void {
    this.isChanging = true
    for (let epoch = this.newest; epoch !== undefined; epoch = this.newest) {
      const { older } = epoch
      epoch.close(health)
      this.newest = older
    }
    this.trails = this.unfiled = undefined
    this.live.recorder = undefined
    this.isChanging = false
  }

  destroy(): void {
    this.closeAll(DESTROYED)
  }
}

/**
 * Gives the states of a closed epoch to the open one before it, dropping those of keys that both have. Going through
 * the shorter of the two lists keeps the work near linear, whatever the order of closing.
 */
function handDown(trails: Trail[], older: Epoch): void {
  const end = older.newer?.number ?? Number.POSITIVE_INFINITY
  const [shorter, longer] = trails.length < older.trails.length ? [trails, older.trails] : [older.trails, trails]
  for (const trail of shorter) {
    const second = trail.from(older.number) + 1
    if ((trail.at(second)?.epoch ?? end) < end) trail.drop(second)
    else longer.push(trail)
  }
  older.trails = longer
}
