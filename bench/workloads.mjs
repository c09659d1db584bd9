// The work that is timed. Each workload prepares its input and returns a trial, or nothing if the contender
// cannot do it. A trial's `run` is timed and returns how many answers were right, which must be all `count`.
// It is given the map that `reads` returns; `before` and `after` are not timed.
import { fill } from './data.mjs'
import { book, churn } from './mixes.mjs'

const BATCH = 1000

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
function scanning(lib, data, shared, pass) {
  const { orders } = shared
  const keys = []
  const ranks = lib.unordered ? orders[0].ranks : data.values.map(({ id }) => id)
  for (let i = 0; i < data.size; i++) keys[lib.unordered ? i : orders[0].ranks[i]] = orders[0].keys[i]
  const values = Array.from(ranks, (rank) => data.values[rank])
  const passes = data.rounds === 1 ? 1 : 8 * data.rounds
  return {
    count: passes * data.size,
    reads: () => shared.map,
    run(map) {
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

  get(lib, data, shared) {
    const { keys, values } = data.probes(3)
    return {
      count: keys.length,
      reads: () => shared.map,
      run(map) {
        let right = 0
        for (let i = 0; i < keys.length; i++) if (lib.get(map, keys[i]) === values[i]) right++
        return right
      },
    }
  },

  miss(lib, data, shared) {
    const { keys } = data.probes(4, 1)
    return {
      count: keys.length,
      reads: () => shared.map,
      run(map) {
        let right = 0
        for (let i = 0; i < keys.length; i++) if (lib.get(map, keys[i]) === undefined) right++
        return right
      },
    }
  },

  getMany(lib, data, shared) {
    if (!lib.getMany) return
    const probes = data.probes(3)
    const batches = inBatches(probes)
    return {
      count: probes.keys.length,
      reads: () => shared.map,
      run(map) {
        let right = 0
        for (const { keys, values } of batches) {
          const found = lib.getMany(map, keys)
          for (let i = 0; i < found.length; i++) if (found[i] === values[i]) right++
        }
        return right
      },
    }
  },

  floor(lib, data, shared) {
    if (!lib.floor) return
    const { keys, values } = data.probes(5, 1)
    return {
      count: keys.length,
      reads: () => shared.map,
      run(map) {
        let right = 0
        for (let i = 0; i < keys.length; i++) if (lib.floor(map, keys[i]) === values[i]) right++
        return right
      },
    }
  },

  seek(lib, data, shared) {
    if (!lib.tenthFrom) return
    const { keys, ranks } = data.probes(6, 0, 10)
    const values = Array.from(ranks, (rank) => data.values[rank + 9])
    return {
      count: keys.length,
      reads: () => shared.map,
      run(map) {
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

  at(lib, data, shared) {
    if (!lib.at) return
    const { ranks, values } = data.probes(8)
    return {
      count: ranks.length,
      reads: () => shared.map,
      run(map) {
        let right = 0
        for (let i = 0; i < ranks.length; i++) if (lib.at(map, ranks[i]) === values[i]) right++
        return right
      },
    }
  },

  rank(lib, data, shared) {
    if (!lib.rank) return
    const rankedMap = lib.needsRankedMap ? fill(lib, lib.create(true), shared.orders[0]) : undefined
    const { keys, ranks } = data.probes(7)
    return {
      count: keys.length,
      reads: () => rankedMap ?? shared.map,
      run(map) {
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
    const build = (map, batches) => {
      for (const { keys, values } of batches) lib.setMany(map, keys, values)
      return map
    }
    return building(lib, data, shared.orders.toReversed().map(inBatches), build, (map) => shared.keepMap(map))
  },

  deleteMany(lib, data, shared) {
    if (!lib.deleteMany) return
    return emptying(lib, data, shared, data.orders(9).map(inBatches), (map, batches) =>
      batches.reduce((sum, { keys }) => sum + lib.deleteMany(map, keys), 0),
    )
  },

  churn,
  book,
}

/** A peer has no batch calls, so its figure for one is that of its loop. */
export const LOOP_OF = { getMany: 'get', setMany: 'set', deleteMany: 'delete' }
