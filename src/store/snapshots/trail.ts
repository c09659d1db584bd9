import type { SortKey } from '../../keys/kind.js'

export interface State {
  readonly epoch: number
  readonly key: unknown
  /** ABSENT if the map lacked the key. */
  readonly value: unknown
}

const DROPPED: State = { epoch: -1, key: undefined, value: undefined }

/** The recorded states of one key, oldest first. */
export class Trail {
  /** Whether the map has the key now, if that has been asked since it last changed. */
  isLive: boolean | undefined = undefined
  /** Those before `start` have been dropped, which makes dropping the oldest as cheap as dropping the newest. */
  private states: State[]
  private start = 0

  constructor(
    readonly sortKey: SortKey,
    first: State,
  ) {
    this.states = [first]
  }

  get length(): number {
    return this.states.length - this.start
  }

  at(i: number): State | undefined {
    return i >= 0 && i < this.length ? this.states[this.start + i] : undefined
  }

  /** The position of the first state at or after `epoch`. */
  from(epoch: number): number {
    const { states } = this
    let low = this.start
    for (let high = states.length; low < high; ) {
      const middle = (low + high) >> 1
      if (states[middle].epoch < epoch) low = middle + 1
      else high = middle
    }
    return low - this.start
  }

  stateAt(epoch: number): State | undefined {
    return this.at(this.from(epoch))
  }

  /** Notes that the key is about to change, and keeps `state` if it is the first of its epoch. Says whether it was. */
  extend(state: State): boolean {
    this.isLive = undefined
    if ((this.at(this.length - 1)?.epoch ?? -1) >= state.epoch) return false
    this.states.push(state)
    return true
  }

  drop(i: number): void {
    const { states, start } = this
    if (2 * i + 1 >= this.length) {
      for (let j = start + i + 1; j < states.length; j++) states[j - 1] = states[j]
      states.pop()
    } else {
      for (let j = start + i; j > start; j--) states[j] = states[j - 1]
      states[this.start++] = DROPPED
    }
    if (this.start > this.length) {
      this.states = states.slice(this.start)
      this.start = 0
    }
  }
}
