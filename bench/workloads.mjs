// The work that is timed. Each workload prepares its input and returns a trial, or nothing if the contender
// cannot do it. A trial's `run` is timed and returns how many answers were right, which must be all `count`.
import { noise } from './data.mjs'

const BATCH = 1000

export function fill(lib, map, { keys, values }) {
  for (let i = 0; i < keys.length; i++) lib.set(map, keys[i], values[i])
  return map
}

function inBatches({ keys, values }) {
  const batches = []
  for (let i = 0; i < keys.length; i += BATCH) {
    batches.push({ keys: keys.slice(i, i + BATCH), values: values.slice(i, i + BATCH) })
  }
  return batches
}

/** Builds a map for each order. `keep` receives the last, for the workloads that only read. */
function building(lib, data, orders, build, keep) {
  let maps = []
  return {
    count: orders.length * data.size,
    run() {
      maps = orders.map((order) => build(lib.create(), order))
      return maps.reduce((sum, map) => sum + lib.size(map), 0)
    },
    after() {
      if (keep) keep(maps.pop())
      for (const map of maps.splice(0)) lib.destroy?.(map)
    },
  }
}

function emptying(lib, data, shared, orders, empty) {
  let maps
  return {
    count: orders.length * data.size,
    before() {
      maps = shared.orders.map((order, i) => (i === 0 ? shared.takeMap() : fill(lib, lib.create(), order)))
    },
    run: () => orders.reduce((sum, order, i) => sum + empty(maps[i], order), 0),
  }
}

/** Reads the whole map often enough to be timed. `pass` gives how many entries it saw in the right place. */
function scanning(lib, data, { map, orders }, pass) {
  const keys = []
  const ranks = lib.unordered ? orders[0].ranks : data.values.map(({ id }) => id)
  for (let i = 0; i < data.size; i++) keys[lib.unordered ? i : orders[0].ranks[i]] = orders[0].keys[i]
  const values = Array.from(ranks, (rank) => data.values[rank])
  const passes = 4 * data.rounds
  return {
    count: passes * data.size,
    run() {
      let right = 0
      for (let i = 0; i < passes; i++) right += pass(map, keys, values)
      return right
    },
  }
}

