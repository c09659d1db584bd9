import type { Batch } from '../engines/batch.js'
import { ABSENT, type Health, type Reader, seekFrom, stepOn } from '../engines/engine.js'
import {
  atLeastOne,
  BACKWARD,
  countBefore,
  type Direction,
  FORWARD,
  keepAtHand,
  leave,
  newPlace,
  type Place,
  sortKeyAt,
  stand,
  valueAt,
} from '../engines/place.js'
import type { SortKey } from '../keys/kind.js'
import type { Pin } from './epochs.js'
import type { History } from './history.js'
import { Overlay } from './overlay.js'
import { type Chain, countWhile, UNCHANGED, type UndoLog } from './undo-log.js'

const AS_NOW = Symbol('unchanged')

/** A map as it was at an epoch. It reads as an engine does, so snapshots share every query and walk with maps. */
export class View implements Reader {
  readonly time: number

  constructor(
    readonly history: History,
    readonly pin: Pin,
    readonly size: number,
  ) {
    this.time = pin.epoch.time
    pin.epoch.open++
  }

  release(): void {
    this.history.release(this.pin)
  }

  get health(): Health {
    return this.history.health
  }

  recover(): void {
    this.history.engine.recover()
  }

  get undo(): UndoLog | undefined {
    return this.history.undoSince(this.time)
  }

  // ---- By key. An empty view may be of a map that had no kind yet, so it must not pass any key on. ----

  /** The key's old value or ABSENT, if it has changed; or else AS_NOW. */
  private oldValue(sortKey: SortKey): unknown {
    if (this.size === 0) return ABSENT
    const { undo } = this
    const state = undo?.stateIn(undo.chains.get(sortKey) as Chain | undefined, this.time) ?? UNCHANGED
    return state === UNCHANGED ? AS_NOW : (undo as UndoLog).states.valueAt(state)
  }

  get(sortKey: SortKey): unknown {
    const old = this.oldValue(sortKey)
    return old === AS_NOW ? this.history.engine.get(sortKey) : old === ABSENT ? undefined : old
  }

  has(sortKey: SortKey): boolean {
    const old = this.oldValue(sortKey)
    return old === AS_NOW ? this.history.engine.has(sortKey) : old !== ABSENT
  }

  /** Its caller deals with an empty view. */
  lookUpMany(batch: Batch, wantsValues: boolean, results: unknown[], at: number): void {
    this.history.engine.lookUpMany(batch, wantsValues, results, at)
    for (let i = 0; i < batch.length; i++) {
      const old = this.oldValue(batch.sortKeyAt(i))
      if (old !== AS_NOW) results[at + i] = !wantsValues ? old !== ABSENT : old === ABSENT ? undefined : old
    }
  }

  locate(place: Place, sortKey: SortKey): boolean {
    return this.has(sortKey) && this.seek(place, sortKey, FORWARD, true, 1)
  }

  // ---- By rank ----

  /** Calls `visit` for each key that only the view has, with 1, or only the engine, with -1; or for those before `bound`. */
  private eachSurplus(visit: (sortKey: SortKey, surplus: number) => void, bound?: SortKey, inclusive = false): void {
    const { epoch } = this.pin
    this.history.rollBackIfPaidFor(epoch)
    const { undo, time } = this
    const { engine, map } = this.history
    if (undo === undefined) return
    const direction = bound === undefined ? FORWARD : BACKWARD
    const visitChanged = (sortKey: SortKey, chain: Chain): void => {
      epoch.passed++
      const wasLive = undo.states.valueAt(undo.stateIn(chain, time)) !== ABSENT
      // Inside `compare`, the key may be about to change.
      const surplus = +wasLive - +undo.isLive(engine, sortKey, chain, map.locks === 0)
      if (surplus !== 0) visit(sortKey, surplus)
    }
    undo.forEach(time, visitChanged, undo.seek(time, bound, direction, inclusive), direction)
  }

  rank(sortKey: SortKey, inclusive: boolean): number {
    if (this.size === 0) return 0
    let sum = 0
    this.eachSurplus((_, surplus) => (sum += surplus), sortKey, inclusive)
    return sum + this.history.engine.rank(sortKey, inclusive)
  }

