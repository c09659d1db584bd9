import { AvlMap, AvlSet } from 'avlmap'
import { beforeAll, describe, expect } from 'vitest'

export const seed = Number(process.env.SEED)

/** A size, which `npm run test:soak` raises from `quick` to `full`. */
export const sized = (quick, full) => (process.env.SOAK ? full : quick)

/** The private option that lowers the size from which a map counts as large: it moves to C, and loads in bulk. */
export const LARGE = Symbol.for('avlmap.large')

/** Entries in a full run of each engine's tree. */
export const RUN = { native: 128, ts: 64 }

/** The options that choose each engine. 'auto' moves from one to the other within a few entries. */
export const ENGINES = {
  native: { backend: 'native' },
  ts: { backend: 'ts' },
  auto: { backend: 'auto', [LARGE]: 4 },
}

/**
 * Defines `tests` once for each of `engines`. They get its `name`, its options as `engine`, and the `backend` that its
 * maps report. All but 'ts' fail if the addon is missing, so nothing skips.
 */
export function onEngines(engines, tests) {
  describe.each(Object.keys(engines))('%s', (name) => {
    const engine = engines[name]
    const backend = engine.backend === 'ts' ? 'ts' : 'native'
    beforeAll(() => expect(new AvlMap(null, engine).backend).toBe(backend))
    tests({
      name,
      engine,
      backend,
      map: (entries, options) => new AvlMap(entries, { ...options, ...engine }),
      set: (keys, options) => new AvlSet(keys, { ...options, ...engine }),
    })
  })
}

export const onBothEngines = (tests) => onEngines(ENGINES, tests)

export const upTo = (count) => Array.from({ length: count }, (_, i) => i)
export const entriesOf = (keys) => keys.map((key) => [key, `v${key}`])

const CLASSES = {
  KEY: TypeError,
  COMPARE: TypeError,
  OPTION: TypeError,
  WEIGHT: TypeError,
  LIMIT: RangeError,
  NO_MEMORY: RangeError,
}

export function thrownBy(action) {
  try {
    action()
  } catch (error) {
    return error
  }
  throw new Error(`Nothing was thrown by ${action}`)
}

/** Expects the error ERR_AVL_<code>, of the class that goes with it. */
export function expectError(action, code, message = /./) {
  const error = thrownBy(action)
  expect(error.code, `${action}: ${error.stack}`).toBe(`ERR_AVL_${code}`)
  expect(error.constructor).toBe(CLASSES[code] ?? Error)
  expect(error.message).toMatch(message)
  expect(error.message.length).toBeLessThan(400)
}

/** The same of a promise. */
export async function expectRejection(promise, code, message) {
  const error = await promise.then(
    () => new Error('It was fulfilled'),
    (reason) => reason,
  )
  expectError(
    () => {
      throw error
    },
    code,
    message,
  )
}

/** A comparator of numbers, and a function that says how often an action calls it. */
export function countingComparator() {
  let calls = 0
  return {
    compare(a, b) {
      calls++
      return a - b
    },
    callsOf(action) {
      calls = 0
      action()
      return calls
    },
  }
}

/** A function that gives whole numbers below its argument. */
export function randomSource(start = seed) {
  let state = start | 0
  return (bound) => {
    state = (state + 0x9e3779b9) | 0
    let x = Math.imul(state ^ (state >>> 16), 0x21f0aaad)
    x = Math.imul(x ^ (x >>> 15), 0x735a2d97)
    return Math.floor((((x ^ (x >>> 15)) >>> 0) / 2 ** 32) * bound)
  }
}

export function shuffled(items, random = randomSource()) {
  const copy = [...items]
  for (let i = copy.length - 1; i > 0; i--) {
    const j = random(i + 1)
    ;[copy[i], copy[j]] = [copy[j], copy[i]]
  }
  return copy
}
