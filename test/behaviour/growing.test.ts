// An 'auto' map starts in the TypeScript engine and moves to C. Only `nativeBytes` may show it.
import assert from 'node:assert/strict'
import { AvlMap, AvlSet } from 'avlmap'
import { describe, expect, test } from 'vitest'
import { entriesOf, expectError, LARGE, shuffled, upTo } from '../support/helpers.mjs'
import { NATIVE_KINDS, reversed, sortedKeys } from '../support/kinds.mjs'

const SIZE = 150
const auto = { backend: 'auto', [LARGE]: SIZE }
const inC = (collection) => collection.stats().nativeBytes > 0
const each = (store) => (m, entries) => entries.map(([key, value]) => store(m, key, value))

const WAYS = {
  set: each((m, key, value) => m.set(key, value)),
  insert: each((m, key, value) => assert.ok(m.insert(key, value))),
  getOrInsert: each((m, key, value) => assert.equal(m.getOrInsert(key, value), value)),
  getOrInsertComputed: each((m, key, value) => m.getOrInsertComputed(key, () => value)),
  update: each((m, key, value) => m.update(key, () => value)),
  cursor(m, entries) {
    const cursor = m.cursor()
    for (const [key, value] of entries) assert.ok(cursor.insert(key, value) && cursor.key === key)
  },
  setMany: (m, entries) =>
    m.setMany(
      entries.map(([key]) => key),
      entries.map(([, value]) => value),
    ),
  "update's callback": (m, [[key, value], ...rest]) => m.update(key, () => WAYS.set(m, rest) && value),
  "getOrInsertComputed's callback": (m, [[key, value], ...rest]) =>
    m.getOrInsertComputed(key, () => WAYS.set(m, rest) && value),
}

function expectSame(actual, entries, message) {
  const same = ([key, value], i) => key === entries[i]?.[0] && value === entries[i][1]
  assert.ok(actual.length === entries.length && actual.every(same), message)
}

const kinds = NATIVE_KINDS.flatMap(([name, kind]) => [
  [name, kind],
  [`descending ${name}`, reversed(kind)],
])

describe.each(kinds)('%s keys', (_, kind) => {
  const options = { ...kind.options, ...auto }
  const all = sortedKeys(kind, SIZE + 10).map((key, i) => [key, i])
  const isLate = ([, i]) => i % 15 === 0 || i === SIZE + 9
  const [early, late] = [all.filter((entry) => !isLate(entry)), all.filter(isLate)]

  test('every way of growing moves the map, and open iterators, cursors and snapshots carry on', () => {
    for (const [way, grow] of Object.entries(WAYS)) {
      const m = new AvlMap(shuffled(early), options)
      const snapshot = m.snapshot()
      const [forward, backward, past] = [m.entries(), m.entries({ reverse: true }), snapshot.entries()]
      const unstarted = m.entries({ gt: all[20][0], lte: all[90][0] })
      for (const iterator of [forward, backward, past]) iterator.next()
      const [cursor, stranded, pastCursor] = [m.cursor(), m.cursor(), snapshot.cursor()]
      for (const open of [cursor, pastCursor]) open.find(all[29][0])
      stranded.insert(all[45][0], 'gone')
      stranded.delete()
      expect([m.backend, inC(m)], way).toEqual(['native', false])

      grow(m, shuffled(late))

      expect([m.backend, inC(m)], way).toEqual(['native', true])
      m.validate()
      expectSame([...m], all, way)
      expectSame([...forward], all.slice(2), way)
      expectSame([...backward], all.slice(0, -2).reverse(), way)
      expectSame([...unstarted], all.slice(21, 91), way)
      expectSame([...past], early.slice(1), way)
      expectSame([...snapshot], early, way)
      expect([cursor.index, cursor.next(), cursor.value, stranded.value], way).toEqual([29, true, 30, 45])
      expect([pastCursor.next(), pastCursor.value], way).toEqual([true, 31])
    }
  })

  test('a set moves by add, addMany, its constructor and the set methods', () => {
    const [keys, first, rest] = [all, early, late].map((entries) => entries.map(([key]) => key))
    const small = () => new AvlSet(first, options)
    const others = [new AvlSet(rest, options), new Set(rest)]
    for (const s of [
      rest.reduce((s, key) => s.add(key), small()),
      small().addMany(rest),
      small().clone().addMany(rest),
      small().snapshot().clone().addMany(rest),
      small().difference(new Set()).addMany(rest),
      new AvlSet(shuffled(keys), options),
      ...others.flatMap((other) => [small().union(other), small().symmetricDifference(other)]),
    ]) {
      s.validate()
      expect([s.backend, inC(s), s.size]).toEqual(['native', true, keys.length])
      assert.ok(keys.every((key, i) => s.at(i) === key && s.rank(key) === i))
    }
  })
})

