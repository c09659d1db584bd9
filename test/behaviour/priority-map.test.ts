import assert from 'node:assert/strict'
import { inspect, isDeepStrictEqual } from 'node:util'
import { AvlMap, AvlPriorityMap, MAX, nativeStatus } from 'avlmap'
import { AvlPriorityMap as PurePriorityMap } from 'avlmap/pure'
import { describe, expect, test } from 'vitest'
import { expectError, onBothEngines, randomSource, thrownBy, upTo } from '../support/helpers.mjs'
import { internals } from '../support/internals.mjs'

onBothEngines(({ engine, backend }) => {
  const ranking = (scores, options) => new AvlPriorityMap(Object.entries(scores), { ...options, ...engine })
  const names = (m, range) => [...m.keys(range)].join('')

  test.each([
    [false, 'bdacef'],
    [true, 'facebd'],
  ])('with descending %s, equal values stay in order of arrival', (descending, order) => {
    const m = ranking({ a: 5, b: 1, c: 5, d: 1, e: 5, f: 9 }, { descending })
    expect([names(m), m.backend, m.rank(order[3]), m.rank('z')]).toEqual([order, backend, 3, undefined])
    expect(names(m.set('a', 5), { gte: 5, lte: 5 })).toBe('ace')
    expect(names(m.set('a', 6).set('a', 5).set('b', 5), { gte: 5, lte: 5 })).toBe('ceab')
    expect(names(m, { gte: 5, lte: 5, reverse: true })).toBe('baec')
    expect([m.count({ lt: 5 }), m.count({ lte: 5 }), m.count({ gt: 5 })]).toEqual([1, 5, 1])
  })

  test.each([
    [false, 'bdacef'],
    [true, 'fecadb'],
  ])("with ties: 'key' and descending %s, equal values are in Redis's order", (descending, order) => {
    const m = ranking({ e: 5, d: 1, c: 5, b: 1, a: 5, f: 9 }, { descending, ties: 'key' })
    expect([names(m), names(m.set('a', 6).set('a', 5)), names(m.clone()), m.rank(order[3])]).toEqual([
      order,
      order,
      order,
      3,
    ])
    expect([m.count({ lt: 5 }), m.count({ lte: 5 }), m.count({ gt: 5 })]).toEqual(descending ? [1, 4, 2] : [2, 5, 1])
  })

  test("with ties: 'key', keys are numbers, strings or bigints of one kind, and a bad one changes nothing", () => {
    const m = ranking({}, { ties: 'key' })
    for (const bad of [Number.NaN, undefined, null, {}, [1], new Date(), Symbol()])
      expectError(() => m.set(bad, 1), 'KEY', /ties/)
    expectError(() => m.set('text', {}), 'KEY', /value/)
    expect([...m.set(-0, 'a').set(-1, 'a').keys()]).toEqual([-1, 0])
    for (const use of [() => m.set('0', 'a'), () => m.insert(0n, 'a'), () => m.clone().set('0', 'a')])
      expectError(use, 'KEY', /number/)
    expect([m.has('0'), m.get({}), m.delete(0n), m.rank(null), m.size]).toEqual([false, undefined, false, undefined, 2])
    m.clear()
    expectError(() => m.set('0', 'a'), 'KEY')

    const half = '\uffff'.repeat(2 ** 19)
    const long = ranking({ [half]: [half.slice(3), [null, '']] }, { ties: 'key' })
    expectError(() => long.set(half, [half.slice(2), [null, '']]), 'LIMIT', /together/)
    expectError(() => ranking({}, { ties: 'key' }).set(1n << BigInt(2 ** 23), 1), 'LIMIT')
    expect([long.validate(), long.size]).toEqual([undefined, 1])
  })

  test('insert stores only a new key, and checks the value either way', () => {
    const m = ranking({ a: 2 })
    expect([m.insert('a', 0), m.insert('b', 1), [...m]]).toEqual([false, true, Object.entries({ b: 1, a: 2 })])
    expectError(() => m.insert('a', 'text'), 'KEY')
  })

  test('keys are anything, and are equal as in a Map', () => {
    const keys = [undefined, null, Number.NaN, 0, '0', {}, {}, Symbol('s'), [1], [1]]
    const m = new AvlPriorityMap(
      keys.map((key, i) => [key, i]),
      engine,
    )
    m.set(Number.NaN, 2.5).set(-0, 3.5)
    expect([[...m.keys()], keys.map((key) => m.rank(key)), m.has([1])]).toEqual([keys, upTo(10), false])
    expect([m.popFirst(), m.has(undefined), m.firstKey(), m.lastKey()]).toEqual([[undefined, 0], false, null, [1]])
  })

  test('the order is captured, so a changed object must be set again', () => {
    const jobs = upTo(6).map((due) => ({ due }))
    const m = ranking({ ...jobs }, { sortKey: (job) => job.due })
    jobs[0].due = 9
    expect([names(m), names(m.set('0', jobs[0]))]).toEqual(['012345', '123450'])
    const twin = { due: 2 }
    expect([m.set('2', twin).at(1)[1] === twin, names(m, { gt: { due: 4 } })]).toEqual([true, '50'])
  })

  test('a prefix and MAX speak of values', () => {
    const m = ranking({ a: ['x', 2], b: ['y', 1], c: ['x', 1], d: ['x'], e: ['x', 1] })
    expect([names(m, { prefix: ['x'] }), names(m, { gt: ['x', MAX] }), names(m, { lte: ['x'] })]).toEqual([
      'dcea',
      'b',
      'd',
    ])
    expect(names(ranking({ a: 'pear', b: 'pea', c: 'peb', d: 'pea' }), { prefix: 'pea' })).toBe('bda')
  })

  test('a failed set changes nothing, and its error speaks of a value', () => {
    const boom = new Error('boom')
    const sortKey = (value) => (typeof value === 'function' ? value() : value)
    const [plain, derived] = [ranking({ a: 'x', b: 'y' }), ranking({ a: 'x', b: 'y' }, { sortKey })]
    for (const key of ['a', 'new']) {
      for (const m of [plain, derived]) {
        for (const bad of [1, Number.NaN, undefined, {}]) expectError(() => m.set(key, bad), 'KEY', /value/)
        expectError(() => m.set(key, 'x'.repeat(2 ** 20 + 1)), 'LIMIT', /A value/)
      }
      expect(thrownBy(() => plain.set(key, {})).message).not.toMatch(/\bkey\b|compare/)
      const fail = () => {
        throw boom
      }
      expect([thrownBy(() => derived.set(key, fail)), thrownBy(() => plain.update(key, fail))]).toEqual([boom, boom])
      for (const name of ['set', 'delete', 'clear', 'popFirst', 'destroy']) {
        expectError(() => derived.set(key, () => derived[name]('b', 'z')), 'REENTRANT')
      }
    }
    for (const m of [plain, derived])
      expect([m.validate(), m.size, JSON.stringify(m)]).toEqual([undefined, 2, '[["a","x"],["b","y"]]'])
  })

  test('update and getOrInsert work as in a map, and their callbacks may change it', () => {
    const m = ranking({ a: 1 })
    expect([m.update('a', (old) => old + 1), m.update('b', (old = 0, key) => old + key.length)]).toEqual([2, 1])
    expect([m.getOrInsert('a', 7), m.getOrInsert('c', 7), m.getOrInsertComputed('d', () => m.size)]).toEqual([2, 7, 3])
    m.update('a', () => void m.clear() ?? 4)
    expect([...m]).toEqual([['a', 4]])
    expectError(() => m.set('a', 'text'), 'KEY')
  })

  test('an entry that is moved ahead during a walk is visited again', () => {
    const m = ranking({ a: 1, b: 2, c: 3 })
    const seen = []
    m.forEach((value, key, owner) => {
      seen.push(key)
      if (value < 3) owner.set(key, value + 2)
    })
    expect(seen.join('')).toBe('abcab')
  })

  test('it is shown, compared, cloned and destroyed as a map is', () => {
    const m = ranking({ b: 2, a: 1 })
    const copy = m.clone()
    expect([inspect(m), Object.prototype.toString.call(m)]).toEqual([
      "AvlPriorityMap(2) { 'a' => 1, 'b' => 2 }",
      '[object AvlPriorityMap]',
    ])
    expect([structuredClone(m), isDeepStrictEqual(m, copy)]).toEqual([{ '[[Entries]]': [...new Map(m)] }, true])
    expect([isDeepStrictEqual(m, copy.set('c', 1)), names(copy), copy.backend]).toEqual([false, 'acb', backend])
    const iterator = m.keys()
    m[Symbol.dispose]()
    m.destroy()
    for (const name of [
      'size',
      'get',
      'has',
      'set',
      'delete',
      'rank',
      'first',
      'popLast',
      'keys',
      'count',
      'clear',
      'clone',
    ]) {
      expectError(() => m[name](1), 'DESTROYED')
      if (name !== 'size') expectError(() => m[name].call(new Map(), 1), 'OPTION')
    }
    expectError(() => iterator.next(), 'DESTROYED')
    expect(inspect(m)).toMatch(/destroyed/)
  })
})

