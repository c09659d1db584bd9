// Costs that can be counted: calls of a comparator, and changes to a tree's shape.
import { AvlMap, AvlSet } from 'avlmap'
import { describe, expect, test } from 'vitest'
import { countingComparator, entriesOf, onBothEngines, RUN, upTo } from '../support/helpers.mjs'

const N = 16_384
/** Comparisons in one search, with some to spare. */
const SEARCH = 20

const { compare, callsOf } = countingComparator()
const numbers = () => new AvlMap(entriesOf(upTo(N)), { compare })

test('setKey makes no search if the entry keeps its neighbours, wherever it is in its run', () => {
  const m = numbers()
  const cursor = m.cursor()
  let most = 0
  for (const shift of [0.25, -0.5]) {
    while (cursor.next())
      most = Math.max(
        most,
        callsOf(() => cursor.setKey(cursor.key + shift)),
      )
  }
  expect([m.first()[0], m.last()[0]]).toEqual([-0.25, N - 1.25])
  expect(most).toBeLessThanOrEqual(4)
  cursor.first()
  expect(callsOf(() => cursor.setKey(N / 2))).toBeLessThan(3 * SEARCH)
})

test("a cursor's ordered moves make one search, and its other moves none", () => {
  const cursor = numbers().cursor()
  for (const name of ['floor', 'ceiling', 'lower', 'higher'])
    expect(callsOf(() => cursor[name](5000))).toBeLessThan(SEARCH)
  expect(callsOf(() => [cursor.at(77), cursor.next(), cursor.prev(), cursor.value])).toBe(0)
  expect(callsOf(() => cursor.index)).toBeLessThan(SEARCH)
})

describe('a set method costs what the smaller set does', () => {
  const [big, small] = [upTo(N), [N - 2, N - 1]].map((keys) => new AvlSet(keys, { compare }))
  const apart = new AvlSet([N - 1.5, N], { compare })

  test.each([
    ['big.intersection(small)', () => [...big.intersection(small)], [N - 2, N - 1]],
    ['small.intersection(big)', () => [...small.intersection(big)], [N - 2, N - 1]],
    ['small.difference(big)', () => [...apart.difference(big)], [N - 1.5, N]],
    ['big.isDisjointFrom(small)', () => big.isDisjointFrom(apart), true],
    ['small.isDisjointFrom(big)', () => apart.isDisjointFrom(big), true],
    ['small.isSubsetOf(big)', () => small.isSubsetOf(big), true],
    ['big.isSupersetOf(small)', () => big.isSupersetOf(small), true],
  ])('%s', (_, use, result) => {
    expect(callsOf(() => expect(use()).toEqual(result))).toBeLessThan(4 * SEARCH)
  })
})

describe('snapshots', () => {
  /** A map with 200 snapshots, under which a quarter of its keys have changed, all in its lower half. */
  function busy() {
    const m = numbers()
    const snapshots = upTo(200).map((n) => {
      const snapshot = m.snapshot()
      for (let key = 40 * n; key < 40 * n + 40; key += 4) m.set(key + 0.5, 'new').delete(key)
      return snapshot
    })
    return { m, oldest: snapshots[0], snapshots }
  }

  test('taking one compares nothing', () => {
    const { m } = busy()
    expect(callsOf(() => m.snapshot().size)).toBe(0)
  })

  test('a lookup is a few searches, however many keys have changed', () => {
    const { oldest } = busy()
    for (const name of ['get', 'has', 'floor', 'ceiling', 'lower', 'higher', 'first', 'last']) {
      for (const key of [4000, 4000.5, 4001, N - 5])
        expect(
          callsOf(() => oldest[name](key)),
          name,
        ).toBeLessThan(4 * SEARCH)
    }
  })

  test.each([
    [{ gte: 4000, lt: 4010 }],
    [{ gte: 4000, limit: 10 }],
    [{ lt: 4010, reverse: true, limit: 10 }],
    [{ gte: N - 10 }],
    [{ limit: 10 }],
  ])('the walk %j passes only the changed keys in its range', (range) => {
    const { oldest } = busy()
    expect(callsOf(() => expect([...oldest.keys(range)]).toHaveLength(10))).toBeLessThan(10 * SEARCH)
  })

  test('a bounded walk stops at its bound, even if all beyond it is newer than the snapshot', () => {
    const s = new AvlSet(upTo(10), { compare })
    const snapshot = s.snapshot()
    s.addMany(upTo(N))
    expect(callsOf(() => expect([...snapshot.keys({ gte: 5, lt: 15 })]).toHaveLength(5))).toBeLessThan(10 * SEARCH)
  })

  test('reading ahead does not pass the changed keys beyond the entry that is wanted', () => {
    const s = new AvlSet(upTo(10), { compare })
    const snapshot = s.snapshot()
    s.addMany(upTo(N))
    s.deleteRange({ gte: 10 })
    expect(callsOf(() => expect(snapshot.keys({ gte: 8 }).next().value).toBe(8))).toBeLessThan(10 * SEARCH)
    expect(callsOf(() => expect(snapshot.cursor().seek(9)).toBe(true))).toBeLessThan(10 * SEARCH)
    expect([...snapshot]).toEqual(upTo(10))
  })

  test('a write is a few searches however many are open, and one when the last is released', () => {
    const { m, snapshots } = busy()
    const writes = [() => m.set(5001, 'new'), () => m.set(5001.5, 'new'), () => m.delete(5001.5)]
    for (const write of writes) expect(callsOf(write)).toBeLessThan(4 * SEARCH)
    for (const snapshot of snapshots) snapshot.destroy()
    for (const write of writes) expect(callsOf(write)).toBeLessThan(SEARCH)
  })
})

onBothEngines(({ backend, set }) => {
  test.each([
    ['the front', -1],
    ['the back', 1e6],
    ['the boundary of two runs', 4 * RUN[backend] - 0.5],
    ['the middle of a run', 4.5 * RUN[backend] + 0.5],
  ])('adding and deleting one key at %s of full runs does not split and merge each time', (_, key) => {
    const s = set(upTo(16 * RUN[backend]))
    const nodes = upTo(100).flatMap(() => [s.add(key).stats().nodes, s.delete(key) && s.stats().nodes])
    expect(new Set(nodes.slice(10)).size).toBe(1)
  })
})
