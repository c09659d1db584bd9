import type { Batch } from '../../engines/batch.js'
import {
  ABSENT,
  BACKWARD,
  CHANGING,
  type Direction,
  FORWARD,
  type Health,
  type Place,
  type Reader,
  SOUND,
  startOf,
  stepOn,
} from '../../engines/engine.js'
import type { SortKey } from '../../keys/kind.js'
import { Epoch, type History } from './history.js'
import { SnapshotPlace } from './place.js'
import { FIRST_ROWS, NO_ROWS } from './rows.js'
import type { State, Trail } from './trail.js'

/** A map as it was at an epoch. It reads as an engine does, so snapshots share every query and walk with maps. */
export class View implements Reader {
  readonly epoch = new Epoch()
  size = 0

  open(history: History): void {
    history.open(this.epoch)
    this.size = history.live.engine.size
  }

  private get history(): History {
    return this.epoch.history as History
  }

  get origin(): { locks: number } {
    return this.history.live
  }

  get health(): Health {
    const { epoch, history } = this
    if (epoch.health !== SOUND) return epoch.health
    return history.isSound ? history.live.engine.health : CHANGING
  }

  recover(): void {
    this.history.live.engine.recover()
  }

  private stateOf(sortKey: SortKey): State | undefined {
    return (this.history.filed()?.get(sortKey) as Trail | undefined)?.stateAt(this.epoch.number)
  }

  // An empty view may be of a map that had no kind yet, so it must not pass any key on.

  get(sortKey: SortKey): unknown {
    if (this.size === 0) return undefined
    const state = this.stateOf(sortKey)
    if (state === undefined) return this.history.live.engine.get(sortKey)
    return state.value === ABSENT ? undefined : state.value
  }

  has(sortKey: SortKey): boolean {
    if (this.size === 0) return false
    const state = this.stateOf(sortKey)
    return state === undefined ? this.history.live.engine.has(sortKey) : state.value !== ABSENT
  }

  lookUpMany(batch: Batch, results: unknown[], at: number): void {
    const { live } = this.history
    const trails = this.history.filed()
    live.engine.lookUpMany(batch, results, at)
    for (let i = 0; trails !== undefined && i < batch.length; i++) {
      const state = this.stateOf(batch.sortKeyAt(i))
      if (state === undefined) continue
      results[at + i] = !live.hasValues ? state.value !== ABSENT : state.value === ABSENT ? undefined : state.value
    }
  }

  /** 1 if only the snapshot has the trail's key, -1 if only the map has, and else 0. */
  private surplusOf(trail: Trail): number {
    const state = trail.stateAt(this.epoch.number)
    if (state === undefined) return 0
    const { live } = this.history
    const isLive = trail.isLive ?? live.engine.has(trail.sortKey)
    if (live.locks === 0) trail.isLive = isLive // Inside `compare`, the key may be about to change.
    return +(state.value !== ABSENT) - +isLive
  }

  /** Calls `visit` for those of the first `count` trails that have a surplus. */
  private eachSurplus(count: number, visit: (sortKey: SortKey, surplus: number) => void): void {
    const trails = this.history.filed() as Reader
    let place: Place | undefined
    for (let left = count; left > 0; left--) {
      place = (place ? stepOn(trails, place, FORWARD, left) : startOf(trails, FORWARD, left)) as Place
      const trail = place.value() as Trail
      const surplus = this.surplusOf(trail)
      if (surplus !== 0) visit(trail.sortKey, surplus)
    }
  }

  rank(sortKey: SortKey, inclusive: boolean): number {
    if (this.size === 0) return 0
    let rank = this.history.live.engine.rank(sortKey, inclusive)
    this.eachSurplus(this.history.filed()?.rank(sortKey, inclusive) ?? 0, (_, surplus) => {
      rank += surplus
    })
    return rank
  }

  /** The sort key with `rank` before it. Between two keys that have a surplus, ranks differ from the map's by a sum. */
  private select(rank: number): SortKey {
    const { live } = this.history
    const sortKeys: SortKey[] = []
    const sums = [0]
    this.eachSurplus(this.history.filed()?.size ?? 0, (sortKey, surplus) =>
      sums.push(sums[sortKeys.push(sortKey) - 1] + surplus),
    )
    const rankOf = (i: number): number => live.engine.rank(sortKeys[i], false) + sums[i]
    let low = 0
    for (let high = sortKeys.length; low < high; ) {
      const middle = (low + high) >> 1
      if (rankOf(middle) <= rank) low = middle + 1
      else high = middle
    }
    if (low > 0 && sums[low] > sums[low - 1] && rankOf(low - 1) === rank) return sortKeys[low - 1]
    const place = live.engine.seekRank(rank - sums[low], FORWARD, 1) as Place
    const sortKey = place.sortKey()
    place.release()
    return sortKey
  }

  private entryOf(place: Place | undefined): unknown {
    const entry = this.history.live.hasValues ? place?.pair() : place?.key()
    place?.release()
    return entry
  }

  at(rank: number): unknown {
    return this.entryOf(this.seekRank(rank, FORWARD, 1))
  }

  nearest(sortKey: SortKey, direction: Direction, inclusive: boolean): unknown {
    return this.entryOf(this.seek(sortKey, direction, inclusive, 1))
  }

  locate(sortKey: SortKey): Place {
    if (this.has(sortKey)) return this.seek(sortKey, FORWARD, true, 1) as Place
    const missed = new SnapshotPlace(this.epoch.tie, NO_ROWS, FORWARD)
    missed.found = false
    return missed
  }

  seek(
    from: SortKey | undefined,
    direction: Direction,
    inclusive: boolean,
    ahead: number,
    far?: SortKey,
  ): Place | undefined {
    if (this.size === 0) return undefined
    return SnapshotPlace.seek(this.epoch, from, direction, inclusive, Math.min(ahead, FIRST_ROWS), far)
  }

  seekRank(rank: number, direction: Direction, ahead: number, far?: SortKey): Place | undefined {
    if (rank !== 0 && rank !== this.size - 1) return this.seek(this.select(rank), direction, true, ahead, far)
    const inwards = this.size === 1 ? direction : rank === 0 ? FORWARD : BACKWARD
    return this.seek(undefined, inwards, true, ahead, inwards === direction ? far : undefined)
  }

  onward(place: SnapshotPlace, direction: Direction, ahead: number, far?: SortKey): Place | undefined {
    return place.onward(direction, ahead, far)
  }
}
