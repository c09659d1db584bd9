import assert from 'node:assert/strict'
import { runInNewContext } from 'node:vm'
import { AvlMap, AvlSet } from 'avlmap'
import { describe, expect, test, vi } from 'vitest'
import { spoil } from '../support/copies.ts'
import { expectError, onBothEngines, upTo } from '../support/helpers.mjs'

const copyKeys = { copyKeys: true }

const KEYS = {
  Date: (n) => new Date(n),
  Buffer: (n) => Buffer.of(n),
  Uint8Array: (n) => Uint8Array.of(n),
  tuple: (n) => [null, [new Date(n), Buffer.of(n)], Uint8Array.of(n), true, 'a', 1n],
}

onBothEngines(({ engine, map, set }) => {
  describe.each(Object.entries(KEYS))('a %s', (_, make) => {
    /** Changes the key as soon as `store` has had it. */
    function lend(n, store) {
      const key = make(n)
      const result = store(key)
      spoil(key)
      return result
    }

    test('may be reused after every way of storing it, and keeps its class', () => {
      const m = lend(0, (key) => map([[key, 0]], copyKeys))
      const cursor = m.cursor()
      const stores = [
        ...['set', 'insert', 'getOrInsert', 'getOrInsertComputed', 'update'].map(
          (name) => (key) => m[name](key, String),
        ),
        (key) => m.setMany([key], [0]),
        (key) => cursor.insert(key, 0),
        (key) => cursor.insert(make(99), 0) && cursor.setKey(key),
      ]
      for (const [i, store] of stores.entries()) lend(i + 1, store)
      const keys = upTo(stores.length + 1).map(make)
      expect([...m.keys()]).toStrictEqual(keys)
      expect([cursor.key, m.first()[0], map(m).size]).toStrictEqual([keys.at(-1), keys[0], keys.length])
    })

    test('is copied by clones, snapshots, groupBy and the results of the set methods', () => {
      const s = set([make(1)], copyKeys)
      const results = [s.clone(), s.snapshot().clone(), s.intersection(s), s.difference(set())]
      for (const result of results) expect([...lend(2, (key) => result.add(key))]).toStrictEqual([make(1), make(2)])
      for (const name of ['union', 'symmetricDifference']) {
        for (const wrap of [(keys) => new Set(keys), set]) {
          expect([...lend(2, (key) => s[name](wrap([key])))]).toStrictEqual([make(1), make(2)])
        }
      }
      const groups = lend(3, (key) => AvlMap.groupBy([0], () => key, { ...engine, ...copyKeys }))
      expect([...groups.keys()]).toStrictEqual([make(3)])
    })

    test('is a fresh copy at every way out, so changing that changes nothing', () => {
      const [m, s] = [
        map(
          upTo(8).map((n) => [make(n), n]),
          copyKeys,
        ),
        set(upTo(8).map(make), copyKeys),
      ]
      const views = [m, s].flatMap((collection) => [collection, collection.snapshot(), collection.clone()])
      for (const view of views) {
        const keyOf = (entry) => ('get' in view ? entry[0] : entry)
        const cursor = view.cursor()
        cursor.first()
        const entries = [view.first(), view.last(), view.at(2), view.floor(make(3)), view.higher(make(3))]
        ;[...entries, ...view, ...view.toJSON(), ...view['[[Entries]]']].map(keyOf).forEach(spoil)
        ;[
          cursor.key,
          view.firstKey?.(),
          view.lastKey?.(),
          ...view.keys(),
          ...[...view.entries()].flat(),
          ...view.values(),
        ].forEach(spoil)
        view.forEach((value, key) => void [value, key].forEach(spoil))
      }
      const spoiler = { size: 99, has: (key) => void spoil(key), keys: () => [].values() }
      for (const name of ['intersection', 'difference', 'isSubsetOf', 'isDisjointFrom']) s[name](spoiler)
      for (const name of ['union', 'symmetricDifference']) [...set([make(20)])[name](s)].forEach(spoil)
      for (const view of views) expect([...view.keys()]).toStrictEqual(upTo(8).map(make))
      ;[m.popFirst()[0], m.popLast()[0], s.popFirst(), s.popLast()].forEach(spoil)
      for (const view of views.filter((view) => view !== m && view !== s)) {
        expect([...view.keys()]).toStrictEqual(upTo(8).map(make))
      }
    })

    test("is the same after update's callback has changed it", () => {
      for (const name of ['update', 'getOrInsertComputed']) {
        const [m, key] = [map(null, copyKeys), make(1)]
        m[name](key, () => spoil(key))
        expect([...m.keys()]).toStrictEqual([make(1)])
      }
    })
  })

  test('one Date stored three times is three keys with it, and one object three times without', () => {
    for (const [options, times] of [
      [copyKeys, [1, 2, 3]],
      [{ copyKeys: false }, [3, 3, 3]],
    ]) {
      const [s, date] = [set(null, options), new Date()]
      for (const time of [1, 2, 3]) s.add(date.setTime(time) && date)
      expect(Array.from(s, Number)).toEqual(times)
    }
  })

  test("a view's copy is only its own bytes, in other memory", () => {
    const whole = Buffer.alloc(100_000, 1)
    const stored = set([whole.subarray(5, 8)], copyKeys).first()
    expect([stored, stored.buffer.byteLength < whole.length]).toEqual([Buffer.of(1, 1, 1), true])
  })

  test('keys of another realm are copied, and primitives are as they were', () => {
    const key = runInNewContext('[new Date(5), Uint8Array.of(5), [5]]')
    const s = set([key], copyKeys)
    key[0].setTime(6)
    key[1][0] = key[2][0] = 6
    expect(JSON.stringify(s.first())).toBe(JSON.stringify([new Date(5), Uint8Array.of(5), [5]]))
    for (const primitive of [1, 'a', 1n]) expect(set([primitive], copyKeys).first()).toBe(primitive)
  })

  test('bad keys are refused as without it', () => {
    const cyclic = [1]
    cyclic.push(cyclic)
    const vast = upTo(20).reduce((inner) => new Array(1000).fill(inner), [])
    for (const bad of [cyclic, vast]) expectError(() => set([bad], copyKeys), 'LIMIT')
    for (const bad of [{}, [{}], new Date(Number.NaN), new Int8Array(1)]) expectError(() => set([bad], copyKeys), 'KEY')
  })
})