  /** The sort key with `rank` before it. Between two keys that have a surplus, ranks differ from the engine's by a sum. */
  private select(rank: number): SortKey {
    const sortKeys: SortKey[] = []
    const sums = [0]
    this.eachSurplus((sortKey, surplus) => sums.push(sums[sortKeys.push(sortKey) - 1] + surplus))
    const { engine } = this.history
    const rankOf = (i: number): number => engine.rank(sortKeys[i], false) + sums[i]
    const before = countWhile(sortKeys.length, (i) => rankOf(i) <= rank)
    if (before > 0 && sums[before] > sums[before - 1] && rankOf(before - 1) === rank) return sortKeys[before - 1]
    const place = newPlace()
    engine.seekRank(place, rank - sums[before], FORWARD, 1)
    return sortKeyAt(place)
  }

  seekRank(place: Place, rank: number, direction: Direction, ahead: number, far?: SortKey): boolean {
    if (rank !== 0 && rank !== this.size - 1) return this.seek(place, this.select(rank), direction, true, ahead, far)
    const inwards = this.size === 1 ? direction : rank === 0 ? FORWARD : BACKWARD
    return this.seek(place, undefined, inwards, true, ahead, inwards === direction ? far : undefined)
  }

  // ---- In order ----

  /** Without `from`, it starts at an end. */
  seek(
    place: Place,
    from: SortKey | undefined,
    direction: Direction,
    inclusive: boolean,
    ahead: number,
    far?: SortKey,
  ): boolean {
    if (this.size === 0) return false
    this.history.rollBackIfPaidFor(this.pin.epoch)
    const { undo } = this
    const { engine } = this.history
    const live = seekFrom(engine, from, direction, inclusive, atLeastOne(ahead))
    const changed = undo?.seek(this.time, from, direction, inclusive) ?? newPlace()
    return this.standOnNext(place, new Overlay(engine, undo, live, changed), direction, ahead, far)
  }

  onward(place: Place, direction: Direction, ahead: number, far?: SortKey): boolean {
    const overlay = place.stretch as Overlay
    if (overlay.direction !== direction) return this.seek(place, sortKeyAt(place), direction, false, ahead, far)
    const { engine, live } = overlay
    overlay.direction = 0 // If `compare` throws, the next step seeks.
    // It was on the engine's entries, and not on an old state.
    if (overlay.current === live.stretch) {
      live.index = place.index
      if (!stepOn(engine, live, direction, ahead)) leave(live)
    }
    return this.standOnNext(place, overlay, direction, ahead, far)
  }

  /** Puts the place on the next old state, or on the engine's own entries up to the next changed key. */
  private standOnNext(
    place: Place,
    overlay: Overlay,
    direction: Direction,
    ahead: number,
    far: SortKey | undefined,
  ): boolean {
    const { engine, undo, live, changed } = overlay
    const { map } = this.history
    let unchanged = 0 // How many of the engine's entries come before the next changed key.
    while (undo !== undefined && changed.stretch !== undefined) {
      const sortKey = sortKeyAt(changed)
      // Asking for a count first spares C from fetching the keys, since the next change is mostly far off. It is about 1.1 times as fast.
      unchanged = live.stretch === undefined ? 0 : countBefore(live, direction, sortKey, false, map)
      if (unchanged !== 0) break
      const isLive = live.stretch !== undefined && countBefore(live, direction, sortKey, true, map) !== 0
      if (far !== undefined && map.compare(sortKey, far) * direction > 0) return false
      const state = undo.stateIn(valueAt(changed) as Chain, this.time)
      undo.pass(this.time, changed, direction)
      if (isLive && !stepOn(engine, live, direction, atLeastOne(ahead))) leave(live)
      if (undo.states.valueAt(state) !== ABSENT)
        return stand(place, overlay.on(undo.states, direction), state, state, state + 1)
      this.pin.epoch.passed++
    }
    if (live.stretch === undefined) return false
    stand(place, overlay.on(live.stretch, direction), live.index, live.start, live.end)
    if (unchanged !== 0) keepAtHand(place, direction, unchanged - 1)
    keepAtHand(place, -direction, 0) // The entries behind may have changed, so a turn must seek.
    return true
  }
}
