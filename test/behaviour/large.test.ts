// Maps large enough for the searches and walks that are meant for data beyond the cache.
import assert from 'node:assert/strict'
import { AvlMap } from 'avlmap'
import { expect, test } from 'vitest'
import { onBothEngines, randomSource, shuffled, sized, upTo } from '../support/helpers.mjs'

const N = 60_000
const digits = (i, width) => `${i}`.padStart(width, '0')

/** Each ascends with i. All but the first are hard to tell apart by a few leading units. */
const STRINGS = {
  'that differ at the end': (i) => `user:${digits(i, 6)}`,
  'that tie for long stretches': (i) => `${digits(i >> 5, 5)}/always-the-same/${digits(i & 31, 2)}`,
  'that are prefixes of each other': (i) => digits(i >> 4, 5) + '\0'.repeat(i & 15),
  'of wide units': (i) => String.fromCharCode(0x7ff0 + (i >> 8), 0xd7c0 + (i & 255)),
  'of narrow and wide units': (i) => digits(i >> 6, 4) + String.fromCharCode(250 + ((i >> 2) & 15), (i & 3) * 0x5555),
}

const strings = Object.entries(STRINGS)

// Beyond these sizes a page of runs is mapped whole, and is resident only as far as it is used.
test('random numbers hold under 30 bytes an entry in C, from 20,000 to 170,000', () => {
  const [m, random] = [new AvlMap(null, { backend: 'native' }), randomSource()]
  let most = 0
  while (m.size < 170_000) {
    m.set(random(2 ** 32), 0.5)
    if (m.size >= 20_000 && m.size % 500 === 0) most = Math.max(most, m.stats().nativeBytes / m.size)
  }
  expect(most).toBeLessThan(30)
})

onBothEngines(({ map, set }) => {
  test.each(sized(strings.slice(1, 2), strings))('strings %s are found, as the map grows and shrinks', (_, keyAt) => {
    const random = randomSource()
    const order = shuffled(upTo(N), random)
    const present = new Uint8Array(2 * N + 1)
    const m = map()
    function check(subject) {
      subject.validate()
      for (let i = 0, rank = 0; i < 2 * N; rank += present[i++]) {
        if (random(4) !== 0) continue
        assert.equal(subject.get(keyAt(i)), present[i] ? i : undefined)
        assert.equal(subject.rank(keyAt(i)), rank)
      }
    }
    function store(i) {
      m.set(keyAt(i), i)
      present[i] = 1
    }

    for (const i of order) store(2 * i + 1)
    expect(m.stats().nodes).toBeGreaterThan(512) // From here on C takes a tree to be beyond the cache.
    check(m)
    check(m.clone())
    for (const i of order.slice(0, N / 4)) store(2 * i)
    for (const [done, i] of order.entries()) {
      assert.ok(m.delete(keyAt(2 * i + 1)))
      present[2 * i + 1] = 0
      if (done % (N / 2) === N / 2 - 1) check(m)
    }
  })

  test('every kind of walk sees every entry', () => {
    const sorted = upTo(N)
    const order = shuffled(sorted)
    for (const keyAt of [(i) => i, (i) => digits(i, 5)]) {
      const keys = sorted.map(keyAt)
      const [m, s] = [map().setMany(order.map(keyAt), order), set().addMany(order.map(keyAt))]
      const pairs = []
      m.forEach((value, key) => void pairs.push([key, value]))
      assert.deepEqual([[...m.keys()], [...s], [...m.values({ reverse: true })]], [keys, keys, sorted.toReversed()])
      assert.deepEqual([pairs, [...m]], new Array(2).fill(keys.map((key, i) => [key, i])))
      assert.ok([...s.entries()].every(([key, same], i) => key === keys[i] && same === key))
    }
  })
})
