// Many small writes under snapshots of every age, so that histories are swept and sealed again and again.
import assert from 'node:assert/strict'
import { AvlMap, nativeStatus } from 'avlmap'
import { describe, expect, test } from 'vitest'
import {
  countingComparator,
  ENGINES,
  entriesOf,
  expectError,
  LARGE,
  onBothEngines,
  randomSource,
  shuffled,
  sized,
  upTo,
} from '../support/helpers.mjs'
import { internals } from '../support/internals.mjs'
import { KINDS, reversed, sortedKeys } from '../support/kinds.mjs'
import { Choices } from '../support/model/choices.ts'
import { READS } from '../support/model/reads.ts'
import { SNAPSHOT_OPERATIONS } from '../support/model/snapshots.ts'
import { Trial } from '../support/model/trial.ts'

const { census } = internals(nativeStatus().path)
const engines = { ...ENGINES, auto: { backend: 'auto', [LARGE]: 200 } }
const trials = [
  ...['number', 'tuple', 'bytes', 'sortKey to string'].flatMap((kind) =>
    Object.keys(engines).map((name) => [kind, name]),
  ),
  ['compare', 'ts'],
]

test.each(trials)('%s keys, %s: snapshots and their walks agree with sorted arrays', (kind, engine) => {
  const random = randomSource()
  const choose = new Choices(random(2) ? KINDS[kind] : reversed(KINDS[kind]), 600, true)
  choose.random = random
  const t = new Trial(choose, engines[engine])
  const reads = Object.values(READS)
  for (let step = 0; step < sized(1500, 6000); step++) {
    const choice = random(40)
    if (choice < 22) t.put(choose.key())
    else if (choice < 27) t.remove(choose.key())
    else if (choice < 28) t.pop(random(2) === 0)
    else if (choice < 34) t.takeSnapshot()
    else if (t.snapshots.length > 0) choose.among(reads)(t, choose.among(t.snapshots))
    // Mostly the young are released, so that a few grow old.
    if (t.snapshots.length > 8) {
      const [view] = t.snapshots.splice(random(20) ? 3 + random(6) : random(3), 1)
      view.expectAll()
      view.real.destroy()
    }
    if (step % 700 === 699) {
      t.real.clear()
      t.oracle.entries = []
    }
  }
  t.real.validate()
  for (const view of [t, ...t.snapshots]) view.expectAll()
  SNAPSHOT_OPERATIONS.releaseSnapshots(t)
  t.replace(t.make(null), t.oracle)
})

describe('copies, counted as trees in C', () => {
  const native = (size) => new AvlMap(entriesOf(upTo(size)), { backend: 'native' })

  /** How many more trees there are after `action`, at each call of its argument. */
  function extraTrees(action) {
    const counts = new Set()
    let least = census().trees
    action(() => {
      least = Math.min(least, census().trees) // Other tests' trees may be collected meanwhile.
      counts.add(census().trees - least)
    })
    return Math.max(...counts)
  }

  test('a held snapshot gets one, however long the map goes on changing', () => {
    const m = native(1000)
    const held = m.snapshot()
    const extra = extraTrees((count) => {
      for (const i of upTo(20_000)) count(m.set(1000 + i, i).popFirst())
    })
    expect([extra, [...held]]).toEqual([1, entriesOf(upTo(1000))])
    const { trees } = census()
    held.destroy()
    expect(census().trees).toBeLessThan(trees)
  })

  test('short snapshots that always overlap get none', () => {
    const m = native(2000)
    const open = []
    const extra = extraTrees((count) => {
      for (const i of upTo(20_000)) {
        open[i % 20]?.destroy()
        open[i % 20] = m.snapshot()
        count(m.set(2000 + i, i).popFirst())
        assert.equal(open[i % 20].first()[0], i)
      }
    })
    expect(extra).toBe(0)
  })

  test('nor do they if they all read the same few busy keys', () => {
    const m = native(2000)
    const open = []
    const extra = extraTrees((count) => {
      for (const i of upTo(5000)) {
        open[i % 20]?.destroy()
        open[i % 20] = m.snapshot()
        count(m.set(i % 10, i))
        assert.equal([...open[i % 20].keys({ limit: 12 })].length, 12)
      }
    })
    expect(extra).toBe(0)
  })

  test('reading a stack of held snapshots makes none', () => {
    const m = native(20_000)
    const stack = []
    const extra = extraTrees((count) => {
      for (const i of upTo(2000)) {
        stack.push(m.snapshot())
        count(m.popFirst())
        assert.deepEqual([stack[i].firstKey(), stack[i >> 1].rank(i)], [i, i - (i >> 1)])
      }
    })
    expect(extra).toBe(0)
  })

  test('long keys make a copy dearer', () => {
    const m = new AvlMap(
      upTo(100).map((i) => [String(i).padEnd(10_000), i]),
      { backend: 'native' },
    )
    const stack = []
    expect(extraTrees((count) => upTo(1000).map((i) => count(stack.push(m.set('short', i).snapshot()))))).toBe(0)
  })

  test('clear makes none', () => {
    const m = native(1000)
    const held = m.snapshot()
    expect([extraTrees((count) => count(m.clear())), held.size, m.size]).toEqual([0, 1000, 0])
  })
})

