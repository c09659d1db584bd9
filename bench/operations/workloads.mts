// Single operations. Each workload gives a trial, or nothing if the contender cannot do it.
import type { Library, Pair } from '../contenders/library.mts'
import type { Trial } from '../worker/timing.mts'
import { createFixture, type Entries, type Fixture, fill, type Probes } from './data.mts'
import { book, churn, snapshot } from './mixes.mts'
import { adding, building, emptying, probing, removing, scanning } from './trials.mts'

const BATCH = 1000

/** For a batch method that a peer lacks, its figure is that of its loop. */
function setInBatches(lib: Library, map: unknown, { keys, values }: Entries, length: number): unknown {
  if (!lib.setMany) return fill(lib, map, { keys, values })
  for (let i = 0; i < keys.length; i += length) lib.setMany(map, keys.slice(i, i + length), values.slice(i, i + length))
  return map
}

// The loops are written out one by one, so that each call site sees one function and can be inlined.
export const WORKLOADS: Record<string, (fixture: Fixture) => Trial | undefined> = {
  set: (fixture) => adding(fixture, (map, entries) => fill(fixture.lib, map, entries)),

  get(fixture) {
    const { get } = fixture.lib
    return probing(fixture, (map, { keys, values }) => {
      let right = 0
      for (let i = 0; i < keys.length; i++) if (get(map, keys[i]) === values[i]) right++
      return right
    })
  },

  miss(fixture) {
    const { get } = fixture.lib
    function loop(map: unknown, { keys }: Entries): number {
      let right = 0
      for (let i = 0; i < keys.length; i++) if (get(map, keys[i]) === undefined) right++
      return right
    }
    return probing(fixture, loop, 1)
  },

  update(fixture) {
    const { update } = fixture.lib
    if (!update) return
    const keep = (old: unknown): unknown => old
    // A peer may store the equal copy of a key in its place, and the scans check the shared map's keys by identity.
    const { lib, data } = fixture
    const own = typeof data.key(0) === 'object' ? createFixture(lib, data.kind, data.size) : fixture
    return probing(own, (map, { keys, values }) => {
      let right = 0
      for (let i = 0; i < keys.length; i++) if (update(map, keys[i], keep) === values[i]) right++
      return right
    })
  },

  delete(fixture) {
    const { lib } = fixture
    return removing(fixture, (map, { keys }) => {
      let right = 0
      for (let i = 0; i < keys.length; i++) if (lib.delete(map, keys[i])) right++
      return right
    })
  },

  floor(fixture) {
    const { floor } = fixture.lib
    if (!floor) return
    const loop = (map: unknown, { keys, values }: Entries): number => {
      let right = 0
      for (let i = 0; i < keys.length; i++) if (floor(map, keys[i]) === values[i]) right++
      return right
    }
    return probing(fixture, loop, 1)
  },

  seek(fixture) {
    const { readFrom } = fixture.lib
    if (!readFrom) return
    let last: unknown
    const note = (value: unknown): void => {
      last = value
    }
    const loop = (map: unknown, { keys, later }: Probes): number => {
      let right = 0
      for (let i = 0; i < keys.length; i++) {
        readFrom(map, keys[i], 10, note)
        if (last === later[i]) right++
      }
      return right
    }
    return probing(fixture, loop, 0, 9)
  },

  cursor(fixture) {
    const { liesBetween } = fixture.lib
    if (!liesBetween) return
    const loop = (map: unknown, { keys, values, later }: Probes): number => {
      let right = 0
      for (let i = 0; i < keys.length; i++) if (liesBetween(map, keys[i], values[i], later[i])) right++
      return right
    }
    return probing(fixture, loop, 1, 1)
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

  at(fixture) {
    const { at } = fixture.lib
    if (!at) return
    return probing(fixture, (map, { ranks, values }) => {
      let right = 0
      for (let i = 0; i < ranks.length; i++) if (at(map, ranks[i]) === values[i]) right++
      return right
    })
  },

  rank(fixture) {
    const { rank, createRanked } = fixture.lib
    if (!rank) return
    const { order } = fixture.shared()
    const ranked = createRanked?.(order.keys, order.values)
    return probing(fixture, (map, { keys, ranks }) => {
      let right = 0
      for (let i = 0; i < keys.length; i++) if (rank(ranked ?? map, keys[i]) === ranks[i]) right++
      return right
    })
  },

  append(fixture) {
    const { lib, data } = fixture
    return building(fixture, data.ascending(), (order) => fill(lib, lib.create(), order))
  },

  drain(fixture) {
    const { popFirst } = fixture.lib
    if (!popFirst) return
    const orders = fixture.data.ascending()
    return emptying(fixture, orders, orders, (map, { values }) => {
      let right = 0
      for (let i = 0; i < values.length; i++) if (popFirst(map) === values[i]) right++
      return right
    })
  },

  churn,
  book,

  getMany(fixture) {
    const { getMany } = fixture.lib
    if (!getMany) return WORKLOADS.get(fixture)
    return probing(fixture, (map, { keys, values }) => {
      let right = 0
      for (let start = 0; start < keys.length; start += BATCH) {
        const found = getMany(map, keys.slice(start, start + BATCH))
        for (let i = 0; i < found.length; i++) if (found[i] === values[start + i]) right++
      }
      return right
    })
  },

  setMany: (fixture) => adding(fixture, (map, entries) => setInBatches(fixture.lib, map, entries, BATCH)),

  deleteMany(fixture) {
    const { deleteMany } = fixture.lib
    if (!deleteMany) return WORKLOADS.delete(fixture)
    return removing(fixture, (map, { keys }) => {
      let right = 0
      for (let i = 0; i < keys.length; i += BATCH) right += deleteMany(map, keys.slice(i, i + BATCH))
      return right
    })
  },

  load(fixture) {
    const { lib, data } = fixture
    const orders = data.orders(2).map(({ keys, values }) => {
      return { keys, values, pairs: keys.map((key, i): Pair => [key, values[i]]) }
    })
    return building(
      fixture,
      orders,
      (all) => lib.load?.(all.pairs, all.keys, all.values) ?? fill(lib, lib.create(), all),
    )
  },

  loadMany(fixture) {
    const { lib, data } = fixture
    if (!lib.setMany) return WORKLOADS.load(fixture)
    return building(fixture, data.orders(2), (order) => setInBatches(lib, lib.create(), order, data.size))
  },

  snapshot,

  /** Makes, fills and drops a map, which counts as one operation. */
  tiny({ lib, data }) {
    const orders = data.orders(2)
    return {
      count: orders.length,
      run() {
        let right = 0
        for (const order of orders) if (lib.size(fill(lib, lib.create(), order)) === data.size) right++
        return right
      },
    }
  },
}
