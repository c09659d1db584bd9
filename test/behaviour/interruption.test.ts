// A stack overflow or a timeout can cut a change short at any point. The map must then be right or say that it is
// not, and no other map may notice.
import { runInNewContext } from 'node:vm'
import { AvlPriorityMap } from 'avlmap'
import { expect, test } from 'vitest'
import { expectError, onBothEngines, upTo } from '../support/helpers.mjs'

/** Tries `change` with ever more stack, until it succeeds or finds the map corrupt. */
function atEndOfStack(change) {
  let overflows = 0
  function descend() {
    try {
      descend()
    } catch (error) {
      if (error.code === 'ERR_AVL_CORRUPT') return
      overflows++
      change()
    }
  }
  descend()
  expect(overflows).toBeGreaterThan(0)
}

function expectOldOrRefused(snapshot) {
  let seen
  try {
    seen = [...snapshot.values()].join()
  } catch (error) {
    seen = error.code
  }
  expect([upTo(1000).join(), 'ERR_AVL_CORRUPT']).toContain(seen)
}

onBothEngines(({ map }) => {
  const numbers = () => map().setMany(upTo(1000), upTo(1000))

  /** Says whether it was right. */
  function expectRightOrRefused(m, bystander) {
    let isUsable = true
    bystander.set(-1, -1).delete(-1)
    expect([...bystander.values()]).toEqual(upTo(1000))
    try {
      m.size
    } catch {
      for (const name of ['get', 'set', 'delete', 'keys', 'validate'])
        expectError(() => m[name](1), 'CORRUPT', /interrupted/)
      m.clear()
      isUsable = false
    }
    m.validate()
    // A key whose `set` was cut short may not have its value yet.
    const entries = [...m]
    expect(entries.length).toBe(m.size)
    expect(entries.filter(([key, value]) => key !== value).length).toBeLessThanOrEqual(1)
    return isUsable
  }

  test.each([
    ['set', (m) => m.set(5.5, 5.5)],
    ['delete', (m) => m.delete(5)],
    ['deleteRange', (m) => m.deleteRange({ gt: 5, lt: 500 })],
    ['setMany', (m) => m.setMany([0.5, 200.5], [0.5, 200.5])],
    ['deleteMany', (m) => m.deleteMany([5, 6])],
  ])('%s at the very end of the stack', (_, change) => {
    const [m, bystander] = [numbers(), numbers()]
    atEndOfStack(() => change(m))
    expectRightOrRefused(m, bystander)
  })

  test.each([5, 5.5])('set(%d) under a snapshot, at the very end of the stack', (key) => {
    const m = numbers()
    const snapshot = m.snapshot()
    atEndOfStack(() => m.set(key, 'new'))
    expectOldOrRefused(snapshot)
  })

  test('a timeout in a loop of changes mostly comes between two, and the map is then as they left it', () => {
    const loop = `for (state.done = 0; ; state.done++) {
      const key = (state.done * 7919) % 3001
      if (!m.delete(key)) m.set(key, key)
      for (let i = 0; i < 4; i++) m.has(i)
    }`
    let usable = 0
    for (let trial = 0; trial < 40; trial++) {
      const [m, bystander, state] = [numbers(), numbers(), { done: 0 }]
      expect(() => runInNewContext(loop, { m, state }, { timeout: 2 })).toThrow(/timed out/)
      if (!expectRightOrRefused(m, bystander)) continue
      usable++
      const expected = new Set(upTo(1000))
      const keyAt = (step) => (step * 7919) % 3001
      for (const key of upTo(state.done).map(keyAt)) if (!expected.delete(key)) expected.add(key)
      expect(upTo(3001).filter((key) => key !== keyAt(state.done) && m.has(key) !== expected.has(key))).toEqual([])
    }
    expect(usable).toBeGreaterThanOrEqual(10)
  })

  test("an overflow inside a user's function leaves the map as it was", () => {
    const overflow = () => 1 + overflow()
    const m = map(null, { sortKey: (key) => (key < 0 ? overflow() : key) }).setMany(upTo(1000), upTo(1000))
    const totals = m.totals((value) => (value < 0 ? overflow() : value))
    for (const change of [() => m.set(-1, 1), () => m.set(1, -1), () => m.update(1, overflow)])
      expect(change).toThrow(RangeError)
    expect([expectRightOrRefused(m, numbers()), m.size, totals.sum()]).toEqual([true, 1000, 499_500])
  })

  test('a timeout in a loop at both ends, which now and then starts afresh', () => {
    const loop = `for (let i = 1000; ; i++) {
      m.set(i, i).set(-i, -i).set(i + 0.5, i + 0.5).popFirst(), m.popLast()
      if (i % 40 === 0) m.clear()
    }`
    for (let trial = 0; trial < 20; trial++) {
      const [m, bystander] = [numbers(), numbers()]
      expect(() => runInNewContext(loop, { m }, { timeout: 2 })).toThrow(/timed out/)
      expectRightOrRefused(m, bystander)
    }
  })

  test('a timeout in a loop of setKey loses no entry unnoticed', () => {
    const loop = 'for (let key = 1000; ; key++) cursor.first() && cursor.setKey(key)'
    for (let trial = 0; trial < 30; trial++) {
      const m = numbers()
      expect(() => runInNewContext(loop, { cursor: m.cursor() }, { timeout: 2 })).toThrow(/timed out/)
      let size
      try {
        size = m.size
      } catch (error) {
        size = error.code
      }
      expect([1000, 'ERR_AVL_CORRUPT']).toContain(size)
    }
  })

  test('a timeout in a loop of changes under a snapshot', () => {
    const loop = 'for (let i = 0; ; i++) { const key = (i * 7919) % 3001; if (!m.delete(key)) m.set(key, key) }'
    for (let trial = 0; trial < 20; trial++) {
      const m = numbers()
      const snapshot = m.snapshot()
      expect(() => runInNewContext(loop, { m }, { timeout: 2 })).toThrow(/timed out/)
      expectOldOrRefused(snapshot)
    }
  })
})

