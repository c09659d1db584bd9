/**
 * The earlier states of the keys that have changed. They only grow; a sweep makes smaller ones.
 *
 * Time is counted in writes. A snapshot reads a key's first state from its own time on; if there is none, the key has not
 * changed since.
 */
import { type Layout, type Reader, visitRanks } from '../engines/engine.js'
import { newPlace, sortKeyAt, valueAt } from '../engines/place.js'
import { TsEngine } from '../engines/ts/engine.js'
import { FIRST_ROOM, Run } from '../engines/ts/run.js'
import { NUMBER, type SortKey, sortsAs } from '../keys/kind.js'
import type { Comparator } from '../keys/order.js'

/** Where the states of one key are in `states`, oldest first. Most keys have one, and a number takes no memory. */
export type Trail = number | number[]

export const UNCHANGED = -1

/** How many of `count` items, from the first, pass a test that no later one passes once one has failed. */
export function countWhile(count: number, passes: (i: number) => boolean): number {
  let low = 0
  for (let high = count; low < high; ) {
    const middle = (low + high) >> 1
    if (passes(middle)) low = middle + 1
    else high = middle
  }
  return low
}

function latestIn(trail: Trail): number {
  return typeof trail === 'number' ? trail : trail[trail.length - 1]
}

function extended(trail: Trail | undefined, state: number): Trail {
  if (typeof trail !== 'object') return trail === undefined ? state : [trail, state]
  trail.push(state)
  return trail
}

/** Adding a state takes about as long as passing this many. */
const ADDING_COST = 8

const NOTHING_KNOWN = new Int8Array(0)

export class Records {
  /** From sort key to Trail. Always in TypeScript, so that recording needs no native memory. */
  readonly trails: TsEngine
  /** Oldest first, with ABSENT for the value of a key that the map lacked. It is a run so that a place can stand on it. */
  readonly states: Run
  /** When each state ended. */
  private readonly times: number[] = []
  /** By a key's latest state: 1 if the map has the key now, -1 if not, and 0 if nobody has asked since it changed. */
  private known = NOTHING_KNOWN

  constructor(
    private readonly layout: Layout,
    comparator: Comparator | undefined,
  ) {
    this.trails = new TsEngine({ kind: layout.kind, hasKeys: false, hasValues: true }, comparator)
    this.states = new Run(sortsAs(layout.kind) === NUMBER, layout.hasKeys, true, FIRST_ROOM)
  }

  get size(): number {
    return this.times.length
  }

  /** The state that a snapshot taken at `time` reads, or UNCHANGED. */
  stateIn(trail: Trail | undefined, time: number): number {
    const { times } = this
    if (trail === undefined || times[latestIn(trail)] < time) return UNCHANGED
    return typeof trail === 'number' ? trail : trail[countWhile(trail.length, (i) => times[trail[i]] < time)]
  }

  /** How many states ended before `time`. */
  endedBefore(time: number): number {
    return countWhile(this.size, (state) => this.times[state] < time)
  }

  /** Whether `engine` has the trail's key. With `remember`, it is not asked again until that changes. */
  isLive(engine: Reader, sortKey: SortKey, trail: Trail, remember: boolean): boolean {
    const latest = latestIn(trail)
    if (latest >= this.known.length) this.known = new Int8Array(2 * this.size)
    const answer = this.known[latest] || (engine.has(sortKey) ? 1 : -1)
    if (remember) this.known[latest] = answer
    return answer === 1
  }

  /** Calls `visit` for the first `count` changed keys, in order. */
  forEach(visit: (sortKey: SortKey, trail: Trail) => void, count = this.trails.size): void {
    visitRanks(this.trails, 0, count, (place) => visit(sortKeyAt(place), valueAt(place) as Trail))
  }

  private append(time: number, sortKey: SortKey, key: unknown, value: unknown): number {
    const state = this.size
    // Not `setEntry`: stores that grow their arrays would make V8 compile it for that everywhere.
    const { numbers, sortKeys, keys, values } = this.states
    if (numbers !== undefined) numbers[state] = sortKey as number
    else (sortKeys as SortKey[])[state] = sortKey
    if (keys !== undefined) keys[state] = key
    ;(values as unknown[])[state] = value
    this.times.push(time)
    return state
  }

  /** Keeps a state that ends `now`, unless the key has one from `since` on. No trail names a state until that is whole. */
  add(since: number, now: number, sortKey: SortKey, key: unknown, value: unknown): void {
    const place = newPlace()
    const trail = this.trails.locate(place, sortKey) ? (valueAt(place) as Trail) : undefined
    if (trail === undefined) {
      this.trails.insertAt(place, sortKey, undefined, this.append(now, sortKey, key, value))
      return
    }
    const latest = latestIn(trail)
    if (latest < this.known.length) this.known[latest] = 0
    if (this.times[latest] < since)
      this.trails.setValueAt(place, extended(trail, this.append(now, sortKey, key, value)))
  }

  /** Records with each key's first state from time `from` up to `to`; or these, if passing them all would be no slower. */
  between(from: number, to: number): Records {
    const { states } = this
    const [start, end] = [this.endedBefore(from), this.endedBefore(to)]
    if (ADDING_COST * (end - start) >= this.trails.size) return this
    const few = new Records(this.layout, this.trails.comparator)
    for (let state = start; state < end; state++) {
      few.add(from, from, states.sortKeyAt(state), states.keys?.[state], states.valueAt(state))
    }
    return few
  }

  /** New records with only the states that snapshots taken at these ascending times read. It compares no keys. */
  sweep(taken: readonly number[]): Records {
    const { states, times } = this
    const kept = new Records(this.layout, this.trails.comparator)
    let count = 0
    const takenBy = times.map((time) => {
      while (count < taken.length && taken[count] <= time) count++
      return count
    })
    // A state is read if more snapshots had been taken by its end than by that of the one before it.
    const isRead = takenBy.map((taken) => taken > 0)
    this.forEach((_, trail) => {
      if (typeof trail === 'number') return
      for (let i = 1; i < trail.length; i++) isRead[trail[i]] = takenBy[trail[i]] > takenBy[trail[i - 1]]
    })
    const moved = isRead.map((is, i) =>
      is ? kept.append(times[i], states.sortKeyAt(i), states.keys?.[i], states.valueAt(i)) : UNCHANGED,
    )
    this.forEach((sortKey, trail) => {
      const short =
        typeof trail === 'number'
          ? moved[trail]
          : trail.map((state) => moved[state]).filter((state) => state !== UNCHANGED)
      if (takenBy[latestIn(trail)] > 0) kept.trails.push(sortKey, undefined, short)
    })
    return kept
  }

  /** Lets go of every old value, even if a walk still stands on one. */
  retire(): void {
    this.states.retire()
  }
}
