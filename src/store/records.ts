/**
 * The earlier states of the keys that have changed. They only grow; a sweep makes smaller ones.
 *
 * Time is counted in writes. A snapshot reads a key's first state from its own time on; if there is none, the key has not
 * changed since.
 */
import { type Layout, seekEnd, stepOn } from '../engines/engine.js'
import { ALL, FORWARD, newPlace, sortKeyAt, valueAt } from '../engines/place.js'
import { TsEngine } from '../engines/ts/engine.js'
import { FIRST_ROOM, Run } from '../engines/ts/run.js'
import { NUMBER, type SortKey, sortsAs } from '../keys/kind.js'
import type { Comparator } from '../keys/order.js'

/** Where the states of one key are in `states`, oldest first. */
export type Trail = number[]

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

export class Records {
  /** From sort key to Trail. Always in TypeScript, so that recording needs no native memory. */
  readonly trails: TsEngine
  /** Oldest first, with ABSENT for the value of a key that the map lacked. It is a run so that a place can stand on it. */
  readonly states: Run
  /** When each state ended. */
  private readonly times: number[] = []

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
    if (trail === undefined || times[trail[trail.length - 1]] < time) return UNCHANGED
    return trail.length === 1 ? trail[0] : trail[countWhile(trail.length, (i) => times[trail[i]] < time)]
  }

  /** How many states there are from `time` on. */
  countSince(time: number): number {
    return this.size - countWhile(this.size, (state) => this.times[state] < time)
  }

  /** Calls `visit` for each changed key, in order. */
  forEach(visit: (sortKey: SortKey, trail: Trail) => void): void {
    const place = newPlace()
    for (let on = seekEnd(this.trails, place, FORWARD, ALL); on; on = stepOn(this.trails, place, FORWARD, ALL)) {
      visit(sortKeyAt(place), valueAt(place) as Trail)
    }
  }

  private append(time: number, sortKey: SortKey, key: unknown, value: unknown): number {
    const { numbers, sortKeys, keys, values } = this.states
    const state = this.size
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
    if (trail === undefined) this.trails.insertAt(place, sortKey, undefined, [this.append(now, sortKey, key, value)])
    else if (this.times[trail[trail.length - 1]] < since) trail.push(this.append(now, sortKey, key, value))
  }

  /** New records with only the states that a snapshot taken at `time` reads. It passes no earlier one. */
  since(time: number): Records {
    const { states, size } = this
    const own = new Records(this.layout, this.trails.comparator)
    for (let state = size - this.countSince(time); state < size; state++) {
      own.add(time, time, states.sortKeyAt(state), states.keys?.[state], states.valueAt(state))
    }
    return own
  }

  /** New records with only the states that snapshots taken at these ascending times read. It compares no keys. */
  sweep(taken: readonly number[]): Records {
    const { states, times } = this
    const kept = new Records(this.layout, this.trails.comparator)
    // A state is read if more snapshots had been taken by its time than by that of the one before it in its trail.
    let count = 0
    const takenBy = times.map((time) => {
      while (count < taken.length && taken[count] <= time) count++
      return count
    })
    const shorter = new Array<Trail | undefined>(times.length)
    this.forEach((sortKey, trail) => {
      const short: Trail = []
      for (let i = 0; i < trail.length; i++) {
        if (takenBy[trail[i]] > (i === 0 ? 0 : takenBy[trail[i - 1]])) shorter[trail[i]] = short
      }
      if (takenBy[trail[trail.length - 1]] > 0) kept.trails.push(sortKey, undefined, short)
    })
    for (let state = 0; state < times.length; state++) {
      shorter[state]?.push(
        kept.append(times[state], states.sortKeyAt(state), states.keys?.[state], states.valueAt(state)),
      )
    }
    return kept
  }

  /** Lets go of every old value, even if a walk still stands on one. */
  retire(): void {
    this.states.retire()
  }
}