onBothEngines(({ engine }) => {
  const scores = () =>
    new AvlPriorityMap(
      upTo(1000).map((key) => [key, key]),
      engine,
    )

  function expectWhole(m) {
    m.validate()
    const entries = [...m]
    expect(entries.length).toBe(m.size)
    expect(entries.filter(([key, value]) => m.get(key) !== value)).toEqual([])
    expect([...m.values()]).toEqual([...m.values()].sort((a, b) => a - b))
  }

  test.each([
    ['a new value', (m) => m.set(5, 2000), 1000, [5, 2000]],
    ['a new key', (m) => m.set('new', 2000), 1001, ['new', 2000]],
    ['delete', (m) => m.delete(999), 999, [998, 998]],
    ['popLast', (m) => m.size === 1000 && m.popLast(), 999, [998, 998]],
    ['deleteRange', (m) => m.deleteRange({ gte: 500 }), 500, [499, 499]],
  ])('a priority map outlasts %s at the very end of the stack', (_, change, size, last) => {
    const m = scores()
    atEndOfStack(() => change(m))
    expectWhole(m)
    expect([m.size, m.last()]).toEqual([size, last])
  })

  test('a priority map keeps every key through runaway recursion that gives new values', () => {
    const m = scores()
    // Not a tail call, which on Bun would never fill the stack.
    const descend = (i) => m.set(i % 1000, (i * 7919) % 3001) && descend(i + 1) + 1
    for (let trial = 0; trial < 10; trial++) {
      expect(() => descend(trial)).toThrow(RangeError)
      expectWhole(m)
      expect(m.size).toBe(1000)
    }
  })

  test('a priority map keeps every key through a timeout in a loop of new values', () => {
    const loop = 'for (let i = 0; ; i++) m.set(i % 1000, (i * 7919) % 3001)'
    for (let trial = 0; trial < 30; trial++) {
      const m = scores()
      expect(() => runInNewContext(loop, { m }, { timeout: 2 })).toThrow(/timed out/)
      expectWhole(m)
      expect([...m.keys()].sort((a, b) => a - b)).toEqual(upTo(1000))
    }
  })
})
