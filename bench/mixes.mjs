// Workloads that mix operations on one long-lived map. Each run carries on from the last.
import { fill, noise } from './data.mjs'

const STEPS = 2 ** 16

/** A timer queue: take the first entry, and add one that is due somewhere among the others. */
export function churn(lib, data) {
  if (!lib.popFirst) return
  const total = data.size + 64 * STEPS
  // Positions arrive shuffled within blocks of half the map, so the least one left has always arrived.
  const block = data.size >> 1
  const pending = []
  let issued = 0
  function arrivals(count) {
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
  let next
  return {
    count: STEPS,
    before() {
      next = arrivals(STEPS)
    },
    run() {
      const { keys, values } = next
      let right = 0
      for (let i = 0; i < STEPS; i++) {
        if (lib.popFirst(map) === taken + i) right++
        lib.set(map, keys[i], values[i])
      }
      taken += STEPS
      return right
    },
  }
}

const [ADD, CANCEL, READ_BEST, TAKE_BEST] = [0, 1, 2, 3]

/** One side of an order book: half the steps add to a level, 35% cancel one, 10% read the best, 5% take it. */
export function book(lib, data) {
  if (!lib.popFirst || typeof data.key(0) !== 'number') return
  const levels = Array.from({ length: 2 * data.size }, (_, tick) => ({ tick }))
  const open = Uint8Array.from(levels, ({ tick }) => 1 - (tick & 1))
  const [initial] = data.orders(13)
  const map = fill(lib, lib.create(), { ...initial, values: Array.from(initial.ranks, (rank) => levels[2 * rank]) })
  let drawn = 0
  let steps

  /** The next step, and the answer that it should get. */
  function draw() {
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
        let got
        if (action === ADD) {
          got = lib.get(map, price)
          if (got === undefined) lib.set(map, price, level)
        } else if (action === CANCEL) {
          got = lib.delete(map, price)
        } else {
          got = action === READ_BEST ? lib.first(map) : lib.popFirst(map)
        }
        if (got === answer) right++
      }
      return right
    },
  }
}
