import type { Batch } from '../engines/batch.js'
import { ABSENT, type Engine, type Health, type Reader, seekEnd, stepOn } from '../engines/engine.js'
import {
  ALL,
  atLeastOne,
  BACKWARD,
  countBefore,
  type Direction,
  FORWARD,
  keepAtHand,
  leave,
  newPlace,
  ONE_ENTRY,
  type Place,
  sortKeyAt,
  stand,
  standAt,
  valueAt,
} from '../engines/place.js'
import type { SortKey } from '../keys/kind.js'
import type { Epoch, History } from './history.js'
import { countWhile, type Records, type Trail, UNCHANGED } from './records.js'

/** A walk of a view goes through the engine and the trails side by side. Each place is on what comes next, or on nothing. */
interface Merge {
  readonly direction: Direction
  readonly engine: Engine
  readonly records: Records | undefined
  readonly live: Place
  readonly changed: Place
}

/** After passing this many keys that changed only before its time, a walk sees whether they can be left out. */
const MOST_PASSED = 16

const AS_NOW = Symbol('unchanged')

function seekFrom(
  reader: Reader,
  from: SortKey | undefined,
  direction: Direction,
  inclusive: boolean,
  ahead: number,
): Place {
  const place = newPlace()
  if (from === undefined) seekEnd(reader, place, direction, ahead)
  else reader.seek(place, from, direction, inclusive, ahead)
  return place
}

function pass(reader: Reader, place: Place, direction: Direction, ahead: number): void {
  if (!stepOn(reader, place, direction, ahead)) leave(place)
}

/** A map as it was at an epoch. It reads as an engine does, so snapshots share every query and walk with maps. */
export class View implements Reader {
  readonly epoch: Epoch
  readonly size: number
  /** The registry watches this. Watching the view would keep the map alive through young collections. */
  readonly token = {}

  constructor(readonly history: History) {
    this.epoch = history.newEpoch()
    this.size = history.engine.size
  }

  get health(): Health {
    return this.history.health
  }

  recover(): void {
    this.history.engine.recover()
  }

  private get records(): Records | undefined {
    return this.history.recordsFor(this.epoch.time)
  }

  // ---- By key. An empty view may be of a map that had no kind yet, so it must not pass any key on. ----

  /** The key's old value or ABSENT, if it has changed; or else AS_NOW. */
  private oldValue(sortKey: SortKey): unknown {
    if (this.size === 0) return ABSENT
    const { records } = this
    const state = records?.stateIn(records.trails.get(sortKey) as Trail | undefined, this.epoch.time) ?? UNCHANGED
    return state === UNCHANGED ? AS_NOW : (records as Records).states.valueAt(state)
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

  /** Calls `visit` for each key that only the view has, with 1, or only the engine, with -1; up to `bound` if there is one. */
  private eachSurplus(visit: (sortKey: SortKey, surplus: number) => void, bound?: SortKey, inclusive = false): void {
    this.history.narrowTo(this.epoch.time)
    const { records } = this
    const { engine, map } = this.history
    records?.forEach(
      (sortKey, trail) => {
        const state = records.stateIn(trail, this.epoch.time)
        if (state === UNCHANGED) return
        // Inside `compare`, the key may be about to change.
        const surplus =
          +(records.states.valueAt(state) !== ABSENT) - +records.isLive(engine, sortKey, trail, map.locks === 0)
        if (surplus !== 0) visit(sortKey, surplus)
      },
      bound === undefined ? undefined : records.trails.rank(bound, inclusive),
    )
  }

  rank(sortKey: SortKey, inclusive: boolean): number {
    if (this.size === 0) return 0
    let rank = this.history.engine.rank(sortKey, inclusive)
    this.eachSurplus((_, surplus) => (rank += surplus), sortKey, inclusive)
    return rank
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
    const { records } = this
    const { engine } = this.history
    const live = seekFrom(engine, from, direction, inclusive, atLeastOne(ahead))
    const changed = records === undefined ? newPlace() : seekFrom(records.trails, from, direction, inclusive, ALL)
    const found = this.standOnNext(place, { direction, engine, records, live, changed }, atLeastOne(ahead), far)
    if (ahead === ONE_ENTRY) leave(live)
    return found
  }

  onward(place: Place, direction: Direction, ahead: number, far?: SortKey): boolean {
    const merge = place.merge as Merge | undefined
    if (merge?.direction !== direction) return this.seek(place, sortKeyAt(place), direction, false, ahead, far)
    place.merge = undefined // If `compare` throws, the next step seeks.
    const wasOnEngine = place.stretch === merge.live.stretch // And not on an old state.
    if (wasOnEngine) {
      merge.live.index = place.index
      pass(merge.engine, merge.live, direction, ahead)
    }
    return this.standOnNext(place, merge, ahead, far)
  }

  /** Puts the place on the next old state, or on the engine's own entries up to the next changed key. */
  private standOnNext(place: Place, merge: Merge, ahead: number, far: SortKey | undefined): boolean {
    const { direction, engine, live, changed } = merge
    const { map } = this.history
    let unchanged = 0 // How many of the engine's entries come before the next changed key.
    for (let passed = 0; changed.stretch !== undefined; ) {
      const records = merge.records as Records
      const { trails, states } = records
      const sortKey = sortKeyAt(changed)
      // Asking for a count first spares C from fetching the keys, since the next change is mostly far off.
      unchanged = live.stretch === undefined ? 0 : countBefore(live, direction, sortKey, false, map)
      if (unchanged !== 0) break
      const isLive = live.stretch !== undefined && map.compare(sortKeyAt(live), sortKey) === 0
      if (far !== undefined && map.compare(sortKey, far) * direction > 0) return false
      const state = records.stateIn(valueAt(changed) as Trail, this.epoch.time)
      pass(trails, changed, direction, ALL)
      if (state === UNCHANGED) {
        if (++passed !== MOST_PASSED) continue
        this.history.narrowTo(this.epoch.time)
        if (this.records === records) continue
        return this.seek(place, sortKey, direction, true, ahead, far)
      }
      if (isLive) pass(engine, live, direction, ahead)
      if (states.valueAt(state) !== ABSENT) {
        place.merge = merge
        return stand(place, states, state, state, state + 1)
      }
    }
    if (live.stretch === undefined) return false
    standAt(place, live)
    if (unchanged !== 0) keepAtHand(place, direction, unchanged - 1)
    keepAtHand(place, -direction, 0) // The entries behind may have changed, so a turn must seek.
    place.merge = merge
    return true
  }
}
