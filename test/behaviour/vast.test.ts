// Past a size, strings and bigints live in C alone and are made again for each read. No reader may notice.
import assert from 'node:assert/strict'
import { AvlMap, AvlSet } from 'avlmap'
import { describe, expect, test } from 'vitest'
import { LARGE, onEngines, randomSource, shuffled, upTo } from '../support/helpers.mjs'
import { KINDS, sortedKeys } from '../support/kinds.mjs'

/** Keys leave the heap past 16 times the size that counts as large. */
const KEPT = 16 * 8
const ENGINES = {
  ts: { backend: 'ts' },
  native: { backend: 'native', [LARGE]: 8 },
  auto: { backend: 'auto', [LARGE]: 8 },
}

const WALKS = {
  values: (m) => m.values(),
  'values, backwards': (m) => m.values({ reverse: true }),
  *entries(m) {
    for (const [, value] of m) yield value
  },
  *cursor(m) {
    for (const cursor = m.cursor(); cursor.next(); ) yield cursor.value
  },
}

test.each(['popFirst', 'popLast'])('%s gives long keys among short ones, and C lets go of each', (pop) => {
  const keys = upTo(1240).map((i) => `${10_000 + i}`.padEnd(i >= 600 && i < 640 ? 2 ** 16 : 0, '.'))
  const s = new AvlSet(keys, ENGINES.native)
  if (pop === 'popLast') keys.reverse()
  for (const key of keys.slice(0, 640)) assert.ok(s[pop]() === key)
  expect(s.stats().nativeBytes).toBeLessThan(2 ** 16)
  for (const key of keys.slice(640)) assert.ok(s[pop]() === key)
})

