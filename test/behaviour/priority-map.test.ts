import { inspect, isDeepStrictEqual } from 'node:util'
import { AvlPriorityMap, MAX } from 'avlmap'
import { AvlPriorityMap as PurePriorityMap } from 'avlmap/pure'
import { expect, test } from 'vitest'
import { expectError, onBothEngines, thrownBy, upTo } from '../support/helpers.mjs'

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

test('it has only its own options', () => {
  for (const options of [{ compare: () => 0 }, () => 0])
    expectError(() => new AvlPriorityMap(null, options), 'OPTION', /sortKey/)
  for (const options of [{ copyKeys: true }, { other: 1 }, { descending: 1 }, { sortKey: 1 }, { backend: 'c' }, 5]) {
    expectError(() => new AvlPriorityMap(null, options), 'OPTION')
  }
  expectError(() => new AvlPriorityMap({ descending: true }), 'OPTION', /null, options/)
  expectError(() => new AvlPriorityMap([1]), 'OPTION', /pair/)
})

test('it moves to C when large, and never in avlmap/pure', () => {
  const entries = upTo(20_000).map((i) => [i, (i * 7) % 100])
  const [m, pure] = [new AvlPriorityMap(entries), new PurePriorityMap(entries)]
  m.validate()
  expect([pure.backend, m.count({ gte: 99 }), m.at(200), [...m]]).toEqual(['ts', 200, [43, 1], [...pure]])
})
