// What the model tests do not show of totals: rounding, errors, lifetime, and lists of several levels.
import assert from 'node:assert/strict'
import { runInNewContext } from 'node:vm'
import { AvlMap, AvlPriorityMap, AvlSet } from 'avlmap'
import { AvlMap as PureMap } from 'avlmap/pure'
import { describe, expect, test } from 'vitest'
import { expectError, onBothEngines, randomSource, shuffled, thrownBy, upTo } from '../support/helpers.mjs'

const itself = (value) => value
const pairs = (count, valueAt = () => 1) => upTo(count).map((i) => [i, valueAt(i)])
const sumOf = (numbers) => [...numbers].reduce((sum, number) => sum + number, 0)

function on(m, key) {
  const cursor = m.cursor()
  cursor.find(key)
  return cursor
}

/** Each stores an entry that weighs `bad`, where a key over 1,000 weighs that too. */
const WRITES = {
  set: (m, bad) => m.set(5, bad),
  'set of a new key': (m, bad) => m.set(5.5, bad),
  insert: (m, bad) => m.insert(5.5, bad),
  update: (m, bad) => m.update(5, () => bad),
  getOrInsert: (m, bad) => m.getOrInsert(5.5, bad),
  getOrInsertComputed: (m, bad) => m.getOrInsertComputed(5.5, () => bad),
  setMany: (m, bad) => m.setMany([1, 1.5, 2, 3], [9, 9, bad, 9]),
  'setMany that goes on to replace it': (m, bad) => m.setMany([1.5, 1.5], [bad, 9]),
  "a cursor's insert": (m, bad) => m.cursor().insert(5.5, bad),
  setValue: (m, bad) => on(m, 5).setValue(bad),
  setKey: (m) => on(m, 5).setKey(2000),
}

/** Runs `action` while the nth new Float64Array fails, as it does with no memory. Says whether it got that far. */
function failsAtArray(n, action) {
  const Real = Float64Array
  let left = n
  globalThis.Float64Array = new Proxy(Real, {
    construct(_, args) {
      if (--left === 0) throw new RangeError('Array buffer allocation failed')
      return new Real(...args)
    },
  })
  try {
    action()
    return false
  } catch (error) {
    assert.equal(error.code, 'ERR_AVL_NO_MEMORY')
    return true
  } finally {
    globalThis.Float64Array = Real
  }
}

function testFailures(make) {
  const halves = upTo(300).map((i) => i + 0.5)

  test.each([
    ['set', (m) => halves.map((key) => m.set(key, 3))],
    ['setMany', (m) => m.setMany(halves, halves)],
    ['totals', (m) => m.totals(itself)],
  ])('%s with no memory for weights, at each allocation in turn, leaves all totals right', (name, write) => {
    let n = 1
    for (let hasFailed = true; hasFailed; n++) {
      const m = make(pairs(100))
      const [values, ones] = [m.totals(itself), m.totals(() => 1)]
      hasFailed = failsAtArray(n, () => write(m))
      if (hasFailed && name !== 'set') assert.deepEqual([...m], pairs(100))
      m.set(-1, 7)
      assert.deepEqual([values.sum(), ones.sum(), ones.at(m.size - 1)], [sumOf(m.values()), m.size, m.last()])
    }
    expect(n).toBeGreaterThan(3)
  })

  test.each(Object.keys(WRITES))('%s with a weight that is bad, throws or writes changes nothing', (name) => {
    const boom = new Error('boom')
    const m = make(pairs(100))
    const snapshot = m.snapshot()
    let bad
    const first = m.totals(() => 2)
    const second = m.totals((value, key) => {
      const weight = key > 1000 ? bad : value
      return typeof weight === 'function' ? weight() : weight
    })
    for (bad of [Number.NaN, Infinity, -Infinity, '1', 1n, undefined, null, Object(1)])
      expectError(() => WRITES[name](m, bad), 'WEIGHT')
    bad = () => assert.fail(boom)
    expect(thrownBy(() => WRITES[name](m, bad))).toBe(boom)
    for (bad of [() => m.delete(1), () => m.clear(), () => m.destroy(), () => m.totals(itself), () => first.destroy()])
      expectError(() => WRITES[name](m, bad), 'REENTRANT')
    m.validate()
    expect([[...m], [...snapshot], first.sum(), second.sum(), second.at(7)]).toEqual([
      pairs(100),
      pairs(100),
      200,
      100,
      [7, 1],
    ])
  })
}

