// Values that are numbers, which C keeps, beside values that are not. No reader may notice the difference.
import assert from 'node:assert/strict'
import { describe, expect, test } from 'vitest'
import { onBothEngines, randomSource, shuffled, upTo } from '../support/helpers.mjs'

const NUMBERS = [0, -0, Number.NaN, Infinity, -Infinity, 1.5, Number.MIN_VALUE, 2 ** 53, -(2 ** 31)]
const OTHERS = [undefined, null, '1', 1n, false, {}, Object(1)]
const ALL = [...NUMBERS, ...OTHERS]

const STORES = {
  set: (m, key, value) => m.set(key, value),
  update: (m, key, value) => m.update(key, () => value),
  setMany: (m, key, value) => m.setMany([key, key], ['first', value]),
  cursor(m, key, value) {
    const cursor = m.cursor()
    if (!cursor.insert(key, value)) cursor.setValue(value)
    assert.equal(cursor.value, value)
  },
}

onBothEngines(({ map }) => {
  describe.each([
    ['numbers', (i) => i],
    ['objects', (i) => ({ i })],
  ])('in a map that began with %s', (_, firstValue) => {
    const begun = (size) => upTo(size).reduce((m, i) => m.set(i, firstValue(i)), map())

    test.each(Object.keys(STORES))('%s replaces any value with any other', (name) => {
      const m = begun(20)
      for (const before of ALL) {
        for (const after of ALL) {
          STORES[name](m, 7.5, before)
          assert.equal(m.getOrInsert(7.5, 'ignored'), before)
          const snapshot = m.snapshot()
          STORES[name](m, 7.5, after)
          const reads = [m.get(7.5), m.getMany([7.5])[0], m.at(8)[1], m.floor(7.7)[1], m.clone().get(7.5), [...m][8][1]]
          for (const read of reads) assert.equal(read, after)
          assert.equal(snapshot.get(7.5), before)
          snapshot.destroy()
          m.delete(7.5)
        }
      }
    })

    test('each value follows its key as runs split and merge', () => {
      const random = randomSource()
      const m = begun(300)
      const expected = new Map(m)
      const keys = shuffled(upTo(4000), random)
      for (const key of keys) expected.set(key, ALL[random(4) ? random(NUMBERS.length) : random(ALL.length)])
      for (const key of keys) m.set(key, expected.get(key))
      for (const key of keys.slice(0, 3500)) assert.ok(m.delete(key) && expected.delete(key))
      const cursor = m.cursor()
      for (const key of keys.slice(-50)) {
        assert.ok(cursor.find(key) && cursor.setKey(-1 - key))
        expected.set(-1 - key, expected.get(key)).delete(key)
      }
      for (const [key, value] of [...expected].sort(([a], [b]) => a - b)) assert.deepEqual(m.popFirst(), [key, value])
      expect(m.size).toBe(0)
    })

    test.each(Object.keys(STORES))('walks that are under way see what %s stores ahead of them', (name) => {
      const m = begun(400)
      const [forward, cursor] = [m.values(), m.cursor()]
      forward.next()
      cursor.first()
      for (let key = 1; key < 400; key++) {
        const twin = cursor.clone()
        STORES[name](m, key, ALL[key % ALL.length])
        for (const read of [forward.next().value, cursor.next() && cursor.value, twin.next() && twin.value]) {
          assert.equal(read, ALL[key % ALL.length])
        }
      }
    })
  })

  test('a batch for an empty map keeps the last value of each key, whatever the others are', () => {
    for (const common of [1, 'text']) {
      const keys = shuffled([...upTo(600), ...upTo(600)])
      const values = keys.map((_, i) => (i % 3 ? common : ALL[i % ALL.length]))
      const expected = [...new Map(keys.map((key, i) => [key, values[i]]))].sort(([a], [b]) => a - b)
      assert.deepEqual([...map().setMany(keys, values)], expected)
    }
  })

  test('a map that has been emptied takes values of the other sort', () => {
    const m = map()
    for (const value of [...ALL, ...ALL.toReversed()]) {
      for (const i of upTo(10)) m.set(i, value)
      assert.deepEqual([...m.values()], new Array(10).fill(value))
      if (typeof value === 'number') m.clear()
      else m.deleteRange({})
    }
  })
})
