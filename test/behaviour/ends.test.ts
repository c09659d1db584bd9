// Queues: the trees have shortcuts at their two ends, and no operation may notice.
import assert from 'node:assert/strict'
import { describe, expect, test } from 'vitest'
import { entriesOf, expectError, LARGE, onEngines, RUN, randomSource, upTo } from '../support/helpers.mjs'
import { KINDS, sortedKeys } from '../support/kinds.mjs'
import { Choices } from '../support/model/choices.ts'
import { READS } from '../support/model/reads.ts'
import { SNAPSHOT_OPERATIONS } from '../support/model/snapshots.ts'
import { Trial } from '../support/model/trial.ts'
import { WRITES } from '../support/model/writes.ts'

const ENGINES = {
  ts: { backend: 'ts' },
  'large native': { backend: 'native', [LARGE]: 8 },
  auto: { backend: 'auto', [LARGE]: 40 },
}

/** Each step takes a trial, and the keys not yet used below and above its own, nearest last. */
const STEPS = {
  append: (t, _, above) => t.put(above.pop()),
  prepend: (t, below) => t.put(below.pop()),
  popFirst: (t) => t.pop(false),
  popLast: (t) => t.pop(true),
}
const PATTERNS = [
  ['append'],
  ['prepend'],
  ['popFirst'],
  ['popLast'],
  ['append', 'popFirst'],
  ['prepend', 'popLast'],
  ['append', 'append', 'popLast'],
  ['prepend', 'prepend', 'popFirst'],
  ['append', 'prepend'],
  ['popFirst', 'popLast'],
]

onEngines(ENGINES, ({ engine, backend, map, set }) => {
  describe.each(['number', 'sortKey to tuple'])('%s keys', (name) => {
    const choose = new Choices(KINDS[name], 200, true)
    const keys = choose.numbered.entries.map(([key]) => key)

    test('every other operation is right straight after each pattern', () => {
      choose.random = randomSource()
      for (const pattern of PATTERNS) {
        for (const operation of Object.values({ ...READS, ...WRITES, ...SNAPSHOT_OPERATIONS })) {
          const t = new Trial(choose, engine)
          const [below, above] = [keys.slice(0, 50), keys.slice(-50).reverse()]
          t.real.setMany(keys.slice(50, -50), upTo(keys.length - 100))
          t.oracle.entries = keys.slice(50, -50).map((key, i) => [key, i])
          if (choose.random(3) === 0) t.takeSnapshot()
          for (let i = choose.random(24); i >= 0; i--) for (const step of pattern) STEPS[step](t, below, above)
          operation(t, t)
          t.real.validate()
          for (const view of [t, ...t.snapshots]) view.expectAll()
        }
      }
    })
  })

  test.each(['number', 'string', 'bigint', 'Date', 'bytes', 'tuple'])('a queue of %s keys fills and drains', (name) => {
    const keys = sortedKeys(KINDS[name], 600)
    for (const [order, pop] of [
      [keys, 'popFirst'],
      [keys.toReversed(), 'popLast'],
    ]) {
      const s = set()
      let taken = 0
      for (const [i, key] of order.entries()) {
        s.add(key)
        // It drains twice on the way, so that one end runs into the other.
        if (i % 250 === 249) while (s.size > 0) assert.equal(s[pop](), order[taken++])
        else if (i % 3 === 0) assert.equal(s[pop](), order[taken++])
        assert.equal(s.size, i + 1 - taken)
      }
      s.validate()
      expect(upTo(s.size + 1).map(() => s[pop]())).toEqual([...order.slice(taken), undefined])
    }
  })

  test('walks that stand at the ends follow pops, appends and prepends', () => {
    const s = set(upTo(100))
    const [forward, backward, cursor] = [s.keys({ gte: 99 }), s.keys({ lte: 0, reverse: true }), s.cursor()]
    cursor.last()
    for (const i of upTo(500)) {
      assert.deepEqual([forward.next().value, backward.next().value], [99 + i, 0 - i])
      s.add(100 + i).add(-1 - i)
      assert.ok(cursor.next() && cursor.index === s.size - 1)
    }
    cursor.first()
    for (let key = -500; key < 599; key++) {
      assert.deepEqual([s.popFirst(), cursor.valid, cursor.next(), cursor.key], [key, false, true, key + 1])
    }
  })

  test('a key at an end is checked, and its order captured, when it is stored', () => {
    const s = set(upTo(100).map((i) => [i]))
    const key = [0]
    for (const i of upTo(50)) s.add(key.fill(100 + i)).add(key.fill(-1 - i))
    expectError(() => s.add([1000, undefined]), 'KEY')
    expectError(() => s.add([1000, 'x'.repeat(2 ** 20)]), 'LIMIT')
    s.validate()
    expect(upTo(200).map((i) => s.rank([i - 50]))).toEqual(upTo(200))
  })

  test('a clone of a busy queue is independent', () => {
    const m = map(entriesOf(upTo(100)))
    m.set(100, 'v100').popFirst()
    const copy = m.clone()
    m.set(1, 'changed').set(100, 'changed').set(101, 'new').popFirst()
    expect([...copy]).toEqual(entriesOf(upTo(101).slice(1)))
  })

  test('appending or prepending one key at a time leaves the runs full', () => {
    const keys = upTo(40 * RUN[backend])
    for (const order of [keys, keys.toReversed()]) {
      expect(order.reduce((s, key) => s.add(key), set()).stats().nodes).toBeLessThanOrEqual(42)
    }
  })
})