// The loops are written out one by one, so that each call site sees one function and can be inlined.
export const WORKLOADS = {
  set: (lib, data, shared) =>
    building(
      lib,
      data,
      shared.orders.toReversed(),
      (map, order) => fill(lib, map, order),
      (map) => shared.keepMap(map),
    ),

  get(lib, data, { map }) {
    const { keys, values } = data.probes(3)
    return {
      count: keys.length,
      run() {
        let right = 0
        for (let i = 0; i < keys.length; i++) if (lib.get(map, keys[i]) === values[i]) right++
        return right
      },
    }
  },

  miss(lib, data, { map }) {
    const { keys } = data.probes(4, 1)
    return {
      count: keys.length,
      run() {
        let right = 0
        for (let i = 0; i < keys.length; i++) if (lib.get(map, keys[i]) === undefined) right++
        return right
      },
    }
  },

  getMany(lib, data, { map }) {
    if (!lib.getMany) return
    const probes = data.probes(3)
    const batches = inBatches(probes)
    return {
      count: probes.keys.length,
      run() {
        let right = 0
        for (const { keys, values } of batches) {
          const found = lib.getMany(map, keys)
          for (let i = 0; i < found.length; i++) if (found[i] === values[i]) right++
        }
        return right
      },
    }
  },

  floor(lib, data, { map }) {
    if (!lib.floor) return
    const { keys, values } = data.probes(5, 1)
    return {
      count: keys.length,
      run() {
        let right = 0
        for (let i = 0; i < keys.length; i++) if (lib.floor(map, keys[i]) === values[i]) right++
        return right
      },
    }
  },

  seek(lib, data, { map }) {
    if (!lib.tenthFrom) return
    const { keys, ranks } = data.probes(6, 0, 10)
    const values = Array.from(ranks, (rank) => data.values[rank + 9])
    return {
      count: keys.length,
      run() {
        let right = 0
        for (let i = 0; i < keys.length; i++) if (lib.tenthFrom(map, keys[i]) === values[i]) right++
        return right
      },
    }
  },

  scan(lib, data, shared) {
    const state = { keys: [], values: [], i: 0, right: 0 }
    const visit = (value, key) => {
      const i = state.i++
      if (value === state.values[i] && key === state.keys[i]) state.right++
    }
    return scanning(lib, data, shared, (map, keys, values) => {
      Object.assign(state, { keys, values, i: 0, right: 0 })
      lib.scan(map, visit)
      return state.right
    })
  },

  iterate(lib, data, shared) {
    if (!lib.entries) return
    return scanning(lib, data, shared, (map, keys, values) => {
      let right = 0
      let i = 0
      for (const entry of lib.entries(map)) {
        if (entry[1] === values[i] && entry[0] === keys[i]) right++
        i++
      }
      return right
    })
  },

  at(lib, data, { map }) {
    if (!lib.at) return
    const { ranks, values } = data.probes(8)
    return {
      count: ranks.length,
      run() {
        let right = 0
        for (let i = 0; i < ranks.length; i++) if (lib.at(map, ranks[i]) === values[i]) right++
        return right
      },
    }
  },

  rank(lib, data, shared) {
    if (!lib.rank) return
    const map = lib.needsRankedMap ? fill(lib, lib.create(true), shared.orders[0]) : shared.map
    const { keys, ranks } = data.probes(7)
    return {
      count: keys.length,
      run() {
        let right = 0
        for (let i = 0; i < keys.length; i++) if (lib.rank(map, keys[i]) === ranks[i]) right++
        return right
      },
    }
  },

  delete: (lib, data, shared) =>
    emptying(lib, data, shared, data.orders(9), (map, { keys }) => {
      let right = 0
      for (let i = 0; i < keys.length; i++) if (lib.delete(map, keys[i])) right++
      return right
    }),

  append(lib, data) {
    const orders = new Array(data.rounds).fill(data.ascending())
    return building(lib, data, orders, (map, order) => fill(lib, map, order))
  },

  setMany(lib, data, shared) {
    if (!lib.setMany) return
    return building(lib, data, shared.orders.map(inBatches), (map, batches) => {
      for (const { keys, values } of batches) lib.setMany(map, keys, values)
      return map
    })
  },

  deleteMany(lib, data, shared) {
    if (!lib.deleteMany) return
    return emptying(lib, data, shared, data.orders(9).map(inBatches), (map, batches) =>
      batches.reduce((sum, { keys }) => sum + lib.deleteMany(map, keys), 0),
    )
  },

  /** A timer queue: take the first entry, and add one that is due somewhere among the others. */
  churn(lib, data) {
    if (!lib.popFirst) return
    const steps = 2 ** 17
    const total = data.size + steps
    // Positions arrive up to half the map's size out of turn, so the first one left has always arrived.
    const arrival = Float64Array.from({ length: total }, (_, i) => (Math.floor(i + (noise(i, 10) * data.size) / 2) * total + i))
    const positions = Array.from(arrival.sort(), (code) => code % total)
    const keys = positions.map((i) => data.kind.at(i, total))
    const initial = { keys: keys.slice(0, data.size), values: positions }
    let map
    return {
      count: steps,
      before() {
        map = fill(lib, lib.create(), initial)
      },
      run() {
        let right = 0
        for (let i = 0; i < steps; i++) {
          if (lib.popFirst(map) === i) right++
          lib.set(map, keys[data.size + i], positions[data.size + i])
        }
        return right
      },
      after: () => lib.destroy?.(map),
    }
  },

  /** One side of an order book: half the steps add to a level, 35% cancel one, 10% read the best, 5% take it. */
  book(lib, data) {
    if (!lib.popFirst || typeof data.key(0) !== 'number') return
    const steps = 2 ** 17
    // Activity is densest near the best price, and every other price starts with a level.
    const ticks = Int32Array.from({ length: steps }, (_, i) => noise(i, 11) ** 3 * 2 * data.size)
    const prices = Array.from(ticks, (tick) => data.kind.at(tick, 2 * data.size))
    const actions = Uint8Array.from(ticks, (_, i) => noise(i, 12) * 20)
    const levels = Array.from({ length: 2 * data.size }, (_, tick) => ({ tick }))
    const initial = data.orders(13)[0]
    initial.values = Array.from(initial.ranks, (rank) => levels[2 * rank])

    const open = Uint8Array.from(levels, ({ tick }) => 1 - (tick & 1))
    const expected = Array.from(ticks, (tick, i) => {
      const at = actions[i] < 17 ? tick : open.indexOf(1)
      const was = open[at] === 1
      if (actions[i] < 17 || actions[i] === 19) open[at] = actions[i] < 10 ? 1 : 0
      return actions[i] >= 10 && actions[i] < 17 ? was : was ? levels[at] : undefined
    })
    let map
    return {
      count: steps,
      before() {
        map = fill(lib, lib.create(), initial)
      },
      run() {
        let right = 0
        for (let i = 0; i < steps; i++) {
          const action = actions[i]
          let answer
          if (action < 10) {
            answer = lib.get(map, prices[i])
            if (answer === undefined) lib.set(map, prices[i], levels[ticks[i]])
          } else if (action < 17) {
            answer = lib.delete(map, prices[i])
          } else {
            answer = action < 19 ? lib.first(map) : lib.popFirst(map)
          }
          if (answer === expected[i]) right++
        }
        return right
      },
      after: () => lib.destroy?.(map),
    }
  },
}

/** A peer has no batch calls, so its figure for one is that of its loop. */
export const LOOP_OF = { getMany: 'get', setMany: 'set', deleteMany: 'delete' }