test('copyKeys is a boolean, and does not go with sortKey or compare', () => {
  for (const value of [1, 'true', null]) expectError(() => new AvlSet(null, { copyKeys: value }), 'OPTION', /copyKeys/)
  for (const name of ['sortKey', 'compare']) {
    expectError(() => new AvlMap(null, { [name]: Number, ...copyKeys }), 'OPTION', /copyKeys/)
    expect(new AvlSet([1], { [name]: Number, copyKeys: false }).size).toBe(1)
  }
})

onBothEngines(({ set }) => {
  test('a pop that has no memory for its copy leaves the other entries in use', () => {
    const keys = upTo(3).map((n) => Buffer.of(n))
    const s = set(keys, copyKeys)
    const alloc = vi.spyOn(Buffer, 'alloc').mockImplementation(() => assert.fail('no memory'))
    try {
      expect(() => s.popFirst()).toThrow('no memory')
    } finally {
      alloc.mockRestore()
    }
    s.validate()
    expect([...s].slice(-2)).toEqual(keys.slice(1))
  })
})

onBothEngines(({ map }) => {
  test.each([
    ['a Buffer for bytes', (n) => Uint8Array.of(n), (n) => Buffer.of(n)],
    ['bytes for a Buffer', (n) => Buffer.of(n), (n) => Uint8Array.of(n)],
    ['-0 for 0', (n) => [n, 0], (n) => [n, -0]],
  ])('a cursor shows the equal key that setKey has just stored: %s', (_, old, equal) => {
    const m = map(
      upTo(100).map((n) => [old(n), n]),
      copyKeys,
    )
    // Reading a key may make those of the next entries too.
    for (let n = 0; n < 99; n++) {
      const cursor = m.cursor()
      cursor.seek(old(n))
      expect([cursor.key, cursor.next(), cursor.setKey(equal(n + 1))]).toStrictEqual([m.at(n)[0], true, true])
      expect([cursor.key, cursor.value, m.at(n + 1)[0]]).toStrictEqual([equal(n + 1), n + 1, equal(n + 1)])
      expect([cursor.prev(), cursor.value]).toEqual([true, n])
    }
  })
})
