// A priority map of numbers has an engine of its own in C. Nothing but its memory may show that.
import assert from 'node:assert/strict'
import { AvlPriorityMap, nativeStatus } from 'avlmap'
import { load } from 'avlmap/storage'
import { describe, expect, test, vi } from 'vitest'
import { onBothEngines, randomSource, shuffled, upTo } from '../support/helpers.mjs'
import { internals } from '../support/internals.mjs'
import { bytesOf, sourceOf } from '../support/saved.mjs'

const { census } = internals(nativeStatus().path)

/** No two are equal to a Map, though many look alike. */
const KEYS = [
  ...[0, 1, 1.5, -1, Number.NaN, Number.POSITIVE_INFINITY, Number.MIN_VALUE, 0n, 1n, -1n, 2n ** 64n, -(2n ** 200n)],
  ...[
    '',
    '0',
    '1',
    'NaN',
    '\0',
    '\0\0',
    'é',
    'e\u0301',
    '\ud800',
    '\udc00',
    '\uffff',
    'x'.repeat(600),
    'x'.repeat(40_000),
  ],
  ...[
    undefined,
    null,
    true,
    false,
    Symbol('s'),
    Symbol('s'),
    Symbol.for('s'),
    {},
    {},
    [],
    Object(1),
    Object('1'),
    String,
  ],
]

onBothEngines(({ engine }) => {
  const scores = (entries, options) => new AvlPriorityMap(entries, { ...options, ...engine })

  test("keys of every kind are equal as a Map's are", () => {
    const m = scores(KEYS.map((key, i) => [key, i >> 2]))
    const [otherNaN] = new Float64Array(new BigUint64Array([0xfff8000000000123n]).buffer)
    const isInOrder = (keys) => keys.length === KEYS.length && keys.every((key, i) => Object.is(key, KEYS[i]))
    m.validate()
    expect([KEYS.map((key) => m.rank(key)), m.rank(-0), m.rank(otherNaN)]).toEqual([upTo(KEYS.length), 0, 4])
    expect([m.has({}), m.get(2), m.rank('2'), m.delete(Symbol('s')), m.delete(2n)]).toEqual([
      false,
      undefined,
      undefined,
      false,
      false,
    ])
    const twin = m.clone()
    assert.ok(isInOrder([...m.keys()]) && isInOrder([...m.keys({ reverse: true })].reverse()))
    assert.ok(isInOrder(KEYS.map(() => m.popFirst()[0])) && isInOrder([...twin.keys()]))
    expect([KEYS.filter((key) => m.has(key)), KEYS.every((key) => twin.delete(key)), twin.size]).toEqual([[], true, 0])
    assert.deepEqual([...m.set(-0, -0)], [[0, 0]])
  })

  test('bigints that differ only above their lowest 64 bits are told apart, and no Map is given two that end alike', () => {
    const keys = upTo(1000).flatMap((i) => [BigInt(i) << 64n, -(BigInt(i + 1) << 64n), BigInt(i + 1) << 200n])
    const set = vi.spyOn(Map.prototype, 'set')
    const m = scores(keys.map((key, i) => [key, `${1e4 + i}`]))
    const names = set.mock.calls.map(([name]) => name).filter((name) => typeof name === 'bigint')
    set.mockRestore()
    expect(new Set(names.map((name) => BigInt.asUintN(64, name))).size).toBe(keys.length)
    for (const key of keys.slice(0, 2000)) assert.ok(m.delete(key))
    m.validate()
    expect(keys.map((key) => m.rank(key))).toEqual([...new Array(2000), ...upTo(1000)])
  })

  test('a walk goes on from an object that has left, when another has taken its id', () => {
    const objects = upTo(40).map((id) => ({ id }))
    const m = scores(objects.map((key) => [key, 1]))
    const keys = m.keys()
    keys.next()
    m.deleteRange({ limit: 3 })
    m.set(objects[0], 0).set(objects[1], 1)
    expect([...keys]).toEqual([...objects.slice(3), objects[1]])
  })

  describe.each(['arrival', 'key'])('ties by %s', (ties) => {
    test.each([false, true])('hold across many runs of one score; descending: %s', (descending) => {
      const keys = shuffled(upTo(3000)).map((i) => `${i}`)
      const m = scores([['high', 9], ...keys.map((key) => [key, 5]), ['low', 1]], { ties, descending })
      const tied = ties === 'arrival' ? keys : descending ? keys.toSorted().reverse() : keys.toSorted()
      m.validate()
      expect([[...m.keys({ gte: 5, lte: 5 })], m.count({ lt: 5 }), m.rank(tied[2000])]).toEqual([tied, 1, 2001])
    })

    test.each(['writes', 'clear', 'destroy'])('a save has the entries of its call, through %s', async (event) => {
      const random = randomSource()
      const m = scores(
        upTo(20_000).map((i) => [`member ${i}`, random(500)]),
        { ties, descending: event === 'clear' },
      )
      const before = [...m]
      let read = 0
      function encode(entry) {
        if (++read === 10_000 && event !== 'writes') m[event]()
        else if (read % 20 === 0 && (read < 10_000 || event !== 'destroy'))
          m.set(`member ${random(22_000)}`, random(500)).delete(`member ${random(99_000)}`)
        return entry
      }
      const bytes = await bytesOf(m, { encode })
      assert.deepEqual([...(await load(AvlPriorityMap, sourceOf(bytes), { backend: engine.backend }))], before)
    })
  })
})

test('by default it stays out of C at 500 entries and is in it at 1,000, unless its values are not plain numbers', () => {
  const bytesInC = (size, valueAt, options) => {
    const m = new AvlPriorityMap(
      upTo(size).map((i) => [`${i}`, valueAt(i)]),
      { backend: 'auto', ...options },
    )
    const before = census().bytes
    m.destroy()
    return before - census().bytes
  }
  const sizes = [bytesInC(500, Number), bytesInC(1000, String), bytesInC(1000, Number, { sortKey: Number })]
  expect([sizes, bytesInC(1000, Number) > 30_000]).toEqual([[0, 0, 0], true])
})

test('walks and totals carry on across the move, and after clear', () => {
  const m = new AvlPriorityMap(
    upTo(500).map((i) => [i, i >> 1]),
    { backend: 'auto' },
  )
  const [keys, totals] = [m.keys(), m.totals((score) => score)]
  keys.next()
  for (let i = 500; i < 1000; i++) m.set(i, i >> 1)
  expect([keys.next().value, totals.sum(), totals.at(0)]).toEqual([1, 249_500, [2, 1]])
  m.clear()
  expect([[...m.set('a', 0).keys()], keys.next().value, totals.sum()]).toEqual([['a'], 'a', 0])
})
