import { AvlMap, AvlSet } from 'avlmap'
import { describe, expect } from 'vitest'

export const seed = Number(process.env.SEED)

/** A size, which `npm run test:soak` raises from `quick` to `full`. */
export const sized = (quick, full) => (process.env.SOAK ? full : quick)

/** Defines `tests` once for each engine. Asking for 'native' throws if the addon is missing, so nothing skips. */
export function onBothEngines(tests) {
  describe.each(['native', 'ts'])('%s', (backend) => {
    tests({
      backend,
      map: (entries, options) => new AvlMap(entries, { ...options, backend }),
      set: (keys, options) => new AvlSet(keys, { ...options, backend }),
    })
  })
}

export const upTo = (count) => Array.from({ length: count }, (_, i) => i)
export const entriesOf = (keys) => keys.map((key) => [key, `v${key}`])

const CLASSES = { KEY: TypeError, COMPARE: TypeError, OPTION: TypeError, LIMIT: RangeError, NO_MEMORY: RangeError }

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
