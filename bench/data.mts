// The input of the workloads, and the maps that they share.
import type { Kind } from './keys.mts'
import type { Library } from './library.mts'
import { noise, shuffled } from './random.mts'

export interface Entries {
  keys: unknown[]
  values: unknown[]
}

/** Entries of the map, and where each stands in it. */
export interface Picked extends Entries {
  ranks: Int32Array
}

/** The map's keys are the even positions, so the odd ones miss. */
export class Data {
  readonly kind: Kind
  readonly size: number
  readonly values: { id: number }[]
  /** The operations in one timed run, unless it must cover a whole map. */
  readonly steps: number
  /** Small maps get many orders; with one, the processor would learn every branch of it by heart. */
  readonly rounds: number

  constructor(kind: Kind, size: number, steps: number) {
    this.kind = kind
    this.size = size
    this.values = Array.from({ length: size }, (_, id) => ({ id }))
    this.steps = steps
    this.rounds = Math.max(1, Math.floor(this.steps / size))
  }

  key(rank: number, missing = 0): unknown {
    return this.kind.at(2 * rank + missing, 2 * this.size)
  }

  /** Keys, newly made, and their values, for the given ranks. */
  pick(ranks: Int32Array, missing = 0): Picked {
    const keys: unknown[] = []
    const values: unknown[] = []
    for (const rank of ranks) {
      keys.push(this.key(rank, missing))
      values.push(this.values[rank])
    }
    return { ranks, keys, values }
  }

  /** For each round, every entry in a random order. */
  orders(salt: number): Picked[] {
    return Array.from({ length: this.rounds }, (_, round) => this.pick(shuffled(this.size, salt + 16 * round)))
  }

  ascending(): Picked {
    return this.pick(new Int32Array(this.size).map((_, rank) => rank))
  }

  /** Random entries, none among the last `margin`. */
  probes(salt: number, missing = 0, margin = 0): Picked {
    const ranks = new Int32Array(this.steps).map((_, i) => noise(i, salt) * (this.size - margin))
    return this.pick(ranks, missing)
  }
}

export function fill(lib: Library, map: unknown, entries: { [Name in keyof Entries]: ArrayLike<unknown> }): unknown {
  const { keys, values } = entries
  for (let i = 0; i < keys.length; i++) lib.set(map, keys[i], values[i])
  return map
}

/** Maps filled in given orders. Those that one workload builds serve the others, until one that empties takes them. */
export class Stock {
  readonly #lib: Library
  readonly #makeOrders: () => Picked[]
  #orders: Picked[] | undefined
  #maps: unknown[] = []

  constructor(lib: Library, makeOrders: () => Picked[]) {
    this.#lib = lib
    this.#makeOrders = makeOrders
  }

  get orders(): Picked[] {
    this.#orders ??= this.#makeOrders()
    return this.#orders
  }

  /** The map of the first order. */
  get map(): unknown {
    return this.#mapAt(0)
  }

  keep(maps: unknown[]): void {
    for (const map of this.#maps) this.#lib.destroy?.(map)
    this.#maps = maps
  }

  take(): unknown[] {
    const maps = this.orders.map((_, i) => this.#mapAt(i))
    this.#maps = []
    return maps
  }

  #mapAt(i: number): unknown {
    this.#maps[i] ??= fill(this.#lib, this.#lib.create(), this.orders[i])
    return this.#maps[i]
  }
}

/** What a workload is given. */
export interface Fixture {
  lib: Library
  data: Data
  /** Filled in random orders. */
  random: Stock
  /** Filled in ascending order. */
  appended: Stock
}

export function createFixture(lib: Library, kind: Kind, size: number, steps: number): Fixture {
  const data = new Data(kind, size, steps)
  const random = new Stock(lib, () => data.orders(2))
  const appended = new Stock(lib, () => new Array<Picked>(data.rounds).fill(data.ascending()))
  return { lib, data, random, appended }
}
