// Workloads that mix operations on one long-lived map. Each run carries on from the last.

import { noise } from '../random.mts'
import type { Trial } from '../worker/timing.mts'
import { type Entries, type Fixture, fill, STEPS } from './data.mts'

/** A timer queue: take the first entry, and add one that is due somewhere among the others. */
export function churn({ lib, data }: Fixture): Trial | undefined {
  const { popFirst } = lib
  if (!popFirst) return
  const total = data.size + 2048 * STEPS
  // Positions arrive shuffled within blocks of half the map, so the least one left has always arrived.
  const block = data.size >> 1
  const pending: number[] = []
  let issued = 0
  function arrivals(count: number): Entries {
    while (pending.length < count) {
      const start = pending.length
      for (let i = 0; i < block; i++, issued++) {
        const j = start + Math.floor(noise(issued, 10) * (i + 1))
        pending[start + i] = pending[j]
        pending[j] = issued
      }
    }
    const values = pending.splice(0, count)
    return { keys: values.map((position) => data.kind.at(position, total + data.size)), values }
  }
  const map = fill(lib, lib.create(), arrivals(data.size))
  let taken = 0
  let next: Entries
  return {
    count: STEPS,
    before() {
      next = arrivals(STEPS)
    },
    run() {
      const { keys, values } = next
      let right = 0
      for (let i = 0; i < STEPS; i++) {
        if (popFirst(map) === taken + i) right++
        lib.set(map, keys[i], values[i])
      }
      taken += STEPS
      return right
    },
  }
}

const [ADD, CANCEL, READ_BEST, TAKE_BEST] = [0, 1, 2, 3]

interface Step {
  action: number
  price: unknown
  level: unknown
  answer: unknown
}

/** One side of an order book: half the steps add to a level, 35% cancel one, 10% read the best, 5% take it. */
export function book({ lib, data }: Fixture): Trial | undefined {
  const { first, popFirst } = lib
  if (!first || !popFirst || typeof data.key(0) !== 'number') return
  const levels = Array.from({ length: 2 * data.size }, (_, tick) => ({ tick }))
  const open = Uint8Array.from(levels, ({ tick }) => 1 - (tick & 1))
  const [initial] = data.orders(13)
  const map = fill(lib, lib.create(), { ...initial, values: Array.from(initial.ranks, (rank) => levels[2 * rank]) })
  let drawn = 0
  let steps: Step[]

  /** The next step, and the answer that it should get. */
  function draw(): Step {
    const share = noise(drawn, 12)
    const action = share < 0.5 ? ADD : share < 0.85 ? CANCEL : share < 0.95 ? READ_BEST : TAKE_BEST
    // Activity is densest near the best price.
    const tick = action <= CANCEL ? Math.floor(noise(drawn, 11) ** 3 * levels.length) : open.indexOf(1)
    const wasOpen = open[tick] === 1
    if (action !== READ_BEST) open[tick] = action === ADD ? 1 : 0
    drawn++
    const answer = action === CANCEL ? wasOpen : wasOpen ? levels[tick] : undefined
    return { action, price: data.kind.at(tick, levels.length), level: levels[tick], answer }
  }

  return {
    count: STEPS,
    before() {
      steps = Array.from({ length: STEPS }, draw)
    },
    run() {
      let right = 0
      for (const { action, price, level, answer } of steps) {
        let got: unknown
        if (action === ADD) {
          got = lib.get(map, price)
          if (got === undefined) lib.set(map, price, level)
        } else if (action === CANCEL) {
          got = lib.delete(map, price)
        } else {
          got = action === READ_BEST ? first(map) : popFirst(map)
        }
        if (got === answer) right++
      }
      return right
    },
  }
}

/** A reader's view beside a writer. The ten entries read start at the key written, whose old value must show. */
export function snapshot({ lib, data }: Fixture): Trial | undefined {
  const { snapshot: take, readFrom } = lib
  if (!take || !readFrom) return
  const [initial] = data.orders(2)
  const map = fill(lib, lib.create(), { keys: initial.keys, values: initial.ranks })
  const model = new Int32Array(data.size).map((_, rank) => rank)
  const sums = new Int32Array(STEPS)
  let keys: unknown[]
  let written = 0
  let sum = 0
  const add = (value: unknown): void => {
    sum += value as number
  }
  return {
    count: STEPS,
    before() {
      const probes = data.probes(0, 9)
      keys = probes.keys
      for (const [i, rank] of probes.ranks.entries()) {
        sums[i] = model.subarray(rank, rank + 10).reduce((total, value) => total + value)
        model[rank] = written + i
      }
    },
    run() {
      let right = 0
      for (let i = 0; i < STEPS; i++) {
        const view = take(map)
        lib.set(map, keys[i], written++)
        sum = 0
        readFrom(view, keys[i], 10, add)
        lib.destroy?.(view)
        if (sum === sums[i]) right++
      }
      return right
    },
  }
}
