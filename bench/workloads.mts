// The work that is timed. Each workload prepares its input and returns a trial, or nothing if the contender
// cannot do it.
import { type Data, type Entries, type Fixture, fill, type Stock } from './data.mts'
import type { Library, Pair } from './library.mts'
import { book, churn, snapshot } from './mixes.mts'
import type { Trial } from './timing.mts'

const BATCH = 1000

function inBatches({ keys, values }: Entries): Entries[] {
  const batches: Entries[] = []
  for (let i = 0; i < keys.length; i += BATCH) {
    batches.push({ keys: keys.slice(i, i + BATCH), values: values.slice(i, i + BATCH) })
  }
  return batches
}

/** Builds a map for each order. They go to `stock`, if there is one, for other workloads to read and empty. */
function building<T>({ lib, data }: Fixture, orders: T[], build: (order: T) => unknown, stock?: Stock): Trial {
  let maps: unknown[] = []
  return {
    count: orders.length * data.size,
    wholeMap: true,
    run() {
      maps = orders.map(build)
      return maps.reduce((sum: number, map) => sum + lib.size(map), 0)
    },
    after() {
      if (stock) stock.keep(maps)
      else for (const map of maps) lib.destroy?.(map)
      maps = []
    },
  }
}

function emptying<T>(data: Data, stock: Stock, orders: T[], empty: (map: unknown, order: T) => number): Trial {
  let maps: unknown[] = []
  return {
    count: orders.length * data.size,
    wholeMap: true,
    before() {
      maps = stock.take()
    },
    run: () => orders.reduce((sum, order, i) => sum + empty(maps[i], order), 0),
  }
}

/** Reads the whole map often enough to be timed. `pass` gives how many entries it saw in the right place. */
function scanning({ lib, data, random }: Fixture, pass: (map: unknown, expected: Entries) => number): Trial {
  const [order] = random.orders
  const places = new Int32Array(data.size)
  for (let i = 0; i < data.size; i++) places[lib.unordered ? i : order.ranks[i]] = i
  const expected = {
    keys: Array.from(places, (i) => order.keys[i]),
    values: Array.from(places, (i) => order.values[i]),
  }
  const passes = Math.max(1, Math.floor((8 * data.steps) / data.size))
  return {
    count: passes * data.size,
    reads: () => random.map,
    run(map) {
      let right = 0
      for (let i = 0; i < passes; i++) right += pass(map, expected)
      return right
    },
  }
}

function setInBatches(lib: Library, batches: Entries[]): unknown {
  const map = lib.create()
  for (const { keys, values } of batches) lib.setMany?.(map, keys, values)
  return map
}

