// `toArray` and `nextMany`: each gives what so many calls of `next` would.
import assert from 'node:assert/strict'
import { AvlMap, AvlPriorityMap } from 'avlmap'
import { describe, expect, test } from 'vitest'
import { expectError, onBothEngines, randomSource, shuffled, upTo } from '../support/helpers.mjs'
import { KINDS, sortedKeys } from '../support/kinds.mjs'

function byNext(iterator, count) {
  const items = []
  while (items.length < count) {
    const { done, value } = iterator.next()
    if (done) break
    items.push(value)
  }
  return items
}

const VALUES = [(i) => i, (i) => i + 0.5, (i) => (i % 3 ? i : i % 2 ? `text ${i}` : undefined), (i) => ({ i })]

onBothEngines(({ engine, map, set }) => {
  describe.each(['number', 'string', 'bigint', 'tuple', 'sortKey to bytes'])('%s keys', (name) => {
    const keys = sortedKeys(KINDS[name], 900)

    test.each([false, true])('takes turns with next, and with changes; descending: %s', (descending) => {
      const random = randomSource()
      const anyKey = () => keys[random(keys.length)]
      for (const valueAt of VALUES) {
        const options = { ...KINDS[name].options, descending, offHeapValues: true, copyKeys: name === 'tuple' }
        const m = map(shuffled(keys.map((key, i) => [key, valueAt(i)])), options)
        const snapshot = m.snapshot()
        for (let trial = 0; trial < 25; trial++) {
          const range = Object.fromEntries(
            Object.entries({
              gt: anyKey(),
              lte: anyKey(),
              reverse: true,
              offset: random(50),
              limit: random(800),
            }).filter(() => random(3) === 0),
          )
          const [source, part] = [random(3) ? m : snapshot, ['keys', 'values', 'entries'][random(3)]]
          const [many, single] = [source[part](range), source[part](range)]
          for (const count of [random(3), random(40), random(700)]) {
            assert.deepEqual(many.nextMany(count), byNext(single, count))
            if (random(2)) assert.deepEqual(many.next(), single.next())
            for (let i = random(4); i > 0; i--) m.set(anyKey(), valueAt(trial)).delete(anyKey())
          }
          assert.deepEqual([many.toArray(), many.next().done], [byNext(single, Infinity), true])
        }
      }
    })
  })

  test('every collection has them', () => {
    const entries = upTo(1500).map((i) => [i, i / 2])
    const [m, s] = [map(entries), set(upTo(1500))]
    for (const one of [m, m.snapshot(), s, s.snapshot(), new AvlPriorityMap(entries, engine)]) {
      for (const name of ['keys', 'values', 'entries', Symbol.iterator]) {
        const [all, iterator] = [[...one[name]()], one[name]()]
        assert.deepEqual(
          [iterator.nextMany(0), iterator.nextMany(2), iterator.toArray()],
          [[], all.slice(0, 2), all.slice(2)],
        )
        assert.deepEqual([iterator.toArray(), iterator.nextMany(5)], [[], []])
      }
    }
  })

  test('an iterator that has given its last entry goes on if the map grows, and one that has finished does not', () => {
    const s = set([1, 2])
    const [exact, short] = [s.keys(), s.keys()]
    expect([exact.nextMany(2), short.nextMany(3)]).toEqual([
      [1, 2],
      [1, 2],
    ])
    s.add(3)
    expect([exact.nextMany(2), short.nextMany(2)]).toEqual([[3], []])
  })

  test('a count is checked as a limit is, and a bad one takes nothing', () => {
    const iterator = set([1, 2, 3]).keys()
    for (const bad of [undefined, null, -1, 1.5, Number.NaN, '2', 2n, -Infinity])
      expectError(() => iterator.nextMany(bad), 'OPTION', /whole number/)
    expect([iterator.nextMany(1), iterator.nextMany(Number.MAX_VALUE)]).toEqual([[1], [2, 3]])
  })

  test('a huge count makes an array no longer than the range', () => {
    const s = set(upTo(20_000))
    const lengths = []
    const Original = Array
    globalThis.Array = new Proxy(Array, { construct: (_, given) => lengths.push(given[0]) && new Original(...given) })
    try {
      for (const range of [{ gte: 19_000 }, { lt: 1000 }, { gte: 5000, lt: 6000, reverse: true }])
        for (const count of [2 ** 31, Infinity]) assert.equal(s.keys(range).nextMany(count).length, 1000)
    } finally {
      globalThis.Array = Original
    }
    expect(Math.max(...lengths)).toBe(1000)
  })

  test('they refuse a map that has been destroyed', () => {
    const m = map([[1, 1]])
    const iterator = m.entries()
    m.destroy()
    for (const use of [() => iterator.toArray(), () => iterator.nextMany(0)]) expectError(use, 'DESTROYED')
  })

  test("with copyKeys each key is a fresh copy, and is a set's value too", () => {
    const s = set([[1], [2]], { copyKeys: true })
    const [[key, value], again] = [s.entries().toArray()[1], s.keys().toArray()[1]]
    expect([key, key === value, key === again]).toEqual([[2], true, false])
  })
})

test('with compare, it compares no more than next would', () => {
  let isBroken = false
  const compare = (a, b) => (isBroken ? assert.fail('broken') : a - b)
  const m = new AvlMap(
    upTo(1000).map((i) => [i, i]),
    { compare },
  )
  isBroken = true
  expect(m.keys().toArray()).toEqual(upTo(1000))
})

test('with compare, an error at a bound reaches the caller and the iterator goes on', () => {
  let isBroken = false
  const compare = (a, b) => (isBroken ? assert.fail('broken') : a - b)
  const iterator = new AvlMap(
    upTo(300).map((i) => [i, i]),
    { compare },
  ).keys({ lt: 290 })
  expect(iterator.nextMany(64)).toEqual(upTo(64))
  isBroken = true
  expect(() => iterator.nextMany(5)).toThrow('broken')
  isBroken = false
  expect(iterator.toArray()).toEqual(upTo(290).slice(64))
})