describe('with compare', () => {
  const byDue = (a, b) => a.due - b.due
  const queueOf = (jobs, options) => new AvlPriorityMap(jobs.entries(), { compare: byDue, ...options })

  test("it is on the TypeScript engine, and follows the rules of an AvlMap's compare", () => {
    const m = new AvlPriorityMap([['a', null]], {
      compare: (a, b) => (a === 'bad' || b === 'bad' ? true : `${a}`.length - `${b}`.length),
    })
    expect([m.set('b', 'x').set('c', 1234).backend, [...m.keys()], m.count({ gte: 'four' })]).toEqual([
      'ts',
      [...'bac'],
      2,
    ])
    for (const key of ['a', 'new']) {
      expectError(() => m.set(key, undefined), 'KEY', /value/)
      expectError(() => m.set(key, 'bad'), 'COMPARE', /"bad"/)
    }
    expectError(() => m.keys({ prefix: 'x' }), 'OPTION')
    expect([m.validate(), [...m.values()]]).toEqual([undefined, ['x', null, 1234]])
  })

  test.each(['arrival', 'key'])('ties by %s: a value that was changed in place can be set again or deleted', (ties) => {
    const random = randomSource()
    const jobs = upTo(500).map((i) => ({ due: 2 * i }))
    const m = queueOf(jobs, { ties })
    for (let step = 0; step < 1000; step++) {
      const id = random(jobs.length)
      jobs[id].due = random(1000)
      if (random(3) === 0) jobs[id] = { ...jobs[id] }
      if (random(3) === 0) assert.ok(m.delete(id))
      m.set(id, jobs[id])
    }
    m.validate()
    expect([...m.values()].map(({ due }) => due)).toEqual(jobs.map(({ due }) => due).sort((a, b) => a - b))
  })

  test('one that has passed its neighbours goes behind its new equals, and one that has not keeps its place', () => {
    const jobs = [1, 2, 2, 3].map((due) => ({ due }))
    const m = queueOf(jobs)
    expect([...m.set(1, jobs[1]).set(1, { due: 2 }).keys()]).toEqual([0, 1, 2, 3])
    jobs[0].due = 3
    expect([...m.set(0, jobs[0]).keys()]).toEqual([1, 2, 3, 0])
  })

  test.each([
    ['a new key', (m) => m.set('new', { due: 50.5 })],
    ['a new value', (m) => m.set(3, { due: 50.5 })],
    ['delete', (m) => m.delete(70)],
    ['deleteRange', (m) => m.deleteRange({ gt: { due: 5 }, lt: { due: 9 } })],
  ])('during %s it may read its map but not change it, and if it throws nothing has changed', (_, change) => {
    const jobs = upTo(100).map((due) => ({ due }))
    for (let n = 1, done = false; !done; n++) {
      let left = Infinity
      const compare = (a, b) => {
        if (--left !== 0) return byDue(a, b)
        expect([m.size, m.has('new'), m.get(3), [...m.values()]]).toEqual([100, false, jobs[3], jobs])
        return m.delete(1)
      }
      const m = queueOf(jobs, { compare })
      left = n
      try {
        done = change(m) !== undefined
      } catch (error) {
        expect([error.code, m.validate(), [...m.values()]]).toEqual(['ERR_AVL_REENTRANT', undefined, jobs])
      }
    }
  })
})