onBothEngines(({ engine }) => {
  test('a weight function that writes to the typed arrays of a batch changes neither the map nor the sum', () => {
    const [keys, values] = [Float64Array.from(upTo(100)), new Int32Array(100).fill(2)]
    const m = new AvlMap(null, engine)
    const totals = m.totals((value) => keys.fill(0) && values.fill(7) && value)
    m.setMany(keys, values)
    expect([totals.sum(), [...m]]).toEqual([200, pairs(100, () => 2)])
  })

  test.each(['A stack holds at most 64', 'A pile holds at most 64'])('no error is judged by its text: %s', (text) => {
    const thrown = new RangeError(text)
    const refuse = (count) => (count > 64 ? assert.fail(thrown) : count)
    const stacks = new AvlPriorityMap(Object.entries({ a: 1, b: 2 }), engine)
    const compared = new AvlSet([1, 2], { compare: (a, b) => refuse(a) - refuse(b) })
    const [counts, sums, cursor] = [stacks.totals(refuse), compared.totals((key) => key), compared.cursor()]
    cursor.first()
    for (const change of [() => stacks.set('a', 65), () => stacks.set('c', 65), () => cursor.setKey(65)])
      expect(change).toThrow(thrown)
    expect([counts.sum(), sums.sum()]).toEqual([3, 3])
  })
})

