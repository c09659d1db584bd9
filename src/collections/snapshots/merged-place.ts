import { ABSENT, type Direction, FORWARD, type Place, type Reader, stepOn, type Visit } from '../../engines/engine.js'
import { ANY, type SortKey } from '../../keys/kind.js'
import type { History } from './history.js'
import type { State, Trail } from './trail.js'

/** A place in a snapshot: a walk of the live map, merged with one of the keys that have changed. */
export class MergedPlace implements Place {
  found = true
  /** The next entry of each walk. If this place is on a live entry, that is `live`. */
  private live: Place | undefined = undefined
  private changed: Place | undefined = undefined
  /** The recorded state that this place is on, if it is not on a live entry. */
  private state: State | undefined = undefined
  private anchor: SortKey = 0
  private direction: Direction = 0
  /** The versions of the map and of its history for which all of that holds. */
  private liveVersion = -1
  private version = -1

  constructor(
    private readonly history: History,
    private readonly epoch: number,
  ) {}

  /** On a key that the snapshot has, with no walk begun. */
  on(sortKey: SortKey): this {
    this.anchor = sortKey
    return this
  }

  private get isFresh(): boolean {
    return this.version === this.history.version && this.liveVersion === this.history.live.version
  }

  /** Goes to the snapshot's first entry from these two places on, unless that is beyond `far`. */
  merge(
    live: Place | undefined,
    changed: Place | undefined,
    direction: Direction,
    ahead: number,
    far: SortKey | undefined,
  ): this | undefined {
    const { history } = this
    const store = history.live
    let state: State | undefined
    let liveAt = live
    let changedAt = changed
    let sortKey: SortKey | undefined
    this.version = -1 // Until `compare` can no longer throw.
    while (changedAt !== undefined && sortKey === undefined) {
      const trail = changedAt.value() as Trail
      const order = liveAt === undefined ? 1 : store.compare(liveAt.sortKey(), trail.sortKey) * direction
      if (order < 0) break
      if (far !== undefined && store.compare(trail.sortKey, far) * direction > 0) return undefined
      changedAt = stepOn(history.trails as Reader, changedAt, direction, ahead)
      state = trail.stateAt(this.epoch)
      if (state === undefined) continue
      if (order === 0) liveAt = stepOn(store.engine, liveAt as Place, direction, ahead)
      // With `compare` the sort key is the key itself, and the trail may have an equal one from another time.
      if (state.value !== ABSENT) sortKey = store.kind === ANY ? (state.key as SortKey) : trail.sortKey
    }
    if (sortKey === undefined && liveAt === undefined) return undefined
    this.state = sortKey === undefined ? undefined : state
    this.anchor = sortKey === undefined ? (liveAt as Place).sortKey() : sortKey
    this.live = liveAt
    this.changed = changedAt
    this.direction = direction
    this.liveVersion = store.version
    this.version = history.version
    return this
  }

  seek(sortKey: SortKey, direction: Direction, inclusive: boolean, ahead: number, far?: SortKey): this | undefined {
    const { live, trails } = this.history
    const changed = trails?.seek(sortKey, direction, inclusive)
    this.release()
    return this.merge(live.engine.seek(sortKey, direction, inclusive, ahead), changed, direction, ahead, far)
  }

  onward(direction: Direction, ahead: number, far: SortKey | undefined): this | undefined {
    if (direction !== this.direction || !this.isFresh) return this.seek(this.anchor, direction, false, ahead, far)
    const { engine } = this.history.live
    const live = this.state === undefined ? stepOn(engine, this.live as Place, direction, ahead) : this.live
    return this.merge(live, this.changed, direction, ahead, far)
  }

  /** Finds the entry again if the map has changed. */
  private refresh(): void {
    if (!this.isFresh) this.seek(this.anchor, this.direction || FORWARD, true, 1)
  }

  key(): unknown {
    this.refresh()
    return this.state === undefined ? this.live?.key() : this.state.key
  }

  value(): unknown {
    this.refresh()
    return this.state === undefined ? this.live?.value() : this.state.value
  }

  pair(): unknown[] {
    return [this.key(), this.value()]
  }

  sortKey(): SortKey {
    return this.anchor
  }

  /** Past the last changed key, the walk is that of the live map. */
  step(direction: Direction): boolean {
    if (this.changed !== undefined || this.state !== undefined || direction !== this.direction) return false
    if (!this.isFresh || !(this.live as Place).step(direction)) return false
    this.anchor = (this.live as Place).sortKey()
    return true
  }

  visit(_direction: Direction, visit: Visit, collection: unknown): void {
    visit(this.value(), this.key(), collection)
  }

  clone(): MergedPlace {
    const copy = Object.assign(new MergedPlace(this.history, this.epoch), this)
    copy.live = this.live?.clone()
    copy.changed = this.changed?.clone()
    return copy
  }

  release(): void {
    this.version = -1
    this.live?.release()
  }
}
