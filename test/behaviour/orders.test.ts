// Orders of insertion and deletion that drive a tree that does not balance too deep.
import assert from 'node:assert/strict'
import { describe, expect, test } from 'vitest'
import { onBothEngines, shuffled, sized, upTo } from '../support/helpers.mjs'

const N = Number(process.env.ORDER_KEYS ?? sized(4000, 50_000))
const ascending = upTo(N)
const trailingZeros = (n) => 31 - Math.clz32(n & -n)

const ORDERS = {
  ascending,
  descending: ascending.toReversed(),
  'zig-zag': ascending.map((i) => (i % 2 ? N - 1 - (i >> 1) : i >> 1)),
  shifted: ascending.map((i) => (i + (N >> 1)) % N),
  balanced: ascending.toSorted((a, b) => trailingZeros(b + 1) - trailingZeros(a + 1) || a - b),
  random: shuffled(ascending),
}

function walk(m, move, keyAt) {
  const cursor = m.cursor()
  for (let i = 0; i < N; i++) assert.ok(cursor[move]() && cursor.key === keyAt(i) && cursor.value === ~keyAt(i))
  assert.ok(!cursor[move]())
}

function expectSound(m, size) {
  m.validate()
  const stats = m.stats()
  expect(stats.size).toBe(size)
  expect(stats.height).toBeLessThan(1.4405 * Math.log2(stats.nodes + 2))
}

const TESTERS = {
  first: (m) => assert.deepEqual(m.first(), [0, ~0]),
  last: (m) => assert.deepEqual(m.last(), [N - 1, ~(N - 1)]),
  find: (m) => assert.ok(ascending.every((key) => m.get(key) === ~key)),
  insert: (m) => assert.ok(!ascending.some((key) => m.insert(key, 0)) && m.insert(N, 0) && m.delete(N)),
  next: (m) => walk(m, 'next', (i) => i),
  previous: (m) => walk(m, 'prev', (i) => N - 1 - i),
  copy(m) {
    const copy = m.clone()
    expectSound(copy, N)
    walk(copy, 'next', (i) => i)
  },
}

onBothEngines(({ map }) => {
  describe.each(Object.keys(ORDERS))('after %s insertion', (name) => {
    const order = ORDERS[name]
    const build = () => order.reduce((m, key) => m.set(key, ~key), map())

    test.each(Object.keys(TESTERS))('%s works', (tester) => {
      const m = build()
      TESTERS[tester](m)
      expectSound(m, N)
    })

    test.each(['the same', 'reverse', 'random'])('deletion in %s order works', (deletion) => {
      const m = build()
      const keys = deletion === 'random' ? shuffled(order) : deletion === 'reverse' ? order.toReversed() : order
      for (const [i, key] of keys.entries()) {
        assert.ok(m.get(key) === ~key && m.delete(key))
        if (m.size % (N >> 3) === 0) expectSound(m, N - 1 - i)
      }
      expect(m.size).toBe(0)
    })
  })
})