onBothEngines(({ engine, map, set }) => {
  test("an order book's depth, cost and price", () => {
    const asks = map([
      [100, 5],
      [101, 20],
      [103, 8],
    ])
    const [depth, cost] = [asks.totals(itself), asks.totals((size, price) => size * price)]
    asks.set(102, 10)
    expect([depth.sum({ lte: 102 }), cost.sum({ lte: 101 }), depth.sum(), depth.sum({ gt: 103 })]).toEqual([
      35, 2520, 43, 0,
    ])
    expect([-1, -0, 4.9, 5, 24, 25, 42.5, 43, Infinity].map((total) => depth.at(total)?.[0])).toEqual([
      undefined,
      100,
      100,
      101,
      101,
      102,
      103,
      undefined,
      undefined,
    ])
  })

  test('a huge weight that came and went, or lies outside the range, leaves no rounding behind', () => {
    const m = map(pairs(5000, () => 0.125))
    const totals = m.totals(itself)
    for (const key of [0, 777, 777.5, 4999]) {
      m.set(key, 1e300)
      const [before, after] = [{ lt: key }, { gt: key }].map((range) => [totals.sum(range), m.count(range) / 8])
      expect([totals.sum(), before[0], after[0]]).toEqual([1e300, before[1], after[1]])
      if (key % 1) m.delete(key)
      else m.set(key, 0.125)
      expect([totals.sum(), totals.at(600)]).toEqual([625, [4800, 0.125]])
    }
  })

  test('integers add up exactly', () => {
    const totals = map(pairs(3000, (i) => 2 ** 41 + i)).totals(itself)
    expect(BigInt(totals.sum())).toBe(3000n * 2n ** 41n + (2999n * 3000n) / 2n)
  })

  test.each([false, true])(
    'with descending %s, every total below the sum finds an entry that has weight',
    (descending) => {
      const random = randomSource()
      for (let trial = 0; trial < 40; trial++) {
        // Added to a huge total one by one, the small ones are lost; added to each other first, they are not.
        const m = map(
          pairs(100 + random(1500), (i) => (i % 9 ? random(2) * 0.3 : 0)),
          { descending },
        )
        m.set(m.at(random(50))[0], 2 ** 53)
        const totals = m.totals(itself)
        const sum = totals.sum()
        for (let total = 2 ** 53; total < sum; total += 2) assert.ok(totals.at(total)[1] > 0)
        assert.deepEqual([totals.at(sum + 1000), totals.at(2 ** 53 - 64)[1]], [undefined, 2 ** 53])
      }
    },
  )

  test('at is an error for just as long as a weight is negative', () => {
    const m = map(pairs(300))
    const totals = m.totals(itself)
    for (const mend of [
      () => m.set(7, 1),
      () => m.delete(7),
      () => m.deleteRange({ gt: 6, lt: 200 }),
      () => m.clear(),
    ]) {
      m.set(7, -1).set(7, -2)
      expect(totals.sum({ lte: 7 })).toBe(5)
      for (const total of [0, -1, 1e9]) expectError(() => totals.at(total), 'WEIGHT', /negative/)
      mend()
      expect(totals.at(0)).toEqual(m.first())
    }
  })

  test('a list of many levels grows, churns and shrinks', () => {
    const random = randomSource()
    const N = 40_000
    const m = map()
    const totals = m.totals(itself)
    function check() {
      const running = [0]
      for (const value of m.values()) running.push(running.at(-1) + value)
      for (let turn = 0; turn < 100 && m.size > 0; turn++) {
        const [offset, limit] = [random(m.size), random(m.size)]
        assert.equal(totals.sum({ offset, limit }), running[Math.min(m.size, offset + limit)] - running[offset])
        assert.deepEqual(totals.at(running[offset]), m.at(offset))
      }
      assert.equal(totals.sum(), running.at(-1))
    }
    const keys = shuffled(upTo(N), random)
    for (const change of [
      () => keys.slice(0, N / 2).map((key) => m.set(key, 1 + random(9))),
      () =>
        m.setMany(
          keys.slice(N / 4),
          keys.slice(N / 4).map(() => 1 + random(9)),
        ),
      () =>
        upTo(3000).map((i) =>
          m
            .set(N + i, 2)
            .set(-1 - i, 3)
            .popLast(),
        ),
      () => m.deleteRange({ gt: 100, lt: N / 4 }),
      () => m.deleteMany(keys.slice(500)),
      () => upTo(m.size).map(() => m.popFirst()),
      () =>
        m.setMany(
          keys,
          keys.map(() => 5),
        ),
    ]) {
      change()
      check()
    }
  })

  test('the weight gets the key that is stored, and a value is weighed again only when it is set', () => {
    const seen = []
    const value = { size: 1 }
    const m = map([['Ann', value]], { sortKey: (key) => key.toLowerCase() })
    const totals = m.totals(({ size }, key) => seen.push(key) && size)
    value.size = 5
    expect([m.insert('ANN', value), m.getOrInsert('ann', value), totals.sum()]).toEqual([false, value, 1])
    m.set('ANN', value).setMany(['aNN', 'Bob', 'BOB'], [value, value, value])
    expect([seen, totals.sum()]).toEqual([['Ann', 'Ann', 'Ann', 'Bob', 'Bob'], 10])
  })

  test("a set's weight gets the key alone, and with copyKeys a copy of it", () => {
    const s = set([[2]], { copyKeys: true })
    const totals = s.totals((...given) => given.length * given[0].pop())
    s.add([3]).addMany([[3], [4], [4]])
    expect([totals.sum(), totals.at(4), [...s]]).toEqual([9, [3], [[2], [3], [4]]])
  })

  test('the weight may read its map and its totals, which are as they were', () => {
    const m = map(pairs(10))
    let totals
    const seen = []
    totals = m.totals((value) => (totals ? seen.push([m.size, totals.sum(), m.get(3)]) && value : value))
    m.set(3, 5).setMany([20, 21], [1, 1])
    expect([seen, totals.sum()]).toEqual([
      [
        [10, 10, 1],
        [10, 14, 5],
        [10, 14, 5],
      ],
      16,
    ])
  })

  testFailures(map)

  test('a first key that cannot be weighed does not fix the kind, and totals that cannot be made are not kept', () => {
    const m = map()
    const totals = m.totals(itself)
    expectError(() => m.set('a', 'heavy'), 'WEIGHT', /"heavy".*"a"/)
    expectError(() => m.set(1, 2).totals(String), 'WEIGHT')
    for (const bad of [undefined, 1, {}]) expectError(() => m.totals(bad), 'OPTION')
    for (const bad of [undefined, '1', 1n, Number.NaN]) expectError(() => totals.at(bad), 'OPTION')
    expectError(() => totals.sum({ from: 1 }), 'OPTION')
    expectError(() => totals.sum({ gt: 'a' }), 'KEY')
    expect(m.set(2, 3).size + totals.sum()).toBe(7)
  })

  test("a priority map's totals go by its values, and a bad weight leaves the key as it was", () => {
    const m = new AvlPriorityMap(null, { ...engine, descending: true, sortKey: (bid) => bid.price })
    const totals = m.totals((bid) => bid.size)
    for (const i of upTo(30)) m.set(`bid ${i}`, { price: i % 10, size: 1 })
    m.set('bid 9', { price: 9, size: 4 })
    for (const key of ['bid 9', 'bid 3', 'new']) expectError(() => m.set(key, { price: 9 }), 'WEIGHT', new RegExp(key))
    expect([m.validate(), m.size, totals.sum({ lte: { price: 8 } }), totals.at(3)[0], totals.at(4)[0]]).toEqual([
      undefined,
      30,
      9,
      'bid 9',
      'bid 19',
    ])
  })

  test.each(['destroy', Symbol.dispose, 'with the map'])(
    'they end by %s, and clones and snapshots have none',
    (how) => {
      const m = map(pairs(10))
      let calls = 0
      const [totals, other] = [m.totals(() => ++calls), m.totals(itself)]
      for (const copy of [m.clone(), m.snapshot().clone()]) copy.set(20, 1)
      if (how === 'with the map') m.destroy()
      else totals[how]()
      for (const use of [() => totals.sum(), () => totals.sum({}), () => totals.at(0)]) expectError(use, 'DESTROYED')
      totals.destroy()
      if (how !== 'with the map') expect([m.set(20, 1).size, other.sum()]).toEqual([11, 11])
      expect([calls, 'totals' in map().snapshot()]).toEqual([10, false])
    },
  )

  describe.each([
    ['map', () => map(pairs(1000)), 'if (i % 3 || !m.delete(key)) m.set(key, i % 5); if (i % 50 === 0) m.popFirst()'],
    ['priority map', () => new AvlPriorityMap(pairs(1000), engine), 'if (i % 3 || !m.delete(key)) m.set(key, i % 5)'],
  ])("a %s's totals are right or throw", (_, make, body) => {
    const change = `(m, i) => { const key = (i * 7919) % 3001; ${body} }`

    function expectRightOrRefused(m, totals) {
      try {
        assert.equal(totals.sum({ limit: 500 }), sumOf(m.values({ limit: 500 })))
        assert.equal(totals.sum(), sumOf(m.values()))
      } catch (error) {
        // A timeout inside the weight leaves the map locked.
        if (error.code !== 'ERR_AVL_REENTRANT') assert.equal(error.code, 'ERR_AVL_CORRUPT', error)
      }
    }

    test('after a timeout', () => {
      for (let trial = 0; trial < 40; trial++) {
        const m = make()
        const totals = m.totals(itself)
        expect(() =>
          runInNewContext(`const change = ${change}; for (let i = 0; ; i++) change(m, i)`, { m }, { timeout: 2 }),
        ).toThrow(/timed out/)
        expectRightOrRefused(m, totals)
      }
    })

    test('after a stack overflow, and clear mends them', () => {
      const step = runInNewContext(change)
      for (let trial = 0; trial < 10; trial++) {
        const m = make()
        const totals = m.totals(itself)
        // Not a tail call, which on Bun would never fill the stack.
        const descend = (i) => step(m, i) ?? descend(i + 1) + 1
        expect(() => descend(trial)).toThrow()
        expectRightOrRefused(m, totals)
        m.clear()
        expect(m.set(1, 3) && totals.sum()).toBe(3)
      }
    })
  })
})

