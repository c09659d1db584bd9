// A large batch or constructor input is sorted and loaded at once. It must give the result of the loop.
import assert from 'node:assert/strict'
import { AvlMap, AvlSet } from 'avlmap'
import { expect, test } from 'vitest'
import {
  ENGINES,
  entriesOf,
  expectError,
  LARGE,
  onEngines,
  randomSource,
  shuffled,
  thrownBy,
  upTo,
} from '../support/helpers.mjs'
import { NATIVE_KINDS, reversed } from '../support/kinds.mjs'
import { Oracle } from '../support/oracle.mjs'

const N = 600

onEngines({ ...ENGINES, 'large native': { backend: 'native', [LARGE]: 50 } }, ({ engine, map, set }) => {
  test.each(NATIVE_KINDS)('of equal %s keys, the first key object and the last value win', (_, ascending) => {
    const random = randomSource()
    for (const kind of [ascending, reversed(ascending)]) {
      const keys = upTo(N).map(() => kind.key(random(N / 2)))
      for (const input of [keys, keys.toSorted(kind.compare), keys.toSorted(kind.compare).reverse()]) {
        const oracle = new Oracle(kind.compare)
        for (const [i, key] of input.entries()) oracle.set(key, i)
        const entries = input.map((key, i) => [key, i])
        const loaded = [
          map(entries, kind.options),
          map(null, kind.options).setMany(input, upTo(N)),
          map(entries.slice(0, 3), kind.options).setMany(input.slice(3), upTo(N).slice(3)),
          set(input, kind.options),
          set(input.slice(0, 3), kind.options).addMany(input.slice(3)),
        ]
        for (const collection of loaded) {
          collection.validate()
          assert.equal(collection.size, oracle.entries.length)
          let i = 0
          collection.forEach((value, key) => {
            const [firstKey, lastValue] = oracle.entries[i++]
            assert.equal(key, firstKey)
            assert.equal(value, collection instanceof AvlMap ? lastValue : firstKey)
          })
        }
      }
    }
  })

  test('every bit of a number counts in the sort, and -0 is 0', () => {
    const bits = upTo(64).flatMap((bit) => [0n, 0x3ffn << 52n].map((base) => base ^ (1n << BigInt(bit))))
    const sizes = [...new Float64Array(BigUint64Array.from(bits).buffer), 0, Infinity]
    const keys = shuffled(sizes.flatMap((size) => [size, -size]))
    const sorted = [...new Set(keys)].sort((a, b) => a - b)
    for (const s of [set(keys), set().addMany(keys), set().addMany(Float64Array.from(keys))])
      expect([...s]).toEqual(sorted)
  })

  test("the caller's lists are neither reordered nor kept", () => {
    const order = shuffled(upTo(N))
    const [keys, values] = [Float64Array.from(order), [...order]]
    const m = map().setMany(keys, values)
    expect([[...keys], values]).toEqual([order, order])
    for (const list of [keys, values]) list.fill(-1)
    expect([...m]).toEqual(upTo(N).map((i) => [i, i]))
  })

  test("the constructor calls a subclass's own set or add for each entry, in order, on the map so far", () => {
    const order = shuffled(upTo(N))
    const calls = []
    class Logging extends AvlMap {
      set(key, value) {
        calls.push([key, this.size])
        return super.set(key, -value)
      }
    }
    class Doubling extends AvlSet {
      add(key) {
        return super.add(2 * key)
      }
    }
    const m = new Logging(
      order.map((key) => [key, key + 1]),
      engine,
    )
    expect([calls, m.get(9)]).toEqual([order.map((key, i) => [key, i]), -10])
    expect([...new Doubling(order, engine)]).toEqual(upTo(N).map((key) => 2 * key))
  })

  test.each([
    ['Date', () => new Date(), (key, n) => key.setTime(n)],
    ['Buffer', () => Buffer.alloc(2), (key, n) => key.writeUInt16BE(n)],
    ['tuple', () => ['a', [0]], (key, n) => key[1].fill(n)],
    ['object', () => ({}), (key, n) => Object.assign(key, { n }), { sortKey: (key) => key.n }],
  ])('a generator may reuse one %s, and one pair', (_, make, write, options) => {
    function* entries() {
      const pair = [make(), 0]
      for (const n of shuffled(upTo(N))) {
        write(pair[0], n)
        pair[1] = n
        yield pair
      }
    }
    const fresh = upTo(N).map(make)
    for (const [n, key] of fresh.entries()) write(key, n)
    const m = map(entries(), options)
    m.validate()
    expect([[...m.values()], m.getMany(fresh)]).toEqual([upTo(N), upTo(N)])
    if (!options) expect([...map(entries(), { copyKeys: true }).keys()]).toEqual(fresh)
  })

  test.each([
    ['no pair', 5, 'OPTION'],
    ['no key', [Number.NaN, 0], 'KEY'],
    ['another kind of key', ['a', 0], 'KEY'],
  ])('at an entry with %s, the constructor reads no further and closes the iterator', (_, bad, code) => {
    const events = []
    function* entries() {
      try {
        yield* entriesOf(shuffled(upTo(N)))
        yield bad
        events.push('read on')
      } finally {
        events.push('closed')
      }
    }
    expectError(() => map(entries()), code)
    expect(events).toEqual(['closed'])
  })

  test("an iterator's own error reaches the caller", () => {
    const boom = new Error('boom')
    function* keys() {
      yield* upTo(N)
      throw boom
    }
    expect(thrownBy(() => set(keys()))).toBe(boom)
  })

  test('a generator and a sortKey may load other maps meanwhile', () => {
    const busy = (key) => (key % 100 === 0 ? set(shuffled(upTo(N)).map((i) => [i])).size - N + key : key)
    function* keys() {
      for (const key of shuffled(upTo(N))) yield busy(key)
    }
    const options = { sortKey: (key) => [busy(key)] }
    for (const s of [set(keys(), options), set(null, options).addMany([...keys()])]) expect([...s]).toEqual(upTo(N))
  })

  test('sortKey is called once for each key, in the order given', () => {
    const order = shuffled(upTo(N))
    const seen = []
    const sortKey = (key) => seen.push(key) && `${key}`
    set(order, { sortKey })
    set(null, { sortKey }).addMany(order)
    expect(seen).toEqual([...order, ...order])
  })

  test('a load into a small map is seen by its open walks, and not by its snapshots', () => {
    const m = map(entriesOf([10, 20]))
    const [iterator, cursor, snapshot] = [m.keys(), m.cursor(), m.snapshot()]
    iterator.next()
    cursor.last()
    const order = shuffled(upTo(N))
    m.setMany(order, order)
    expect([[...iterator], cursor.value, cursor.index]).toEqual([upTo(N).slice(11), 20, 20])
    expect([...snapshot]).toEqual(entriesOf([10, 20]))
  })

  test('a load that fails leaves an empty map with no kind', () => {
    const s = set()
    expectError(() => s.addMany([...upTo(N), null]), 'KEY')
    expect([...s.add('a')]).toEqual(['a'])
  })
})

test.each([
  ['numbers', (n) => (n - 20_000) / 3],
  ['strings', (n) => `key ${100_000 + n}`],
])('at the default size, a load of 50,000 %s gives the result of the loop', (_, keyAt) => {
  const random = randomSource()
  const order = upTo(50_000).map(() => random(60_000))
  const entries = order.map((n, i) => [keyAt(n), i])
  const expected = [...new Map(order.map((n, i) => [n, i]))].sort(([a], [b]) => a - b)
  const options = { backend: 'auto' }
  for (const m of [new AvlMap(entries, options), new AvlMap(null, options).setMany(order.map(keyAt), upTo(50_000))]) {
    m.validate()
    expect([m.size, m.stats().nativeBytes > 0]).toEqual([expected.length, true])
    assert.ok([...m].every(([key, value], i) => key === keyAt(expected[i][0]) && value === expected[i][1]))
  }
})
