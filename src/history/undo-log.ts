/**
 * The earlier states of the keys that have changed, in order of time, and a tree from each key to its chain of states. It only
 * grows; a sweep makes a smaller one.
 *
 * Time is counted in writes. A snapshot reads a key's first state from its own time on; if there is none, the key has not
 * changed since.
 */
import { ABSENT, CHANGING, type Engine, type Layout, REPLACE, type Reader, SOUND, seekFrom } from '../engines/engine.js'
import { type Direction, FORWARD, leave, newPlace, type Place, sortKeyAt, stand, valueAt } from '../engines/place.js'
import { TsEngine } from '../engines/ts/engine.js'
import { FIRST_ROOM, Run } from '../engines/ts/run.js'
import { ANY, NUMBER, type SortKey, sortsAs } from '../keys/kind.js'
import type { Comparator } from '../keys/order.js'
import { bytesOfPrimitive, roughBytesOf } from '../keys/size.js'
import { Stamps } from './stamps.js'

/** Where the states of one key are in `states`, oldest first. Most keys have one, and a number takes no memory. */
export type Chain = number | number[]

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

function latestIn(chain: Chain): number {
  return typeof chain === 'number' ? chain : chain[chain.length - 1]
}

function extended(chain: Chain | undefined, state: number): Chain {
  if (typeof chain !== 'object') return chain === undefined ? state : [chain, state]
  chain.push(state)
  return chain
}

const FIRST_SWEEP = 16

/** A state weighs one for each 2 ** STATE_BITS bytes. A copy of the map is weighed by the same measure. */
export const STATE_BITS = 6

const NOTHING_KNOWN = new Int8Array(0)

export class UndoLog {
  /** The number of states, in which a long one counts as several. */
  weight = 0
  /** From sort key to Chain. Always in TypeScript, so that recording needs no native memory. Its health is the log's. */
  readonly chains: TsEngine
  /** Oldest first, with ABSENT for the value of a key that the map lacked. It is a run so that a place can stand on it. */
  readonly states: Run
  /** When each state ended. */
  private readonly times: number[] = []
  /** By a key's latest state: 1 if the map has the key now, -1 if not, and 0 if nobody has asked since it changed. */
  private known = NOTHING_KNOWN
  private readonly stamps = new Stamps()
  /** Its weight when a sweep was last made, or was found not to be worth making. */
  private swept = 0

  constructor(
    private readonly layout: Layout,
    comparator: Comparator | undefined,
  ) {
    this.chains = new TsEngine({ kind: layout.kind, hasKeys: false, hasValues: true }, comparator)
    this.states = new Run(sortsAs(layout.kind) === NUMBER, layout.hasKeys, true, FIRST_ROOM, layout.projection)
  }

  get size(): number {
    return this.times.length
  }

  /** Whether it has doubled since the last sweep. */
  get isDueForSweep(): boolean {
    return this.weight >= Math.max(FIRST_SWEEP, 2 * this.swept)
  }

  /** Whether a sweep could drop a sixteenth of the states. The oldest snapshot reads every key's first since its time. */
  isWorthSweeping(oldest: number): boolean {
    return 16 * (this.endedBefore(oldest) + this.size - this.chains.size) >= this.size
  }

  skipSweep(): void {
    this.swept = this.weight
  }

  /** The state that a snapshot taken at `time` reads, or UNCHANGED. */
  stateIn(chain: Chain | undefined, time: number): number {
    const { times } = this
    if (chain === undefined || times[latestIn(chain)] < time) return UNCHANGED
    return typeof chain === 'number' ? chain : chain[countWhile(chain.length, (i) => times[chain[i]] < time)]
  }

  /** How many states ended before `time`. */
  endedBefore(time: number): number {
    return countWhile(this.size, (state) => this.times[state] < time)
  }

  /** Whether `engine` has the chain's key. With `remember`, it is not asked again until that changes, which makes `rank` 6 times as quick. */
  isLive(engine: Reader, sortKey: SortKey, chain: Chain, remember: boolean): boolean {
    const latest = latestIn(chain)
    if (latest >= this.known.length) this.known = new Int8Array(2 * this.size)
    const answer = this.known[latest] || (engine.has(sortKey) ? 1 : -1)
    if (remember) this.known[latest] = answer
    return answer === 1
  }

  // ---- The keys that have changed since a time, in order ----

  /** A place on the nearest of their chains from `from`, or else from an end; or on nothing. */
  seek(time: number, from: SortKey | undefined, direction: Direction, inclusive: boolean): Place {
    const place = seekFrom(this.chains, from, direction, inclusive, 1)
    if (place.stretch !== undefined) this.skipEarlier(place, place.index, direction, time)
    return place
  }

  /** Moves such a place on. */
  pass(time: number, place: Place, direction: Direction): void {
    this.skipEarlier(place, place.index + direction, direction, time)
  }

  private skipEarlier(place: Place, from: number, direction: Direction, time: number): void {
    let run = place.stretch as Run | undefined
    for (let i = from; run !== undefined; ) {
      for (const chains = run.values as Chain[]; i >= run.start && i < run.end; i += direction) {
        if (this.times[latestIn(chains[i])] < time) continue
        stand(place, run, i, i, i + 1)
        return
      }
      run = this.stamps.beyond(run, direction, time)
      if (run !== undefined) i = direction === FORWARD ? run.start : run.end - 1
    }
    leave(place)
  }