describe('work, counted as comparisons', () => {
  const { compare, callsOf } = countingComparator()
  const N = 20_000
  const numbers = () => new AvlMap(entriesOf(upTo(N)), { compare })

  test('an old snapshot slows new ones by a small factor', () => {
    const drain = (m) => () => {
      for (let i = 1; i < N; i++) {
        const snapshot = m.snapshot()
        m.delete(snapshot.first()[0])
        assert.equal(snapshot.first()[0], i - 1)
        snapshot.destroy()
      }
    }
    const m = numbers()
    const old = m.snapshot()
    expect(callsOf(drain(m))).toBeLessThan(4 * callsOf(drain(numbers())))
    expect(old.size).toBe(N)
  })

  test('and so it does when they are only read', () => {
    const m = numbers()
    const old = m.snapshot()
    m.deleteRange({ limit: 2000 })
    const young = m.snapshot()
    m.popLast()
    const calls = callsOf(() => upTo(1000).map(() => assert.equal(young.first()[0], 2000)))
    expect([calls < 100_000, old.first()[0]]).toEqual([true, 0])
  })

  test('a diff between neighbours in a long stack of snapshots costs what changed between them', () => {
    const m = numbers()
    const stack = upTo(1000).map((i) => m.set(7 * i, 'new').snapshot())
    const calls = callsOf(() => upTo(999).map((i) => assert.equal(stack[i + 1].diff(stack[i]).length, 1)))
    expect(calls).toBeLessThan(200 * 1000)
  })
})

onBothEngines(({ map }) => {
  test('many snapshots of one busy key are right, whatever the order of release', () => {
    const m = map(entriesOf(upTo(3000)))
    const snapshots = upTo(5000).map((i) => [i, m.set(0, i).snapshot()])
    for (const [i, snapshot] of shuffled(snapshots)) {
      m.set(0, 'later')
      assert.equal(snapshot.get(0), i)
      snapshot.destroy()
    }
  })

  test.each([
    ['clear', (m) => m.clear()],
    ['deleteRange', (m) => m.deleteRange({ gt: 3 })],
    ['setMany', (m) => m.setMany(upTo(900), upTo(900))],
    ['deleteMany', (m) => m.deleteMany(upTo(900))],
  ])('after %s has sealed a history, its walks go on, and destroying the map ends them', (_, change) => {
    const m = map(entriesOf(upTo(500)))
    const snapshot = m.snapshot()
    const [iterator, cursor] = [snapshot.values(), snapshot.cursor()]
    expect([iterator.next().value, cursor.find(7)]).toEqual(['v0', true])
    change(m)
    m.set(1, 'later')
    expect([iterator.next().value, cursor.value, [...snapshot]]).toEqual(['v1', 'v7', entriesOf(upTo(500))])
    m.destroy()
    for (const use of [() => snapshot.size, () => iterator.next(), () => cursor.key]) expectError(use, 'DESTROYED')
    snapshot.destroy()
  })
})