onBothEngines(({ engine }) => {
  /** The most times that `action` deletes one key from one built-in Map. V8 passes each of those at the key's next lookup. */
  function mostDeletions(action) {
    const counts = new Map()
    const original = Map.prototype.delete
    let most = 0
    Map.prototype.delete = function (key) {
      if (!original.call(this, key)) return false
      const ofMap = counts.get(this) ?? counts.set(this, new Map()).get(this)
      most = Math.max(most, ofMap.set(key, (ofMap.get(key) ?? 0) + 1).get(key))
      return true
    }
    try {
      action()
    } finally {
      Map.prototype.delete = original
    }
    return most
  }

  describe.each([
    ['strings', (i) => `tick ${i}`],
    ['numbers', (i) => (i ? i + 0.5 : Number.NaN)],
    ['objects', () => ({})],
    ['symbols', (i) => (i % 2 ? Symbol.for(`${i}`) : Symbol())],
    ['undefined and functions', (i) => (i ? () => i : undefined)],
  ])('%s that keep coming back as keys', (_, keyAt) => {
    test.each([1, 7, 32])('%i of them do not pile up, even between keys that come once', (count) => {
      const m = new AvlPriorityMap(
        upTo(5000).map((i) => [i, 1e9]),
        engine,
      )
      const keys = upTo(count).map(keyAt)
      for (const key of keys) m.set(key, 0)
      const most = mostDeletions(() => {
        for (let i = 1; i <= 1000 * count; i++) {
          m.set(m.popFirst()[0], i)
          if (i % 8 === 0) m.set(-i, 1e9).delete(-i)
        }
      })
      m.validate()
      expect([most < 500, m.size, keys.map((key) => m.rank(key))]).toEqual([true, 5000 + count, upTo(count)])
    })

    test('they take new values, and are still found once the others have left', () => {
      const m = new AvlPriorityMap(
        upTo(500).map((i) => [i, 1e9]),
        engine,
      )
      const totals = m.totals((value) => value)
      const keys = upTo(3).map(keyAt)
      for (const key of keys) m.set(key, 0)
      for (let i = 1; i <= 3000; i++) m.set(m.popFirst()[0], i)
      for (const [i, key] of keys.entries()) m.set(key, 10 - i)
      expect([keys.map((key) => m.get(key)), totals.sum({ lt: 1e9 })]).toEqual([[10, 9, 8], 27])
      expect(m.deleteRange({ gte: 1e9 })).toBe(500)
      expect([m.size, keys.map((key) => m.get(key))]).toEqual([3, [10, 9, 8]])
      m.validate()
    })
  })
})

