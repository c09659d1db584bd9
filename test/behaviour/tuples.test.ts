// What only a tuple may hold: null, booleans, and in a query MAX.
import { MAX } from 'avlmap'
import * as pure from 'avlmap/pure'
import { expect, test } from 'vitest'
import { expectError, onBothEngines, shuffled } from '../support/helpers.mjs'

const ELEMENTS = [
  ...[
    null,
    false,
    true,
    -Infinity,
    0,
    1,
    Infinity,
    '',
    '\uffff',
    -(2n ** 99n),
    2n ** 99n,
    new Date(-8.64e15),
    new Date(8.64e15),
  ],
  ...[Uint8Array.of(), Uint8Array.of(255, 255), [], [null], [false], [true], [0], [[[]]]],
]

test('MAX is one registered symbol in both entries', () => {
  expect([typeof Symbol.keyFor(MAX), pure.MAX]).toEqual(['string', MAX])
})

onBothEngines(({ map, set }) => {
  test('null, false and true come in that order, before every other kind', () => {
    const keys = ELEMENTS.flatMap((first) => [[first], ...ELEMENTS.map((second) => [first, second])])
    const s = set(shuffled(keys))
    expect([...s]).toEqual(keys)
    expect(keys.map((key) => s.rank(structuredClone(key)))).toEqual(keys.map((_, i) => i))
  })

  test('alone they are no key, and nor is MAX', () => {
    for (const s of [set(), set([[null]]), set(null, { sortKey: (key) => key })]) {
      for (const bad of [null, false, true, MAX]) {
        for (const name of ['add', 'floor']) expectError(() => s[name](bad), 'KEY')
        expect(s.has(bad)).toBe(false)
      }
    }
  })

  test('each counts 1 towards the size of a key', () => {
    const text = 'a'.repeat(2 ** 20 - 3)
    const s = set([[text, null, false, true]])
    expectError(() => s.add([text, null, false, true, null]), 'LIMIT')
    expect(s.size).toBe(1)
  })

  const bob = [['bob'], ...ELEMENTS.map((element) => ['bob', element, 1])]
  const index = (options) => set(shuffled([['al', 1], ...bob, ['bob\0'], ['carol', 1]]), options)

  test('MAX is greater than every other element in a bound', () => {
    const s = index()
    for (const name of ['gt', 'gte']) expect([...s.keys({ [name]: ['bob', MAX] })]).toEqual([['bob\0'], ['carol', 1]])
    for (const name of ['lt', 'lte']) expect([...s.keys({ gte: ['bob'], [name]: ['bob', MAX] })]).toEqual(bob)
    expect([
      s.count({ lt: [MAX] }),
      s.count({ gt: [MAX, 1] }),
      s.count({ gt: ['bob', MAX], lt: ['bob', MAX] }),
    ]).toEqual([s.size, 0, 0])
    expect(s.deleteRange({ gt: ['bob'], lt: ['bob', MAX] })).toBe(ELEMENTS.length)
  })

  test('and in an ordered query, of a map, a snapshot or a cursor', () => {
    const s = index()
    const snapshot = s.snapshot()
    s.delete(bob.at(-1))
    s.add(bob.at(-1))
    const answers = { floor: bob.at(-1), lower: bob.at(-1), ceiling: ['bob\0'], higher: ['bob\0'] }
    for (const view of [s, snapshot]) {
      const cursor = view.cursor()
      for (const [name, key] of Object.entries(answers)) {
        expect([view[name](['bob', MAX]), cursor[name](['bob', MAX]), cursor.key]).toEqual([key, true, key])
      }
      expect([view.rank(['bob', MAX]), cursor.seek([MAX])]).toEqual([bob.length + 1, false])
    }
  })

  test('and in a nested tuple, and in what sortKey returns', () => {
    expect(index().floor(['bob', [true, MAX]])).toEqual(['bob', [true], 1])
    const s = set(
      [
        { name: 'bob', id: 'x' },
        { name: 'carol', id: 1 },
      ],
      { sortKey: ({ name, id }) => [name, id] },
    )
    expect(s.higher({ name: 'bob', id: MAX }).name).toBe('carol')
    expectError(() => s.add({ name: 'bob', id: MAX }), 'KEY')
  })

  test('in a descending map it comes first', () => {
    const s = index({ descending: true })
    expect([[...s.keys({ gt: ['bob', MAX], lte: ['bob'] })], s.rank([MAX])]).toEqual([bob.toReversed(), 0])
  })

  test('storing MAX is an error, and looking it up misses', () => {
    for (const key of [[MAX], ['bob', MAX], ['bob', [1, [MAX]]]]) {
      const m = map([[['bob'], 'kept']])
      const cursor = m.cursor()
      cursor.first()
      for (const name of ['set', 'insert', 'getOrInsert', 'getOrInsertComputed', 'update']) {
        expectError(() => m[name](key, expect.unreachable), 'KEY', /MAX/)
      }
      for (const name of ['setKey', 'insert']) expectError(() => cursor[name](key), 'KEY')
      expectError(() => m.setMany([['al'], key], [1, 2]), 'KEY')
      expectError(() => set([key]), 'KEY')
      expectError(() => set([key], { copyKeys: true }), 'KEY')
      expectError(() => set().union(new Set([key])), 'KEY')
      expect([m.get(key), m.has(key), m.delete(key), cursor.find(key)]).toEqual([undefined, false, false, false])
      expect([m.getMany([key, ['bob']]), m.deleteMany([key]), [...m]]).toEqual([
        [undefined, 'kept'],
        0,
        [[['bob'], 'kept']],
      ])
    }
  })

  test('another symbol is no element', () => {
    expectError(() => index().floor(['bob', Symbol(MAX.description)]), 'KEY')
  })
})
