// The ends of a range, and its greatest and least weights. The models check them among other operations.
import assert from 'node:assert/strict'
import { AvlMap, AvlPriorityMap } from 'avlmap'
import { describe, expect, test } from 'vitest'
import { countingComparator, expectError, onBothEngines, randomSource, upTo } from '../support/helpers.mjs'

const NAMES = ['first', 'last', 'firstKey', 'lastKey', 'popFirst', 'popLast']

onBothEngines(({ engine, map, set }) => {
  const pairs = upTo(20).map((i) => [i, i])
  const COLLECTIONS = {
    map: () => map(pairs),
    set: () => set(upTo(20)),
    snapshot: () => map(pairs).snapshot(),
    "set's snapshot": () => set(upTo(20)).snapshot(),
    'priority map': () => new AvlPriorityMap(pairs, engine),
  }

  describe.each(Object.entries(COLLECTIONS))('a %s', (_, make) => {
    const names = NAMES.filter((name) => name in make())

    test('has no end in an empty range, and loses nothing', () => {
      const one = make()
      for (const range of [{ lt: 0 }, { gt: 19 }, { gt: 4, lt: 5 }, { gte: 9, lte: 3 }, { limit: 0 }, { offset: 20 }])
        for (const name of names)
          expect([name, range, one[name](range), one.size]).toEqual([name, range, undefined, 20])
    })

    test('refuses a bad range, and loses nothing', () => {
      const one = make()
      for (const name of names) {
        for (const range of [{ before: 5 }, { limit: -1 }, { offset: 0.5 }, { reverse: 1 }, [1, 2], new Date(5)])
          expectError(() => one[name](range), 'OPTION')
        for (const range of [{ lte: 'five' }, { gt: Number.NaN }, { prefix: 1 }])
          expectError(() => one[name](range), 'KEY')
      }
      expect(one.size).toBe(20)
    })

    test('ignores an argument that is not an object', () => {
      for (const name of names)
        for (const argument of [undefined, null, 5, 'lte', true, 5n, Symbol(), () => {}])
          expect(make()[name](argument)).toEqual(make()[name]())
    })

    test('notices that a getter of the range has destroyed it', () => {
      for (const name of names) {
        const one = make()
        const range = Object.defineProperty({}, 'limit', { get: () => one.destroy() })
        expectError(() => one[name](range), 'DESTROYED')
      }
    })
  })

  test('what is not due stays', () => {
    const jobs = new AvlPriorityMap(Object.entries({ late: 999, b: 5, a: 5, early: 1 }), engine)
    const due = upTo(4).map(() => jobs.popFirst({ lte: 5 })?.[0])
    expect([due, [...jobs.keys()]]).toEqual([['early', 'b', 'a', undefined], ['late']])
  })

  test.each([false, true])('a pop goes exactly as far as its bound; descending: %s', (descending) => {
    for (const keyOf of [(i) => i, (i) => `${i}`, (i) => [i, 'a']]) {
      const entries = (descending ? [7, 5, 3] : [3, 5, 7]).map((i) => [keyOf(i), keyOf(i)])
      for (const make of [map, (all, options) => new AvlPriorityMap(all, { ...engine, ...options })])
        for (const bound of ['gt', 'gte', 'lt', 'lte'])
          for (const range of upTo(14).map((i) => ({ [bound]: keyOf(2 + (i >> 1)), reverse: i % 2 === 1 })))
            for (const [name, index] of Object.entries({ popFirst: 0, popLast: -1 })) {
              const one = make(entries, { descending })
              const expected = [...one.entries(range)].at(index)
              assert.deepEqual([one[name](range), one.size], [expected, expected ? 2 : 3])
            }
    }
  })

  test('a getter of the range may move a priority map to C', () => {
    const jobs = new AvlPriorityMap([['first', 0]], engine)
    const get = () => upTo(600).map((i) => jobs.set(i, i + 1)).length
    expect(jobs.popLast(Object.defineProperty({ gt: 3 }, 'lt', { get }))).toEqual([598, 599])
    jobs.validate()
    expect([jobs.size, jobs.has(598)]).toEqual([600, false])
  })

  test('a weight function may look at a range, but not pop from it', () => {
    const m = map(pairs)
    expectError(() => m.totals(() => m.popFirst({ lt: 0 })), 'REENTRANT')
    expect(m.totals((value) => value * m.lastKey({ lt: 3 })).max()).toEqual([19, 19])
  })

  test('max and min give undefined for nothing, a key for a set, and the first of equals', () => {
    const totals = set(upTo(9)).totals((key) => (key % 3) - 5)
    expect([totals.max(), totals.min(), totals.max({ reverse: true }), totals.min({ gt: 0, lt: 3 })]).toEqual([
      2, 0, 8, 1,
    ])
    expect([
      totals.max({ gt: 8 }),
      totals.min({ limit: 0 }),
      map()
        .totals(() => 1)
        .max(),
    ]).toEqual(Array(3).fill(undefined))
    for (const name of ['max', 'min'])
      for (const range of [null, 5, { top: 1 }]) expectError(() => totals[name](range), 'OPTION')
    totals.destroy()
    for (const name of ['max', 'min']) expectError(() => totals[name](), 'DESTROYED')
  })

  test.each([
    ['few weights', (random) => random(5) - 2],
    ['rare peaks', (random) => (random(700) ? 0 : random(2) - 0.5)],
    ['weights whose sums overflow', (random) => (random(2001) - 1000) * 1e305],
  ])('max and min agree with a loop among thousands of changing entries, with %s', (_, anyWeight) => {
    const [random, keys] = [randomSource(), 40_000]
    const m = map(upTo(keys / 2).map((i) => [2 * i, anyWeight(random)]))
    const totals = m.totals((value) => value)
    for (let turn = 0; turn < 150; turn++) {
      for (let i = random(3) ** 5; i > 0; i--) m.set(random(keys), anyWeight(random)).delete(random(keys))
      if (random(10) === 0) m.deleteRange({ gte: random(keys), limit: random(1500) })
      const gte = random(keys)
      const range = random(4) ? { gte, lt: gte + random(keys >> random(8)), reverse: random(2) === 0 } : {}
      if (random(2)) totals.sum(range)
      const entries = m.entries(range).toArray()
      const peakBy = (sign) =>
        entries.reduce((best, entry) => (sign * entry[1] > sign * best[1] ? entry : best), entries[0])
      assert.deepEqual([totals.max(range), totals.min(range)], [peakBy(1), peakBy(-1)])
    }
  })
})

test('an end of a range is one search, also in a snapshot after many changes', () => {
  const { compare, callsOf } = countingComparator()
  const m = new AvlMap(
    upTo(16_384).map((i) => [i, i]),
    { compare },
  )
  const snapshot = m.snapshot()
  for (let key = 0; key < 8000; key += 4) m.delete(key)
  const range = { gt: 100, lt: 12_000 }
  for (const name of NAMES.slice(0, 4)) expect(callsOf(() => snapshot[name](range))).toBeLessThan(80)
  snapshot.destroy()
  for (const name of NAMES) expect(callsOf(() => m[name](range))).toBeLessThan(20)
})