describe('reads pay towards a copy, counted as comparisons', () => {
  const { compare, callsOf } = countingComparator()
  const N = 20_000
  /** Comparisons in one search, with some to spare. */
  const SEARCH = 20
  const numbers = () => new AvlMap(entriesOf(upTo(N)), { compare })

  test('beside an old snapshot, a walk of a new one that sets each key is linear', () => {
    const m = numbers()
    const old = m.snapshot()
    m.deleteMany(upTo(2000).filter((key) => key % 20))
    const young = m.snapshot()
    const calls = callsOf(() => {
      for (const key of young.keys({ lt: 4000 })) m.set(key, 'new')
    })
    expect([calls < 2100 * 6 * SEARCH, old.get(1), young.get(20)]).toEqual([true, 'v1', 'v20'])
  })

  test('snapshots of every age skip what changed before their time, however they take turns with writes', () => {
    const m = numbers()
    const stack = upTo(20).map((i) => [m.snapshot(), m.deleteRange({ limit: 100 }), 100 * i])
    const calls = callsOf(() => {
      for (const i of upTo(200)) {
        const [snapshot, , first] = stack[i % 20]
        m.set(N - 1 - (i % 5), i)
        assert.deepEqual([snapshot.firstKey(), snapshot.rank(first + 1)], [first, 1])
      }
    })
    expect(calls).toBeLessThan(200 * 10 * SEARCH)
  })

  describe.each([
    ['sealed', N / 2, 0],
    ['not sealed', N / 20, 0],
    ['newer than another', N / 20, 1],
  ])('a snapshot that is %s', (_, appended, older) => {
    test.each([
      ['last', (snapshot) => snapshot.last()[0]],
      ['at', (snapshot) => snapshot.at(-2)[0] + 1],
      ['rank', (snapshot) => snapshot.rank(2 * N) - 1],
      ['floor', (snapshot) => snapshot.floor(2 * N)[0]],
    ])('comes to answer %s as a map does', (_, read) => {
      const m = numbers()
      const olders = upTo(older).map(() => [m.snapshot(), m.set(5, 'new')][0])
      const snapshot = m.snapshot()
      for (const i of upTo(appended)) m.set(N + i, i)
      for (const _ of upTo(10)) assert.equal(read(snapshot), N - 1)
      expect(callsOf(() => assert.equal(read(snapshot), N - 1))).toBeLessThan(2 * SEARCH)
      for (const old of olders) expect([...old]).toEqual(entriesOf(upTo(N)))
    })
  })

  test('a comparator that throws while a copy is rolled back loses nothing', () => {
    for (const n of [1, 50, 700, 1500, 3000]) {
      let left = Infinity
      const m = new AvlMap(entriesOf(upTo(100)), { compare: (a, b) => (--left === 0 ? assert.fail() : a - b) })
      const snapshot = m.snapshot()
      for (const i of upTo(40)) m.set(100 + i, i).delete(2 * i)
      left = n
      for (const _ of upTo(100)) {
        try {
          assert.equal(snapshot.rank(200), 100)
        } catch (error) {
          assert.equal(error.message, 'Failed')
        }
      }
      left = Infinity
      expect([...snapshot]).toEqual(entriesOf(upTo(100)))
    }
  })

  test("a snapshot's clone costs what has changed", () => {
    const m = numbers()
    const snapshot = m.snapshot()
    expect(callsOf(() => snapshot.clone())).toBe(0)
    m.set(0.5, 'new').delete(7)
    expect(callsOf(() => expect(snapshot.clone().size).toBe(N))).toBeLessThan(6 * SEARCH)
  })
})

onBothEngines(({ map }) => {
  test.each(['string', 'tuple', 'sortKey to number'])(
    '%s: walks and other snapshots carry on when a copy is rolled back',
    (name) => {
      const keys = sortedKeys(KINDS[name], 900)
      const entries = keys.slice(0, 600).map((key, i) => [key, i])
      const m = map(entries.slice(1), KINDS[name].options)
      const older = m.snapshot()
      const [snapshot, twin] = [m.set(keys[0], 0).snapshot(), m.snapshot()]
      const walks = [older.entries(), snapshot.entries(), twin.values(), snapshot.cursor()]
      for (const key of keys.slice(300)) m.set(key, 'new')
      m.deleteRange({ limit: 50 })
      for (const walk of walks) walk.next()
      for (const _ of upTo(20)) assert.deepEqual([snapshot.rank(keys[899]), snapshot.last()], [600, entries[599]])
      expect([[...walks[0]], [...walks[1]], [...walks[2]]]).toEqual([
        entries.slice(2),
        entries.slice(1),
        upTo(600).slice(1),
      ])
      expect([walks[3].next(), walks[3].value, [...twin.clone()], [...older.clone()]]).toEqual([
        true,
        1,
        entries,
        entries.slice(1),
      ])
      expect([snapshot.diff(older).map(({ after }) => after), m.size, m.last()[1]]).toEqual([[0], 850, 'new'])
    },
  )

  test("the entries are still at the path that they had at first, which is not one of a snapshot's own", () => {
    const snapshot = map([[1, 'a']]).snapshot()
    expect([snapshot['[[Contents]]']['[[Entries]]'], Object.keys(snapshot)]).toEqual([[[1, 'a']], ['[[Entries]]']])
  })
})

test('however many snapshots of one history are read, it gets one copy', () => {
  const m = new AvlMap(entriesOf(upTo(5000)), { backend: 'native' })
  const stack = upTo(30).map(
    (i) =>
      [
        m.snapshot(),
        m.setMany(
          upTo(10).map((j) => 5000 + 10 * i + j),
          upTo(10),
        ),
      ][0],
  )
  const { trees } = census()
  while (stack.length > 0) {
    for (const [i, snapshot] of stack.entries())
      for (const _ of upTo(20)) assert.equal(snapshot.lastKey(), 4999 + 10 * i)
    expect(census().trees).toBeLessThanOrEqual(trees + 1)
    stack.pop().destroy()
  }
})
