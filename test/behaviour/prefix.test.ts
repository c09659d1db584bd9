import { AvlSet } from 'avlmap'
import { expect, test } from 'vitest'
import { expectError, onBothEngines, shuffled } from '../support/helpers.mjs'
import { compareKeys, startsWith } from '../support/oracle.mjs'

/** Every list of up to `length` of these elements. */
const listsOf = (elements, length) =>
  length === 0
    ? [[]]
    : [[], ...elements.flatMap((first) => listsOf(elements, length - 1).map((rest) => [first, ...rest]))]

const SPACES = {
  strings: listsOf(['\0', '\x7f', '\ufffe', '\uffff'], 3).map((units) => units.join('')),
  'strings of surrogates': listsOf(['\ud83d', '\ude00', '\xff', '\u0100'], 2).map((units) => units.join('')),
  'byte arrays': listsOf([0, 1, 254, 255], 3).map((bytes) => Uint8Array.from(bytes)),
  tuples: listsOf([null, Infinity, 'a', 'a\0', Uint8Array.of(255), [], ['a']], 2),
}

onBothEngines(({ map, set }) => {
  test.each(Object.entries(SPACES))('each of many %s is a prefix of just those that start with it', (_, space) => {
    for (const descending of [false, true]) {
      const keys = space.toSorted((a, b) => (descending ? compareKeys(b, a) : compareKeys(a, b)))
      const m = map(shuffled(keys.map((key, i) => [key, i])), { descending })
      const snapshot = m.snapshot()
      for (const prefix of space) {
        const wanted = keys.flatMap((key, i) => (startsWith(key, prefix) ? [i] : []))
        const found = [
          [...m.values({ prefix })],
          [...m.values({ prefix, reverse: true })].reverse(),
          m.count({ prefix }),
        ]
        expect(found).toEqual([wanted, wanted, wanted.length])
        expect([m.deleteRange({ prefix }), m.count({ prefix }), [...snapshot.values({ prefix })]]).toEqual([
          wanted.length,
          0,
          wanted,
        ])
        m.setMany(
          wanted.map((i) => keys[i]),
          wanted,
        )
      }
    }
  })

  test.each([
    [{ gt: 'b' }, 'ba bb bc'],
    [{ gte: 'a', lte: 'z' }, 'b ba bb bc'],
    [{ gt: 'ba', lt: 'bc' }, 'bb'],
    [{ lte: 'bb', reverse: true }, 'bb ba b'],
    [{ lte: 'c', reverse: true, offset: 1, limit: 2 }, 'bb ba'],
    [{ gte: 'c' }, ''],
    [{ lt: 'b' }, ''],
    [{ offset: 4 }, ''],
    [{ prefix: undefined, gte: 'bc' }, 'bc c'],
  ])("other bounds still apply: the prefix 'b' with %j", (more, keys) => {
    const s = set(['a', 'b', 'ba', 'bb', 'bc', 'c'])
    const range = { prefix: 'b', ...more }
    const found = [...s.keys(range)]
    expect([found.join(' '), s.count(range), s.deleteRange(range)]).toEqual([keys, found.length, found.length])
  })

  test("a tuple's leading elements must be equal, not merely start alike", () => {
    const s = set([['bo', 1], ['bob'], ['bob', 'x'], ['bob', ['y']], ['bobby', 1]])
    expect([...s.keys({ prefix: ['bob'] })]).toEqual([['bob'], ['bob', 'x'], ['bob', ['y']]])
    expect([s.count({ prefix: ['b'] }), s.count({ prefix: ['bob', []] }), s.count({ prefix: [] })]).toEqual([0, 0, 5])
  })

  test('with sortKey it is a prefix of the sort key, and is not passed to that function', () => {
    const seen = []
    const users = [
      { name: 'Bob', id: 1 },
      { name: 'bob', id: 2 },
      { name: 'Carol', id: 3 },
    ]
    const byName = set(users, { sortKey: (user) => seen.push(user) && `${user.name.toLowerCase()}${user.id}` })
    const byTuple = set(users, { sortKey: (user) => seen.push(user) && [user.name.toLowerCase(), user.id] })
    expect([[...byName.keys({ prefix: 'bo' })], byName.count({ prefix: 'Bo' })]).toEqual([users.slice(0, 2), 0])
    expect([...byTuple.keys({ prefix: ['bob'], gt: users[0] })]).toEqual([users[1]])
    expect(seen).toEqual([...users, ...users, users[0]])
    expectError(() => byName.count({ prefix: users[0] }), 'KEY')
  })

  test('a prefix of another kind than the keys is refused, and deletes nothing', () => {
    const samples = ['a', Uint8Array.of(97), ['a'], 1, 1n, new Date(1)]
    for (const [i, key] of samples.entries()) {
      const s = set([key])
      // Numbers, bigints and Dates have no prefixes at all.
      for (const prefix of [...samples.filter((other) => other !== key || i > 2), null, {}, [undefined]]) {
        for (const name of ['keys', 'count', 'deleteRange']) expectError(() => s[name]({ prefix }), 'KEY')
      }
      expect(s.size).toBe(1)
    }
  })

  test('an empty map takes any prefix, and a walk checks it at its first step', () => {
    const s = set()
    const [right, wrong] = [s.keys({ prefix: 'a' }), s.keys({ prefix: ['a'] })]
    expect(s.count({ prefix: Buffer.from('a') })).toBe(0)
    s.addMany(['ab', 'b'])
    expect([...right]).toEqual(['ab'])
    expectError(() => wrong.next(), 'KEY')
  })

  test('a walk keeps the prefix that it was given, and sees keys added within it', () => {
    const s = set(['a1', 'a3', 'b1'].map((text) => Buffer.from(text)))
    const prefix = Buffer.from('a')
    const iterator = s.keys({ prefix })
    expect(`${prefix}${iterator.next().value}`).toBe('aa1')
    prefix.write('b')
    s.addMany(['a2', 'a4', 'b'].map((text) => Buffer.from(text)))
    expect(Array.from(iterator, String)).toEqual(['a2', 'a3', 'a4'])
  })

  test('a prefix may be as large as a key', () => {
    const text = 'a'.repeat(2 ** 20)
    for (const key of [text, [text]]) expect(set([key, key.slice(1)]).count({ prefix: key })).toBe(1)
    expectError(() => set(['a']).count({ prefix: `${text}a` }), 'LIMIT')
  })
})

test('with compare there are no prefixes', () => {
  for (const keys of [[], ['a']]) {
    const s = new AvlSet(keys, { compare: compareKeys })
    for (const name of ['keys', 'count', 'deleteRange']) expectError(() => s[name]({ prefix: 'a' }), 'OPTION', /prefix/)
    expectError(() => s.snapshot().keys({ prefix: 'a' }), 'OPTION', /prefix/)
  }
})
