import { expect, test } from 'vitest'
import { entriesOf, expectError, onBothEngines, RUN, shuffled, thrownBy, upTo } from '../support/helpers.mjs'

onBothEngines(({ backend, map, set }) => {
  test('keys and values may be typed arrays', () => {
    const m = map().setMany(Int32Array.of(3, -1, 3), Float64Array.of(0.5, 1.5, 2.5))
    expect(m.getMany(Float64Array.of(3, Number.NaN, -1, 7))).toEqual([2.5, undefined, 1.5, undefined])
    expect(m.deleteMany(Uint8Array.of(3, 3))).toBe(1)
    expect([...set().addMany(BigUint64Array.of(2n ** 64n - 1n, 0n))]).toEqual([0n, 2n ** 64n - 1n])
  })

  test('a bad key anywhere in setMany changes nothing', () => {
    const m = map(entriesOf([1]))
    expectError(() => m.setMany([...upTo(1000), 'a'], upTo(1001)), 'KEY')
    expect([...m]).toEqual(entriesOf([1]))
  })

  test('bad arguments change nothing', () => {
    const m = map(entriesOf([1]))
    expectError(() => m.setMany([1, 2], [1]), 'OPTION', /2 keys and 1 values/)
    for (const bad of [undefined, 'ab', new Set([1]), { length: 1, 0: 1 }, new DataView(new ArrayBuffer(1))]) {
      for (const name of ['getMany', 'setMany', 'deleteMany']) expectError(() => m[name](bad, [1]), 'OPTION', /keys/)
      expectError(() => m.setMany([1], bad), 'OPTION', /values/)
    }
    const tooLong = 2 ** 25 + 1
    for (const list of [new Array(tooLong), new Uint8Array(tooLong)]) expectError(() => m.getMany(list), 'LIMIT')
    expectError(() => m.setMany(new Array(tooLong), new Array(tooLong)), 'LIMIT')
    expectError(() => set().addMany(new BigInt64Array(tooLong)), 'LIMIT')
    expect([...m]).toEqual(entriesOf([1]))
  })

  test('a sortKey that throws changes nothing', () => {
    const boom = new Error('boom')
    const sortKey = (key) => {
      if (key === 900) throw boom
      return key
    }
    const s = set(upTo(5), { sortKey })
    for (const name of ['addMany', 'deleteMany', 'hasMany']) expect(thrownBy(() => s[name](upTo(1000)))).toBe(boom)
    expect([...s]).toEqual(upTo(5))
  })

  test('lists whose elements use other maps as they are read give the same result', () => {
    const other = set(upTo(300))
    const busy = (list) => new Proxy(list, { get: (target, name) => other.hasMany([1, 2, 3]) && target[name] })
    const keys = shuffled(upTo(600))
    expect(map().setMany(busy(keys), busy(keys)).getMany(busy(keys))).toEqual(keys)
  })

  test('a subclass of Array cannot run code while its batch is being stored', () => {
    const other = set([[7], [8], [9]])
    class Busy extends Array {
      static [Symbol.species] = (length) =>
        new Proxy(new Array(length), { get: (target, name) => other.hasMany([[9], [9], [9]]) && target[name] })
    }
    for (const keys of [Busy.of([1], [2], [3]), Busy.of('a', 'b', 'c')]) {
      const m = map().setMany(keys, Busy.of(1, 2, 3))
      expect([[...m.keys()], m.getMany([...keys])]).toEqual([[...keys], [1, 2, 3]])
    }
  })

  test("a list's length cannot run code between one key and the next", () => {
    const [s, other] = [set([[1], [9]]), set([[9]])]
    const length = { valueOf: () => Number(other.has([9])) }
    const keys = new Proxy([[1]], { get: (target, name) => (name === 'length' ? length : target[name]) })
    expect([s.deleteMany(keys), [...s]]).toEqual([1, [[9]]])
  })

  test('a batch keeps each key that sortKey returns in one array', () => {
    const reused = [0]
    const m = map(null, { sortKey: (key) => reused.fill(-key) }).setMany([1, 2, 3], ['a', 'b', 'c'])
    expect([[...m.keys()], m.getMany([3, 4, 1])]).toEqual([
      [3, 2, 1],
      ['c', undefined, 'a'],
    ])
  })

  test('sorted input leaves every run full', () => {
    const keys = upTo(100 * RUN[backend])
    for (const s of [set(keys), set(keys.toReversed()), set().addMany(keys)]) expect(s.stats().nodes).toBe(100)
  })
})
