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
import type { SortKey } from '../../keys/kind.js'
import type { Recorder, Store } from '../store.js'
import { Trail } from './trail.js'

export class Epoch {
  /** SOUND while it is open. CHANGING, for good, if its states were lost to an interruption. */
  health: Health = SOUND
  /** The keys that it owns a state of. */
  trails: Trail[] = []
  older: Epoch | undefined = undefined
  newer: Epoch | undefined = undefined
  /** Whatever must live for as long as it is open. */
  keeper: unknown = undefined

  constructor(readonly number: number) {}

  close(health: Health): void {
    this.health = health
    this.older = this.newer = this.keeper = undefined
    this.trails = []
  }
}

export class History implements Recorder {
  /** From sort key to Trail. Always in TypeScript, so that recording needs no native memory. */
  trails: TsEngine | undefined = undefined
  /** Places in `trails`, and states, hold for as long as this does. */
  version = 0
  private newest: Epoch | undefined = undefined
  private epochs = 0
  private isClosing = false

  constructor(readonly live: Store) {}

  /** False if a stack overflow or a timeout has cut short a change to the records. */
  get isSound(): boolean {
    return !this.isClosing && (this.trails === undefined || this.trails.health === SOUND)
  }

  open(): Epoch {
    if (!this.isSound) this.closeAll(CHANGING)
    const epoch = new Epoch(this.epochs++)
    if (this.live.engine.size === 0) return epoch // It will never ask.
    epoch.older = this.newest
    if (this.newest !== undefined) this.newest.newer = epoch
    this.newest = epoch
    this.live.recorder = this
    return epoch
  }

  record(place: Place, changing: SortKey): void {
    if (!this.isSound) this.closeAll(CHANGING)
    const { newest } = this
    if (newest === undefined) return
    this.version++
    // With `compare`, the caller may go on to change an object that it only searched with.
    const trail = this.trailOf(place.found ? place.sortKey() : changing)
    trail.isLive = undefined
    if ((trail.at(trail.length - 1)?.epoch ?? -1) >= newest.number) return
    const key = place.found ? place.key() : undefined
    trail.push({ epoch: newest.number, key, value: place.found ? place.value() : ABSENT })
    newest.trails.push(trail)
    this.version++ // Again, for `compare` may have read a snapshot meanwhile.
  }

  private trailOf(sortKey: SortKey): Trail {
    this.trails ??= new TsEngine({ kind: this.live.kind, hasKeys: false, hasValues: true }, this.live.comparator())
    const fresh = new Trail(sortKey)
    const old = this.trails.put(sortKey, undefined, fresh, false)
    return old === ABSENT ? fresh : (old as Trail)
  }

  close(epoch: Epoch): void {
    if (!this.isSound) this.closeAll(CHANGING)
    const { older, newer, trails } = epoch
    if (older === undefined && newer === undefined) {
      if (epoch === this.newest) this.closeAll(DESTROYED)
      epoch.close(DESTROYED)
      return
    }
    this.isClosing = true
    this.version++
    epoch.close(DESTROYED)
    if (older !== undefined) older.newer = newer
    if (newer !== undefined) newer.older = older
    else this.newest = older
    if (older !== undefined) handDown(trails, older)
    else for (const trail of trails) trail.drop(0)
    this.isClosing = false
    if (older === undefined) this.prune(trails)
  }

  /** Forgets those of these keys that have no state left. */
  private prune(trails: Trail[]): void {
    try {
      for (const trail of trails) {
        if (trail.length === 0) this.trails?.remove(trail.sortKey)
        this.version++
      }
    } catch {
      // `compare` threw, and there may be nobody to tell. A trail with no states means the same as none.
    }
  }

  private closeAll(health: Health): void {
    const { isSound } = this
    this.isClosing = true
    this.version++
    for (let epoch = this.newest; epoch !== undefined; epoch = this.newest) {
      for (const trail of epoch.trails) while (trail.length !== 0) trail.drop(trail.length - 1)
      this.newest = epoch.older
      epoch.close(health)
    }
    // A short snapshot leaves a key or two, and its run serves the next.
    if (this.trails?.nodes === 1 && isSound) this.trails.removeRanks(0, this.trails.size)
    else this.trails?.clear()
    this.live.recorder = undefined
    this.isClosing = false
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