describe('with compare', () => {
  testFailures((entries) => new AvlMap(entries, { compare: (a, b) => a - b }))

  test.each(['set', 'setKey', 'setMany', 'delete'])('if that throws during %s, the totals are right', (name) => {
    for (let n = 1, done = false; !done; n++) {
      let left = Infinity
      const m = new AvlMap(pairs(200, itself), { compare: (a, b) => (--left === 0 ? assert.fail() : a - b) })
      const [totals, cursor] = [m.totals((value, key) => value * key), on(m, 70)]
      left = n
      try {
        if (name === 'setKey') cursor.setKey(-3)
        else if (name === 'setMany') m.setMany([0.5, 9], [2, 2])
        else m[name](70, 2)
        done = true
      } catch (error) {
        assert.equal(error.message, 'Failed')
      }
      left = Infinity
      assert.equal(totals.sum({ lt: 100 }), sumOf([...m.entries({ lt: 100 })].map(([key, value]) => key * value)))
    }
  })
})

test('they are in avlmap/pure, and carry on through the move to C at its real size', () => {
  const collections = [new PureMap(), new AvlMap(null, { backend: 'auto' })]
  const totals = collections.map((m) => m.totals(itself))
  for (const key of shuffled(upTo(20_000))) for (const m of collections) m.set(key, key)
  expect(totals.map((one) => [one.sum({ lt: 10_000 }), one.at(5)])).toEqual(new Array(2).fill([49_995_000, [3, 3]]))
  expect(new AvlSet(upTo(10)).totals(itself).sum()).toBe(45)
})
