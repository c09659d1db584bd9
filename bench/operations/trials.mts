// The shapes that a trial takes: what is prepared before a run and undone after it, around a loop that is timed.
import { shuffled } from '../random.mts'
import { check, type Trial } from '../worker/timing.mts'
import { type Entries, type Fixture, fill, isLarge, type Picked, type Probes, STEPS } from './data.mts'

/** It says how many answers were right. */
type Loop<Input> = (map: unknown, input: Input) => number

/** Looks up random keys, which are absent if `missing` is 1. */
export function probing({ data, shared }: Fixture, loop: Loop<Probes>, missing = 0, distance = 0): Trial {
  const { map } = shared()
  let probes = data.probes(missing, distance)
  return {
    count: STEPS,
    before() {
      if (isLarge(data.size)) probes = data.probes(missing, distance)
    },
    run: () => loop(map, probes),
  }
}

/** Reads the whole map, often enough to be timed. */
export function scanning({ lib, data, shared }: Fixture, loop: Loop<Entries>): Trial {
  const { order } = shared()
  // Other workloads would change the order of an unordered map.
  const map = lib.unordered ? fill(lib, lib.create(), order) : shared().map
  const expected = { keys: order.keys.slice(), values: order.values.slice() }
  for (let i = 0; i < data.size && !lib.unordered; i++) {
    expected.keys[order.ranks[i]] = order.keys[i]
    expected.values[order.ranks[i]] = order.values[i]
  }
  const passes = new Array<Entries>(Math.ceil((8 * STEPS) / data.size)).fill(expected)
  return { count: passes.length * data.size, run: () => passes.reduce((sum, pass) => sum + loop(map, pass), 0) }
}

/** Builds a whole map from each input. */
export function building<Input>({ lib, data }: Fixture, inputs: Input[], build: (input: Input) => unknown): Trial {
  let maps: unknown[] = []
  return {
    count: inputs.length * data.size,
    run() {
      maps = inputs.map(build)
      return maps.reduce((sum: number, map) => sum + lib.size(map), 0)
    },
    after() {
      for (const map of maps.splice(0)) lib.destroy?.(map)
    },
  }
}

/** Empties whole maps, each filled in one of `filled` and emptied by the same one of `orders`. */
export function emptying({ lib, data }: Fixture, filled: Picked[], orders: Picked[], loop: Loop<Picked>): Trial {
  let maps: unknown[] = []
  return {
    count: orders.length * data.size,
    before() {
      maps = filled.map((order) => fill(lib, lib.create(), order))
    },
    run: () => orders.reduce((sum, order, i) => sum + loop(maps[i], order), 0),
  }
}

/** Changes a different random slice of the shared map in each run, since building a large map is too long a sample. */
function slicing({ data, shared }: Fixture, missing: number, loop: Loop<Picked>, undo: Loop<Picked>): Trial {
  const { map } = shared()
  const ranks = shuffled(data.size, 9)
  let runs = 0
  let slice: Picked
  return {
    count: STEPS,
    before() {
      const start = (runs++ * STEPS) % (data.size - STEPS)
      slice = data.pick(ranks.subarray(start, start + STEPS), missing)
    },
    run: () => loop(map, slice),
    after: () => check('the undoing of a run', undo(map, slice), STEPS),
  }
}

/** Random insertions: small maps are built whole, and a large one gains a slice. */
export function adding(fixture: Fixture, add: (map: unknown, entries: Entries) => unknown): Trial {
  const { lib, data } = fixture
  if (!isLarge(data.size)) return building(fixture, data.orders(2), (order) => add(lib.create(), order))
  const remove: Loop<Picked> = (map, { keys }) => keys.filter((key) => lib.delete(map, key)).length
  return slicing(fixture, 1, (map, slice) => lib.size(add(map, slice)) - data.size, remove)
}

/** Random deletions: small maps are emptied, and a large one loses a slice. */
export function removing(fixture: Fixture, loop: Loop<Picked>): Trial {
  const { lib, data } = fixture
  if (!isLarge(data.size)) return emptying(fixture, data.orders(2), data.orders(9), loop)
  const { order } = fixture.shared()
  const stored = order.keys.slice()
  for (let i = 0; i < data.size; i++) stored[order.ranks[i]] = order.keys[i]
  // The very keys go back, because a scan checks them by identity.
  return slicing(fixture, 0, loop, (map, { ranks, values }) => {
    fill(lib, map, { keys: Array.from(ranks, (rank) => stored[rank]), values })
    return lib.size(map) - data.size + STEPS
  })
}