test.each([
  ['numbers', (i) => i],
  ['strings', (i) => `key ${i}`],
  ['tuples', (i) => [i % 7, i]],
])('by default, %s stay out of C at 500 entries, and are in it past 32,768', (_, keyAt) => {
  const s = new AvlSet(upTo(500).map(keyAt), { backend: 'auto' })
  expect([s.backend, inC(s)]).toEqual(['native', false])
  for (let i = 500; i <= 32_768; i++) s.add(keyAt(i))
  s.validate()
  expect([s.backend, inC(s), s.size]).toEqual(['native', true, 32_769])
})

test.each([
  ['ascending', (i) => i],
  ['descending', (i) => -i],
  ['scattered', (i) => (i * 7919) % 20_011],
])('%s keys all move with the insertion that passes the threshold', (_, keyAt) => {
  const keys = upTo(16_385).map(keyAt)
  const s = new AvlSet(keys.slice(0, -1), { backend: 'auto' })
  expect([inC(s), s.add(keys.at(-1)).stats().nativeBytes > 8 * s.size]).toEqual([false, true])
  s.validate()
  expect([...s]).toEqual(keys.map((key) => key || 0).sort((a, b) => a - b))
})

test("'native' is in C from the first key, and 'ts' and compare never are", () => {
  expect(inC(new AvlSet([1], { backend: 'native' }))).toBe(true)
  for (const options of [{ backend: 'ts' }, { compare: (a, b) => a - b }]) {
    const s = new AvlSet(upTo(2 * SIZE), { ...auto, ...options })
    expect([s.backend, inC(s)]).toEqual(['ts', false])
  }
})

test('overwriting and churning a small map do not move it', () => {
  const m = new AvlMap(entriesOf(upTo(SIZE - 2)), auto)
  for (const i of upTo(3 * SIZE))
    m.set(SIZE + i, 'new')
      .set(SIZE + i, 'newer')
      .popFirst()
  expect([m.size, inC(m)]).toEqual([SIZE - 2, false])
})

test('a map does not move back as it shrinks, but clear starts afresh and keeps the kind', () => {
  const s = new AvlSet(upTo(2 * SIZE), auto)
  const [iterator, snapshot] = [s.keys(), s.snapshot()]
  iterator.next()
  s.deleteRange({ offset: 3 })
  expect(inC(s)).toBe(true)
  s.clear()
  expectError(() => s.add('a'), 'KEY')
  expect([inC(s.add(7)), iterator.next().value]).toEqual([false, 7])
  expect([inC(s.addMany(upTo(2 * SIZE))), iterator.next().value, [...snapshot]]).toEqual([true, 8, upTo(2 * SIZE)])
})

test('forEach goes on when its callback moves the map', () => {
  const s = new AvlSet([0], auto)
  const seen = []
  s.forEach((key) => {
    seen.push(key)
    if (key < 2 * SIZE - 1) s.add(key + 1)
  })
  expect([seen, inC(s)]).toEqual([upTo(2 * SIZE), true])
})

test('groupBy moves its map', () => {
  const groups = AvlMap.groupBy(upTo(4 * SIZE), (n) => n % (2 * SIZE), auto)
  expect([inC(groups), [...groups]]).toEqual([true, upTo(2 * SIZE).map((n) => [n, [n, n + 2 * SIZE]])])
})

test.each([
  ['Date', (n) => new Date(n), (key) => key.setTime(-1)],
  ['bytes', (n) => Uint8Array.of(n >> 8, n), (key) => key.fill(0)],
  ['tuple', (n) => [[n], new Date(n)], (key) => key[0].pop()],
  ['object', (n) => ({ n }), (key) => Object.assign(key, { n: -1 }), { sortKey: (key) => [key.n] }],
])('the move keeps the order that a %s was stored with', (_, make, spoil, options) => {
  const m = new AvlMap(null, { ...options, ...auto })
  for (const n of shuffled(upTo(2 * SIZE))) {
    const key = make(n)
    m.set(key, n)
    spoil(key)
  }
  m.validate()
  expect([inC(m), [...m.values()], m.getMany(upTo(2 * SIZE).map(make))]).toEqual([true, upTo(2 * SIZE), upTo(2 * SIZE)])
})

test('the move does not call sortKey again', () => {
  const seen = []
  const s = new AvlSet(null, { ...auto, sortKey: (key) => seen.push(key) && -key })
  for (const key of upTo(2 * SIZE)) s.add(key)
  expect([inC(s), seen]).toEqual([true, upTo(2 * SIZE)])
})

test('a batch with a bad key, large enough to move the map, changes nothing', () => {
  const s = new AvlSet([1, 2], auto)
  expectError(() => s.addMany([...upTo(2 * SIZE), 'a']), 'KEY')
  expect([...s]).toEqual([1, 2])
})
