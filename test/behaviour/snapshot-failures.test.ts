// A write that throws leaves the map and its snapshots as they were. Running out of memory is in test/process.
import assert from 'node:assert/strict'
import { AvlMap, AvlSet } from 'avlmap'
import { expect, test } from 'vitest'
import { entriesOf, expectError, onBothEngines, thrownBy, upTo } from '../support/helpers.mjs'

const boom = new Error('boom')
function fail() {
  throw boom
}

/** Gives `m` two snapshots with changes after each. Returns them, and a check that nothing has changed since. */
function withHistory(m) {
  const snapshots = [0, 1].map((n) => {
    const snapshot = m.snapshot()
    m.set(10 + n, 'new')
      .set(20.5 + n, 'new')
      .delete(30 + n)
    return snapshot
  })
  const state = (views) => views.map((view) => [view.size, view.rank(1000), view.toJSON().join()])
  const [ofMap, ofSnapshots] = [state([m]), state(snapshots)]
  return {
    snapshots,
    expectSameMap: () => assert.deepEqual(state([m]), ofMap),
    /** Also after the keys in question have been written again. */
    expectSameSnapshots() {
      m.validate()
      assert.deepEqual(state(snapshots), ofSnapshots)
      m.set(70, 'later').set(70.5, 'later').set(0, 'later')
      assert.deepEqual(state(snapshots), ofSnapshots)
    },
  }
}

function expectNoReentry(make) {
  let action
  const m = make(() => {
    const once = action
    action = undefined
    once?.()
  })
  const snapshot = m.snapshot()
  m.delete(3)
  const uses = [() => m.set(2.5, 'new'), () => m.get(4.5), () => snapshot.get(5.5), () => snapshot.floor(6.5)]
  for (const use of uses) {
    for (const forbidden of [
      () => m.snapshot(),
      () => snapshot.destroy(),
      () => snapshot[Symbol.dispose](),
      () => m.delete(1),
    ]) {
      action = forbidden
      expectError(use, 'REENTRANT')
    }
  }
  let seen
  for (const use of uses) {
    seen = undefined
    action = () => {
      seen = [snapshot.get(3), ...snapshot.keys()]
    }
    use()
    expect(seen).toEqual(['v3', ...upTo(10)])
  }
  expect([[...snapshot], m.size]).toEqual([entriesOf(upTo(10)), 10])
}

onBothEngines(({ map }) => {
  test('a callback that throws, or a bad key, changes nothing', () => {
    const m = map(entriesOf(upTo(100)), { sortKey: (key) => (key === 'fail' ? fail() : key) })
    const history = withHistory(m)
    const cursor = m.cursor()
    cursor.find(70)
    for (const change of [
      () => m.update(70, fail),
      () => m.update(70.5, fail),
      () => m.getOrInsertComputed(70.5, fail),
      () => m.set('fail', 1),
      () => m.setMany([70, 70.5, 'fail'], upTo(3)),
      () => m.deleteMany([70, 'fail']),
      () => m.deleteRange({ gt: 5, lt: 'fail' }),
      () => cursor.setKey('fail'),
    ]) {
      expect(thrownBy(change)).toBe(boom)
    }
    expectError(() => m.setMany([70, 70.5, 'other kind'], upTo(3)), 'KEY')
    history.expectSameMap()
    history.expectSameSnapshots()
  })

  test('sortKey may read a snapshot of its map, but not take or release one', () => {
    expectNoReentry((hook) => map(entriesOf(upTo(10)), { sortKey: (key) => hook() ?? key }))
  })
})

test('compare may read a snapshot of its map, but not take or release one', () => {
  expectNoReentry((hook) => new AvlMap(entriesOf(upTo(10)), { compare: (a, b) => hook() ?? a - b }))
})

test.each([
  ['an insertion', (m) => m.set(70.5, 'new')],
  ['an overwrite', (m) => m.set(70, 'new')],
  ['delete', (m) => m.delete(70)],
  ['popFirst', (m) => m.popFirst()],
  ['update', (m) => m.update(70.5, String)],
  ['deleteRange', (m) => m.deleteRange({ gt: 66, lt: 73 })],
  ['clear', (m) => m.clear()],
  ['setValue', (_, cursor) => cursor.setValue('new')],
  ['setKey in place', (_, cursor) => cursor.setKey(70.5)],
  ['setKey to elsewhere', (_, cursor) => cursor.setKey(-1)],
])('%s changes nothing when the comparator throws on its nth call', (_, change) => {
  for (let n = 1, done = false; !done; n += 1 + (n >> 5)) {
    let left = Infinity
    const m = new AvlMap(entriesOf(upTo(100)), { compare: (a, b) => (--left === 0 ? fail() : a - b) })
    const history = withHistory(m)
    const cursor = m.cursor()
    cursor.find(70)
    left = n
    try {
      change(m, cursor)
      done = true
      left = Infinity
    } catch (error) {
      assert.equal(error, boom)
      history.expectSameMap()
      assert.equal(cursor.key, 70)
    }
    history.expectSameSnapshots()
  }
})

test("a snapshot's iterator goes on after the comparator has thrown in it", () => {
  for (let n = 1; n <= 80; n++) {
    let left = Infinity
    const s = new AvlSet(upTo(100), { compare: (a, b) => (--left === 0 ? fail() : a - b) })
    const iterator = s.snapshot().keys({ gte: 5, lt: 12, offset: 1, limit: 5 })
    s.addMany([5.5, 7.5]).deleteMany([7, 9])
    left = n
    const seen = []
    for (let step; !step?.done; ) {
      try {
        step = iterator.next()
        if (!step.done) seen.push(step.value)
        s.popLast()
      } catch (error) {
        assert.equal(error, boom)
      }
    }
    expect(seen).toEqual([6, 7, 8, 9, 10])
  }
})

test('a batch with compare keeps its work before the key that failed, and snapshots see none of it', () => {
  const m = new AvlMap(entriesOf(upTo(100)), { compare: (a, b) => (a === 'fail' || b === 'fail' ? fail() : a - b) })
  const history = withHistory(m)
  expect(thrownBy(() => m.setMany([70.5, 'fail', 71.5], upTo(3)))).toBe(boom)
  expect(thrownBy(() => m.deleteMany([70, 'fail', 71]))).toBe(boom)
  expect([...m.keys({ gte: 70, lt: 72 })]).toEqual([70.5, 71])
  history.expectSameSnapshots()
})
