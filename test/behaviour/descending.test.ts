import { AvlMap, AvlSet } from 'avlmap'
import { expect, test } from 'vitest'
import { entriesOf, expectError, onBothEngines, RUN, shuffled, upTo } from '../support/helpers.mjs'
import { KINDS, NATIVE_KINDS, sortedKeys } from '../support/kinds.mjs'

const descending = { descending: true }

onBothEngines(({ backend, engine, map, set }) => {
  test("every query speaks of the map's own order", () => {
    const s = set([10, 30, 20, 40], descending)
    expect([s.backend, [...s], s.first(), s.last(), s.at(1), s.rank(25)]).toEqual([
      backend,
      [40, 30, 20, 10],
      40,
      10,
      30,
      2,
    ])
    expect([s.floor(25), s.ceiling(25), s.lower(20), s.higher(20)]).toEqual([30, 20, 30, 10])
    expect([[...s.keys({ gt: 40, lte: 20 })], [...s.keys({ lt: 10, reverse: true, limit: 2 })]]).toEqual([
      [30, 20],
      [20, 30],
    ])
    expect([s.count({ gt: 10, lt: 40 }), s.popFirst(), s.popLast()]).toEqual([0, 40, 10])
  })

  test.each(NATIVE_KINDS)('%s keys come in exactly the opposite order', (_, kind) => {
    const keys = sortedKeys(kind, 300).reverse()
    const s = set(shuffled(keys), { ...kind.options, ...descending })
    expect([...s].every((key, i) => Object.is(key, keys[i]) && s.rank(key) === i)).toBe(true)
    expect([s.size, s.backend]).toEqual([300, backend])
  })

  test('0 stays 0, however it is stored and read', () => {
    for (const s of [set([-0], descending), set(null, descending).addMany(Float64Array.of(0))]) {
      const cursor = s.addMany([-1, -2, -3, -4, -5]).cursor()
      cursor.first()
      expect([s.first(), s.floor(0), [...s][0], cursor.key, s.snapshot().first(), s.popFirst()]).toEqual([
        0, 0, 0, 0, 0, 0,
      ])
    }
  })

  test('clone, groupBy, snapshots and the set methods carry it', () => {
    const s = set([1, 2, 3], descending)
    const results = [
      s.clone(),
      s.snapshot().clone(),
      ...[new Set([2, 3]), set([2, 3]), set([2, 3], descending)].flatMap((other) =>
        ['union', 'intersection', 'difference', 'symmetricDifference'].map((name) => s[name](other)),
      ),
    ]
    const [all, both, rest] = ['9,3,2,1,0', '9,3,2,0', '9,1,0']
    expect(results.map((result) => [...result.add(0).add(9)].join())).toEqual([
      all,
      all,
      ...upTo(3).flatMap(() => [all, both, rest, rest]),
    ])
    expect([...AvlMap.groupBy([1, 3, 2], Number, { ...engine, ...descending }).keys()]).toEqual([3, 2, 1])
  })

  test('sets in opposite orders are not merged as if they were alike', () => {
    const [up, down] = [set(upTo(50)), set(upTo(50), descending)]
    expect([[...up.union(down)], [...up.intersection(down)], up.symmetricDifference(down).size]).toEqual([
      upTo(50),
      upTo(50),
      0,
    ])
    expect([up.isSubsetOf(down), down.isSupersetOf(up), down.isDisjointFrom(up)]).toEqual([true, true, false])
  })

  test('sorted input leaves every run full', () => {
    const keys = upTo(20 * RUN[backend])
    for (const order of [keys, keys.toReversed()]) expect(set(order, descending).stats().nodes).toBe(20)
  })

  test('false and undefined are ascending, and anything else is refused', () => {
    for (const value of [false, undefined]) expect(map(entriesOf([2, 1]), { descending: value }).first()[0]).toBe(1)
    for (const value of [1, 'true', null]) expectError(() => map(null, { descending: value }), 'OPTION', /descending/)
  })
})

test('it reverses a compare, whose results are still checked', () => {
  const keys = sortedKeys(KINDS.compare, 100)
  expect([...new AvlSet(keys, { ...KINDS.compare.options, ...descending })]).toEqual(keys.toReversed())
  expectError(() => new AvlSet([1, 2], { compare: (a, b) => a > b, ...descending }), 'COMPARE')
})
