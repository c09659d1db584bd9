// Keys at the limit on their size, and batches of more than fits the exchange.
import { expect, test } from 'vitest'
import { expectError, onBothEngines, upTo } from '../support/helpers.mjs'

const MAX = 2 ** 20
const nested = (depth) => (depth === 1 ? [] : [nested(depth - 1)])

onBothEngines(({ map, set }) => {
  test('long strings that do not fit in one chunk, and short ones among them, are all stored', () => {
    const keys = upTo(600).map((i) => (i % 7 === 6 ? `${i}` : `${i}é`.padEnd(30_000, '\u4e00')))
    const m = map().setMany(keys, upTo(600))
    expect([m.getMany(keys), keys.map((key) => m.get(key))]).toEqual([upTo(600), upTo(600)])
    expect(m.deleteMany(keys)).toBe(600)
  })

  test.each([
    ['tuples', (i) => [i % 5, `${i}`.padEnd(i % 3 ? 0 : 30_000, '\u4e00')]],
    ['byte arrays', (i) => Buffer.from(i === 0 ? '' : `${i}`.padEnd(i % 3 ? 0 : 90_000))],
  ])('%s that do not fit in one chunk, and short ones among them, are all stored', (_, keyAt) => {
    const keys = upTo(600).map(keyAt)
    const m = map().setMany(keys, upTo(600))
    expect(keys.map((key) => m.get(key))).toEqual(upTo(600))
    expect(m.getMany(keys.flatMap((key) => [key, null]))).toEqual(upTo(600).flatMap((i) => [i, undefined]))
    expect(m.deleteMany(['other', ...keys])).toBe(600)
  })

  test('tuples of large bigints that do not fit in one chunk are all stored', () => {
    const keys = upTo(180).map((i) => [(1n << 240_000n) + BigInt(i)])
    for (const s of [set(), set([[0]])]) expect(s.addMany(keys).hasMany(keys)).toEqual(keys.map(() => true))
  })

  test.each([
    ['string', (size) => '\uffff'.repeat(size)],
    ['bytes', (size) => new Uint8Array(size).fill(255)],
    ['bigint', (size) => 1n << BigInt(8 * size - 1)],
    ['tuple of two', (size) => ['\uffff'.repeat(size - 8), 1]],
    ['tuple of many', (size) => new Array(size).fill('\uffff')],
  ])('a %s may be as large as the limit and no larger', (_, make) => {
    const [largest, smaller, tooLarge] = [make(MAX), make(MAX - 1), make(MAX + 1)]
    const s = set([largest], { sortKey: (key) => key }).addMany([smaller, largest, smaller])
    expectError(() => s.add(tooLarge), 'LIMIT', /1048576/)
    expectError(() => s.floor(tooLarge), 'LIMIT')
    expect([s.size, s.has(tooLarge), s.hasMany([largest, tooLarge])]).toEqual([2, false, [true, false]])
    expect(Array.from(s, (key) => s.delete(key))).toEqual([true, true])
  })

  test('a tuple may nest 32 deep, and may not be deeper, cyclic or vast', () => {
    const s = set([nested(32)])
    const cyclic = [1]
    cyclic.push(cyclic)
    const vast = upTo(20).reduce((inner) => new Array(1000).fill(inner), [])
    for (const bad of [nested(33), cyclic, vast]) {
      expectError(() => s.add(bad), 'LIMIT')
      expect(s.has(bad)).toBe(false)
    }
    expect(s.has(nested(32))).toBe(true)
  })
})
