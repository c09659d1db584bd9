// The input of the workloads, and the map that they share.
import type { Library } from '../contenders/library.mts'
import { sequence, shuffled } from '../random.mts'
import type { Kind } from './keys.mts'

/** The operations in one timed run, unless it must cover a whole map. */
export const STEPS = 2 ** 14

/** A large map does not fit the processor's caches, so a run must not find there what the last one touched. */
export const isLarge = (size: number): boolean => size >= 100_000

export interface Entries {
  keys: unknown[]
  values: unknown[]
}

/** Entries of the map, and where each stands in it. */
export interface Picked extends Entries {
  ranks: Int32Array
}

export interface Probes extends Picked {
  /** The values that lie a given distance after `values`. */
  later: unknown[]
}

/** The map's keys are the even positions, so the odd ones miss. */
export class Data {
  readonly kind: Kind
  readonly size: number
  /** Small maps get many orders; with one, the processor would learn every branch of it by heart. */
  readonly copies: number
  readonly #random = sequence(3)
  #values: { id: number }[] | undefined

  constructor(kind: Kind, size: number) {
    this.kind = kind
    this.size = size
    this.copies = Math.max(1, Math.floor(STEPS / size))
  }

  key(rank: number, missing = 0): unknown {
    return this.kind.at(2 * rank + missing, 2 * this.size)
  }

  /** Keys, newly made, and their values, for the given ranks. */
  pick(ranks: Int32Array, missing = 0): Picked {
    this.#values ??= Array.from({ length: this.size }, (_, id) => ({ id }))
    const keys: unknown[] = []
    const values: unknown[] = []
    for (const rank of ranks) {
      keys.push(this.key(rank, missing))
      values.push(this.#values[rank])
    }
    return { ranks, keys, values }
  }

  /** For each copy, every entry in a random order. */
  orders(salt: number): Picked[] {
    return Array.from({ length: this.copies }, (_, copy) => this.pick(shuffled(this.size, salt + 16 * copy)))
  }

  ascending(): Picked[] {
    return new Array<Picked>(this.copies).fill(this.pick(new Int32Array(this.size).map((_, rank) => rank)))
  }

  /** Random entries, new ones at each call. */
  probes(missing: number, distance: number): Probes {
    const picked = this.pick(
      new Int32Array(STEPS).map(() => this.#random() * (this.size - distance)),
      missing,
    )
    return { ...picked, later: Array.from(picked.ranks, (rank) => this.#values?.[rank + distance]) }
  }
}

export function fill(lib: Library, map: unknown, entries: { [Name in keyof Entries]: ArrayLike<unknown> }): unknown {
  const { keys, values } = entries
  for (let i = 0; i < keys.length; i++) lib.set(map, keys[i], values[i])
  return map
}

/** What a workload is given. */
export interface Fixture {
  lib: Library
  data: Data
  /** A full map, and the random order that it was filled in. A workload leaves its entries as it found them. */
  shared(): { map: unknown; order: Picked }
}

export function createFixture(lib: Library, kind: Kind, size: number): Fixture {
  const data = new Data(kind, size)
  let made: ReturnType<Fixture['shared']> | undefined
  function shared(): ReturnType<Fixture['shared']> {
    const order = made?.order ?? data.pick(shuffled(size, 2))
    made ??= { map: fill(lib, lib.create(), order), order }
    return made
  }
  return { lib, data, shared }
}