onEngines(ENGINES, ({ map, set }) => {
  describe.each(['string', 'bigint'])('%s keys', (name) => {
    const keys = sortedKeys(KINDS[name], 3 * KEPT)
    const all = keys.map((key, i) => [key, i])

    test.each([
      ['one by one', (m, late) => late.map(([key, i]) => m.set(key, i))],
      ['in a batch', (m, late) => m.setMany(...[0, 1].map((side) => late.map((entry) => entry[side])))],
    ])('open walks, cursors and snapshots carry on when the keys leave the heap %s', (_, grow) => {
      const early = all.filter(([, i]) => i % 4 === 0)
      const m = map(early)
      const [snapshot, entries, values, cursor] = [m.snapshot(), m.entries(), m.values({ reverse: true }), m.cursor()]
      const past = snapshot.keys()
      for (const walk of [entries, values, past]) walk.next()
      cursor.find(keys[40])
      grow(m, shuffled(all.filter(([, i]) => i % 4 !== 0)))
      m.validate()
      expect([[...entries], [...values]]).toEqual([all.slice(1), upTo(keys.length - 4).reverse()])
      expect([cursor.key, cursor.prev(), cursor.key]).toEqual([keys[40], true, keys[39]])
      expect([[...past], [...snapshot], [...m.clone()]]).toEqual([early.slice(1).map(([key]) => key), early, all])
    })

    test('walks that read no key take turns, and each carries on from its own after a change', () => {
      const random = randomSource()
      const m = map(all)
      const present = new Set(upTo(keys.length))
      const walks = Object.entries(WALKS).flatMap(([title, open]) =>
        upTo(2).map(() => ({
          real: open(m),
          step: /back/.test(title) ? -1 : 1,
          at: /back/.test(title) ? keys.length : -1,
        })),
      )
      for (let turn = 0; turn < 1000; turn++) {
        const walk = walks[random(walks.length)]
        do walk.at += walk.step
        while (keys[walk.at] !== undefined && !present.has(walk.at))
        assert.equal(walk.real.next().value, present.has(walk.at) ? walk.at : undefined)
        const doomed = walks[random(walks.length)].at
        if (random(8) === 0) assert.equal(m.delete(keys[doomed]), present.delete(doomed))
      }
    })

    test('a cursor that turns gives each key in both directions', () => {
      const random = randomSource()
      const cursor = set(keys).cursor()
      cursor.last()
      for (let turn = 0, at = keys.length - 1; turn < 60; turn++) {
        for (const target = random(keys.length); at !== target; at += Math.sign(target - at)) {
          assert.ok(cursor.key === keys[at] && (target < at ? cursor.prev() : cursor.next()))
        }
      }
    })

    test('sets whose keys are in C alone merge with those whose keys are not', () => {
      const [large, small] = [set(keys.filter((_, i) => i % 2)), set(keys.filter((_, i) => i % 5 === 0))]
      const whole = set(keys)
      for (const [a, b] of [
        [large, small],
        [small, large],
        [large, whole],
      ]) {
        expect([...a.intersection(b)]).toEqual(keys.filter((key) => a.has(key) && b.has(key)))
        expect([...a.symmetricDifference(b)]).toEqual(keys.filter((key) => a.has(key) !== b.has(key)))
      }
    })
  })

  test('every code unit comes back, alone and beside a surrogate', () => {
    const keys = upTo(2 ** 16).map((unit) => String.fromCharCode(unit, ...(unit % 2 ? [0xdc00, 0xd800] : [])))
    const s = set(['', ...keys])
    assert.deepEqual([[...s], [...s.keys({ reverse: true })].reverse()], new Array(2).fill(['', ...keys]))
  })

  test('keys as long as the limit come back, between short ones', () => {
    const long = ['a', '\x7f', '\uffff'].map((unit) => `${upTo(3).join('')}${unit.repeat(2 ** 20 - 3)}`)
    const keys = [...upTo(2 * KEPT).map((i) => `${i}`.padStart(3, '0')), ...long, '012'.padEnd(600, 'b')].sort()
    const s = set(shuffled(keys))
    const isSame = (read) => read.length === keys.length && read.every((key, i) => key === keys[i])
    expect([[...s], keys.map((_, i) => s.at(i)), keys.map(() => s.popFirst())].map(isSame)).toEqual([true, true, true])
  })

  test('with copyKeys, each key keeps its own Buffers, Uint8Arrays and negative zeros', () => {
    const bytes = (i) => (i % 3 ? Buffer : Uint8Array).of(i >> 8, i)
    for (const make of [bytes, (i) => [i % 2 ? -0 : 0, [i, bytes(i)], i % 5 ? bytes(i + 1) : [-0]]]) {
      const m = map(null, { copyKeys: true })
      for (const i of shuffled(upTo(1000))) m.set(make(i), i)
      for (const i of upTo(1000)) if (i % 7) m.delete(make(i))
      const kept = upTo(143).map((i) => make(7 * i))
      assert.deepEqual([[...m.keys()], [...m.clone().keys()]], [kept, kept])
      const cursor = m.cursor()
      // A lookup's own key has the other zero, or the other class.
      cursor.find(make === bytes ? Buffer.of(0, 0) : [-0, ...make(0).slice(1)])
      assert.deepEqual(cursor.key, make(0))
    }
  })
})

test('a map that is vast at the real size, where full runs pass entries on, has every key and value', () => {
  const N = 330_000
  const keyAt = (i) => `https://example.com/${`${i >> 9}`.padStart(3, '0')}/items/${`${i}`.padStart(6, '0')}/details`
  const valueAt = (i) => (i % 1000 ? i / 2 : `text ${i}`)
  const m = new AvlMap(null, { backend: 'auto' })
  const order = shuffled(upTo(N))
  for (const i of order.slice(0, -40_000)) m.set(keyAt(i), valueAt(i))
  m.setMany(order.slice(-40_000).map(keyAt), order.slice(-40_000).map(valueAt))
  m.validate()
  let i = 0
  for (const [key, value] of m) assert.ok(key === keyAt(i) && value === valueAt(i++))
  // Splitting alone leaves runs 69% full.
  expect([i, N / m.stats().nodes / 128 > 0.75]).toEqual([N, true])
  expect(new AvlSet(m.keys({ prefix: 'https://example.com/007/' })).size).toBe(512)
})