test('it has only its own options', () => {
  expectError(() => new AvlPriorityMap(null, () => 0), 'OPTION', /sortKey/)
  for (const options of [
    { ties: 'name' },
    { ties: true },
    { compare: 1 },
    { compare: Math.max, sortKey: Number },
    { compare: Math.max, backend: 'native' },
  ])
    expectError(() => new AvlPriorityMap(null, options), 'OPTION')
  expectError(() => new AvlMap(null, { ties: 'key' }), 'OPTION')
  for (const options of [{ copyKeys: true }, { other: 1 }, { descending: 1 }, { sortKey: 1 }, { backend: 'c' }, 5]) {
    expectError(() => new AvlPriorityMap(null, options), 'OPTION')
  }
  expectError(() => new AvlPriorityMap({ descending: true }), 'OPTION', /null, options/)
  expectError(() => new AvlPriorityMap([1]), 'OPTION', /pair/)
})

test('it moves to C when large, and never in avlmap/pure', () => {
  const entries = upTo(20_000).map((i) => [i, (i * 7) % 100])
  const bytesInC = () => internals(nativeStatus().path).census().bytes
  const [m, pure] = [new AvlPriorityMap(entries, { backend: 'auto' }), new PurePriorityMap(entries)]
  const [twin, before] = [m.clone(), bytesInC()]
  twin.destroy()
  expect(before - bytesInC()).toBeGreaterThan(8 * entries.length)
  m.validate()
  expect([pure.backend, m.count({ gte: 99 }), m.at(200), [...m]]).toEqual(['ts', 200, [43, 1], [...pure]])
})