  /** Calls `visit` for each of them; or for those from a place that `seek` gave on. */
  forEach(
    time: number,
    visit: (sortKey: SortKey, chain: Chain) => void,
    place = this.seek(time, undefined, FORWARD, true),
    direction: Direction = FORWARD,
  ): void {
    for (; place.stretch !== undefined; this.pass(time, place, direction))
      visit(sortKeyAt(place), valueAt(place) as Chain)
  }

  /** The sort keys of the states that ended from time `from` up to `to`, in no order, and some more than once. */
  sortKeysBetween(from: number, to: number): SortKey[] {
    const start = this.endedBefore(from)
    return Array.from({ length: this.endedBefore(to) - start }, (_, i) => this.states.sortKeyAt(start + i))
  }

  /** Gives those keys, in `engine`, the states that they had at `time`. */
  restore(engine: Engine, time: number): void {
    const { states } = this
    this.known = NOTHING_KNOWN
    // All come out first: a key may have been another object, and a priority map's may now be at another sort key.
    this.forEach(time, (sortKey) => engine.remove(sortKey))
    this.forEach(time, (_, chain) => {
      const state = this.stateIn(chain, time)
      const value = states.valueAt(state)
      if (value !== ABSENT) engine.put(states.sortKeyAt(state), states.storedAt(state), value, REPLACE)
    })
  }

  // ---- Adding and sweeping ----

  /** What only this log may keep alive: a key that has come and gone, and any copy from C. */
  private bytesOf(sortKey: SortKey, value: unknown): number {
    const { kind, offHeapValues } = this.layout
    const ofKey = kind === ANY ? bytesOfPrimitive(sortKey) : roughBytesOf(sortKey)
    return offHeapValues === true && typeof value === 'string' ? ofKey + bytesOfPrimitive(value) : ofKey
  }

  private append(time: number, sortKey: SortKey, key: unknown, value: unknown): number {
    const state = this.size
    // Not `setEntry`: stores that grow their arrays would make V8 compile it for that everywhere.
    const { numbers, sortKeys, keys, values } = this.states
    if (numbers !== undefined) numbers[state] = sortKey as number
    else (sortKeys as SortKey[])[state] = sortKey
    if (keys !== undefined) keys[state] = key
    ;(values as unknown[])[state] = value
    this.weight += Math.max(1, this.bytesOf(sortKey, value) >> STATE_BITS)
    this.times.push(time)
    return state
  }

  /** Keeps a state that ends `now`, unless the key has one from `since` on. No chain names a state until that is whole. */
  add(since: number, now: number, sortKey: SortKey, key: unknown, value: unknown): void {
    const { chains } = this
    const { nodes } = chains
    const place = newPlace()
    const chain = chains.locate(place, sortKey) ? (valueAt(place) as Chain) : undefined
    if (chain !== undefined) {
      const latest = latestIn(chain)
      if (latest < this.known.length) this.known[latest] = 0
      if (this.times[latest] >= since) return
    }
    const state = this.append(now, sortKey, key, value)
    chains.health = CHANGING
    if (chain === undefined) chains.insertAt(place, sortKey, undefined, state)
    else chains.setValueAt(place, extended(chain, state))
    this.stamps.stamp(place.stretch as Run, since, chains.nodes !== nodes)
    chains.health = SOUND
  }

  /**
   * A new log with only the states, of those before time `end`, that snapshots taken at these ascending times read. It
   * compares no keys.
   */
  sweep(taken: readonly number[], end: number): UndoLog {
    const { states, times } = this
    const kept = new UndoLog(this.layout, this.chains.comparator)
    let count = 0
    const takenBy = times.map((time) => {
      while (count < taken.length && taken[count] <= time) count++
      return count
    })
    // A state is read if more snapshots had been taken by its end than by that of the one before it.
    const isRead = takenBy.map((snapshots) => snapshots > 0)
    this.forEach(0, (_, chain) => {
      if (typeof chain === 'number') return
      for (let i = 1; i < chain.length; i++) isRead[chain[i]] = takenBy[chain[i]] > takenBy[chain[i - 1]]
    })
    const moved = isRead.map((is, i) =>
      is && times[i] < end
        ? kept.append(times[i], states.sortKeyAt(i), states.storedAt(i), states.valueAt(i))
        : UNCHANGED,
    )
    this.forEach(0, (sortKey, chain) => {
      const short =
        typeof chain === 'number'
          ? moved[chain]
          : chain.map((state) => moved[state]).filter((state) => state !== UNCHANGED)
      if (typeof short === 'number' ? short !== UNCHANGED : short.length !== 0)
        kept.chains.push(sortKey, undefined, short)
    })
    kept.swept = kept.weight
    kept.stampAll()
    return kept
  }

  private stampAll(): void {
    for (let run: Run | undefined = this.chains.first; run !== undefined; run = run.next) {
      let time = 0
      for (let i = run.start; i < run.end; i++) time = Math.max(time, this.times[latestIn(run.valueAt(i) as Chain)])
      this.stamps.stamp(run, time, false)
    }
  }

  /** Lets go of every old value, even if a walk still stands on one. */
  retire(): void {
    this.states.retire()
  }
}