// The loops are written out one by one, so that each call site sees one function and can be inlined. They run in
// this order, in which each finds the maps that it needs already built.
export const WORKLOADS: Record<string, (fixture: Fixture) => Trial | undefined> = {
  set(fixture) {
    const { lib, random } = fixture
    return building(fixture, random.orders, (order) => fill(lib, lib.create(), order), random)
  },

  get({ lib, data, random }) {
    const { keys, values } = data.probes(3)
    return {
      count: keys.length,
      reads: () => random.map,
      run(map) {
        let right = 0
        for (let i = 0; i < keys.length; i++) if (lib.get(map, keys[i]) === values[i]) right++
        return right
      },
    }
  },

  miss({ lib, data, random }) {
    const { keys } = data.probes(4, 1)
    return {
      count: keys.length,
      reads: () => random.map,
      run(map) {
        let right = 0
        for (let i = 0; i < keys.length; i++) if (lib.get(map, keys[i]) === undefined) right++
        return right
      },
    }
  },

  getMany({ lib: { getMany }, data, random }) {
    if (!getMany) return
    const probes = data.probes(15)
    const batches = inBatches(probes)
    return {
      count: probes.keys.length,
      reads: () => random.map,
      run(map) {
        let right = 0
        for (const { keys, values } of batches) {
          const found = getMany(map, keys)
          for (let i = 0; i < found.length; i++) if (found[i] === values[i]) right++
        }
        return right
      },
    }
  },

  floor({ lib: { floor }, data, random }) {
    if (!floor) return
    const { keys, values } = data.probes(5, 1)
    return {
      count: keys.length,
      reads: () => random.map,
      run(map) {
        let right = 0
        for (let i = 0; i < keys.length; i++) if (floor(map, keys[i]) === values[i]) right++
        return right
      },
    }
  },

  seek({ lib: { tenthFrom }, data, random }) {
    if (!tenthFrom) return
    const { keys, ranks } = data.probes(6, 0, 10)
    const values = Array.from(ranks, (rank) => data.values[rank + 9])
    return {
      count: keys.length,
      reads: () => random.map,
      run(map) {
        let right = 0
        for (let i = 0; i < keys.length; i++) if (tenthFrom(map, keys[i]) === values[i]) right++
        return right
      },
    }
  },

  cursor({ lib: { liesBetween }, data, random }) {
    if (!liesBetween) return
    const { keys, ranks, values: below } = data.probes(14, 1, 1)
    const above = Array.from(ranks, (rank) => data.values[rank + 1])
    return {
      count: keys.length,
      reads: () => random.map,
      run(map) {
        let right = 0
        for (let i = 0; i < keys.length; i++) if (liesBetween(map, keys[i], below[i], above[i])) right++
        return right
      },
    }
  },

  scan(fixture) {
    const state: Entries & { i: number; right: number } = { keys: [], values: [], i: 0, right: 0 }
    const visit = (value: unknown, key: unknown): void => {
      const i = state.i++
      if (value === state.values[i] && key === state.keys[i]) state.right++
    }
    return scanning(fixture, (map, { keys, values }) => {
      state.keys = keys
      state.values = values
      state.i = state.right = 0
      fixture.lib.scan(map, visit)
      return state.right
    })
  },

  iterate(fixture) {
    const { entries } = fixture.lib
    if (!entries) return
    return scanning(fixture, (map, { keys, values }) => {
      let right = 0
      let i = 0
      for (const entry of entries(map)) {
        if (entry[1] === values[i] && entry[0] === keys[i]) right++
        i++
      }
      return right
    })
  },

  at({ lib: { at }, data, random }) {
    if (!at) return
    const { ranks, values } = data.probes(8)
    return {
      count: ranks.length,
      reads: () => random.map,
      run(map) {
        let right = 0
        for (let i = 0; i < ranks.length; i++) if (at(map, ranks[i]) === values[i]) right++
        return right
      },
    }
  },

  rank({ lib: { rank, createRanked }, data, random }) {
    if (!rank) return
    const rankedMap = createRanked?.(random.orders[0].keys, random.orders[0].values)
    const { keys, ranks } = data.probes(7)
    return {
      count: keys.length,
      reads: () => rankedMap ?? random.map,
      run(map) {
        let right = 0
        for (let i = 0; i < keys.length; i++) if (rank(map, keys[i]) === ranks[i]) right++
        return right
      },
    }
  },

  delete: ({ lib, data, random }) =>
    emptying(data, random, data.orders(9), (map, { keys }) => {
      let right = 0
      for (let i = 0; i < keys.length; i++) if (lib.delete(map, keys[i])) right++
      return right
    }),

  append(fixture) {
    const { lib, appended } = fixture
    return building(fixture, appended.orders, (order) => fill(lib, lib.create(), order), appended)
  },

  drain({ lib: { popFirst }, data, appended }) {
    if (!popFirst) return
    return emptying(data, appended, appended.orders, (map, { values }) => {
      let right = 0
      for (let i = 0; i < values.length; i++) if (popFirst(map) === values[i]) right++
      return right
    })
  },

  setMany(fixture) {
    const { lib, random } = fixture
    if (!lib.setMany) return
    return building(fixture, random.orders.map(inBatches), (batches) => setInBatches(lib, batches), random)
  },

  deleteMany({ lib: { deleteMany }, data, random }) {
    if (!deleteMany) return
    return emptying(data, random, data.orders(9).map(inBatches), (map, batches) =>
      batches.reduce((sum, { keys }) => sum + deleteMany(map, keys), 0),
    )
  },

  load(fixture) {
    const { load } = fixture.lib
    if (!load) return
    const orders = fixture.random.orders.map(({ keys, values }) => {
      return { keys, values, pairs: keys.map((key, i): Pair => [key, values[i]]) }
    })
    return building(fixture, orders, ({ pairs, keys, values }) => load(pairs, keys, values))
  },

  loadMany(fixture) {
    const { lib, random } = fixture
    if (!lib.setMany) return
    return building(fixture, random.orders, (order) => setInBatches(lib, [order]))
  },

  churn,
  book,
  snapshot,
}
