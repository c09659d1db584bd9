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
import { KINDS, reversed } from '../support/kinds.mjs'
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
