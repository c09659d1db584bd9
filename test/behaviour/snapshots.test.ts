import { inspect } from 'node:util'
import { AvlMap, AvlSet } from 'avlmap'
import { describe, expect, test } from 'vitest'
import { entriesOf, expectError, onBothEngines, upTo } from '../support/helpers.mjs'

const READS = 'has first last floor ceiling lower higher at rank count keys values entries forEach toJSON cursor clone'
const WRITES =
  'set add insert delete clear update getOrInsert getOrInsertComputed popFirst popLast deleteRange setMany addMany deleteMany'
const MOVES = 'first last next prev find seek floor ceiling lower higher at clone'
const words = (text) => text.split(' ')

function on(m, key) {
  const cursor = m.cursor()
  cursor.find(key)
  return cursor
}

const CHANGES = {
  'an insertion': (m) => m.set(2.5, 'new').insert(-1, 'new'),
  'an overwritten value': (m) => m.set(2, 'new').set(2, undefined),
  'a deletion': (m) => m.delete(2),
  'a deletion and a new insertion': (m) => m.delete(2) && m.set(2, 'new'),
  'an insertion and its deletion': (m) => m.set(2.5, 'new').delete(2.5),
  update: (m) => [2, 2.5].map((key) => m.update(key, () => 'new')),
  getOrInsert: (m) => [m.getOrInsert(2.5, 'new'), m.getOrInsertComputed(3.5, () => 'new')],
  pops: (m) => [m.popFirst(), m.popLast()],
  setMany: (m) => m.setMany(Float64Array.of(2, 2.5, 2, 2.5), upTo(4)),
  deleteMany: (m) => m.deleteMany([2, 2, 99, 'a']),
  deleteRange: (m) => m.deleteRange({ gt: 0, reverse: true, offset: 1, limit: 5 }),
  clear: (m) => m.clear(),
  'clear, twice, and new entries': (m) => [1, 2].map((n) => [m.clear(), m.set(n, 'new').set(n + 0.5, 'new')]),
  "a cursor's insert": (m) => m.cursor().insert(2.5, 'new'),
  "a cursor's delete": (m) => on(m, 2).delete(),
  setValue: (m) => on(m, 2).setValue('new'),
  setKey: (m) => [on(m, 2).setKey(2.5), on(m, 3).setKey(99)],
}

onBothEngines(({ backend, engine, map, set }) => {
  const entries = entriesOf(upTo(10))

  test.each(Object.keys(CHANGES))('%s does not show through', (name) => {
    const [m, twin] = [map(entries), map(entries)]
    const before = m.snapshot()
    for (const subject of [m, twin]) CHANGES[name](subject)
    const after = m.snapshot()
    expect([...m]).toEqual([...twin])
    m.set(2, 'later').set(2.5, 'later')
    expect([before.size, [...before], [...before.entries({ reverse: true })].reverse()]).toEqual([10, entries, entries])
    expect([before.getMany([2, 2.5]), before.at(3), before.rank(9), before.count({ gt: 1 })]).toEqual([
      ['v2', undefined],
      [3, 'v3'],
      9,
      8,
    ])
    expect([after.size, [...after]]).toEqual([twin.size, [...twin]])
  })

  test.each([1, 8, 9, 20])('a range is right after %i changes of any sort, before any lookup', (count) => {
    const before = entriesOf(upTo(40))
    const ranges = [{}, { gt: 3, lt: 30 }, { gte: 3, lte: 6 }, { gt: 4.5, limit: 3 }, { lte: 4.5 }, { gte: 39 }]
    for (const shift of upTo(3)) {
      const m = map(before)
      const [snapshot, expected] = [m.snapshot(), m.clone()]
      for (const i of upTo(count)) {
        const key = (3 + 17 * i) % 40
        ;[() => m.set(key, 'new'), () => m.delete(key), () => m.set(key + 0.5, 'new')][(i + shift) % 3]()
      }
      for (const range of ranges.flatMap((range) => [range, { ...range, reverse: true }])) {
        expect([...snapshot.entries(range)], inspect(range)).toEqual([...expected.entries(range)])
      }
    }
  })

  test('a walk passes long stretches of keys that are new or gone', () => {
    const s = set([...upTo(700), 2000, 3000])
    const snapshot = s.snapshot()
    s.deleteRange({ gt: 5, lt: 690 })
    s.addMany(upTo(4000).slice(700))
    expect([...snapshot]).toEqual([...upTo(700), 2000, 3000])
    expect([...snapshot.keys({ reverse: true, gte: 3 })]).toEqual([3000, 2000, ...upTo(700).slice(3).reverse()])
    expect([snapshot.higher(699), snapshot.last(), [...snapshot.keys({ gt: 699, lt: 2000 })]]).toEqual([2000, 3000, []])
  })

  test('many iterators and cursors take turns on one snapshot while the map changes', () => {
    const m = map(entriesOf(upTo(60)))
    const snapshot = m.snapshot()
    const iterators = upTo(20).map((i) => snapshot.values({ gte: i, lt: i + 30 }))
    const cursors = upTo(20).map(() => snapshot.cursor())
    for (const turn of upTo(30)) {
      m.set(turn + 0.5, 'new')
        .set(turn + 25, 'new')
        .delete(58 - turn)
      expect(iterators.map((iterator) => iterator.next().value)).toEqual(upTo(20).map((i) => `v${i + turn}`))
      for (const cursor of cursors) cursor.prev()
      expect(cursors.map((cursor) => cursor.value)).toEqual(Array(20).fill(`v${59 - turn}`))
    }
    expect(iterators.filter((iterator) => !iterator.next().done)).toEqual([])
  })

  test('it has the reading members of its map or set, and no others', () => {
    const [ofMap, ofSet] = [map().snapshot(), set().snapshot()]
    const present = (subject, names) => words(names).filter((name) => name in subject)
    for (const snapshot of [ofMap, ofSet]) {
      expect([present(snapshot, READS), present(snapshot, WRITES)]).toEqual([words(READS), []])
      expect(present(snapshot.cursor().clone(), `${MOVES} insert delete setKey setValue`)).toEqual(words(MOVES))
      expect(Object.keys(snapshot)).toEqual(['[[Entries]]'])
    }
    expect([ofMap, ofSet].map((snapshot) => present(snapshot, 'get getMany hasMany'))).toEqual([
      ['get', 'getMany', 'hasMany'],
      ['hasMany'],
    ])
    expect(['value' in ofMap.cursor(), 'value' in ofSet.cursor()]).toEqual([true, false])
  })

  test('values are held by reference, and undefined is a value', () => {
    const value = {}
    const m = map([
      [1, value],
      [2, undefined],
    ])
    const snapshot = m.snapshot()
    m.clear()
    m.set(3, undefined)
    expect([snapshot.get(1) === value, snapshot.has(2), snapshot.has(3)]).toEqual([true, true, false])
  })

  test('it keeps the key object that was stored then, under the order that it had', () => {
    const key = new Date(5)
    const s = set([key, new Date(6)])
    const snapshot = s.snapshot()
    key.setTime(7)
    s.delete(new Date(5))
    s.add(new Date(5))
    expect([snapshot.first() === key, snapshot.rank(new Date(6)), snapshot.has(key)]).toEqual([true, 1, false])
  })

  test('a snapshot of an empty map stays empty, whatever kind of key follows', () => {
    const s = set()
    const snapshot = s.snapshot()
    s.addMany([...'abcdefgh'])
    expect([snapshot.size, [...snapshot], snapshot.has('a'), snapshot.has(1), snapshot.count()]).toEqual([
      0,
      [],
      false,
      false,
      0,
    ])
    expect([snapshot.first(), snapshot.floor('z'), snapshot.at(-1), snapshot.cursor().next()]).toEqual([
      undefined,
      undefined,
      undefined,
      false,
    ])
  })

  test('it treats bad arguments as its map does', () => {
    const m = map(entries)
    const snapshot = m.snapshot()
    m.delete(1)
    expect([snapshot.get('a'), snapshot.has(null), snapshot.getMany([{}, 1])]).toEqual([
      undefined,
      false,
      [undefined, 'v1'],
    ])
    for (const name of ['floor', 'higher', 'rank']) expectError(() => snapshot[name]('a'), 'KEY')
    expectError(() => snapshot.keys({ gt: 'a' }), 'KEY')
    for (const name of ['keys', 'count']) expectError(() => snapshot[name]({ from: 1 }), 'OPTION')
    for (const name of ['at', 'forEach', 'getMany']) expectError(() => snapshot[name](1n), 'OPTION')
    for (const name of words(READS)) expectError(() => snapshot[name].call({}, String), 'OPTION')
    expect([snapshot.at('1'), snapshot.at(-1.5), snapshot.at(Number.NaN)]).toEqual([entries[1], entries[9], entries[0]])
  })

  test('forEach passes the snapshot and thisArg, and may empty the map', () => {
    const m = map(entriesOf([1, 2]))
    const snapshot = m.snapshot()
    const calls = []
    snapshot.forEach(function (value, key, owner) {
      calls.push([this, value, key, owner === snapshot])
      m.clear()
    }, 'self')
    expect(calls).toEqual([
      ['self', 'v1', 1, true],
      ['self', 'v2', 2, true],
    ])
  })

  test('JSON, inspect and the built-ins see its entries', () => {
    const [m, s] = [map([[1, 'a']]), set(['b'])]
    const [ofMap, ofSet] = [m.snapshot(), s.snapshot()]
    for (const collection of [m, s]) collection.clear()
    expect(JSON.stringify([ofMap, ofSet])).toBe('[[[1,"a"]],["b"]]')
    expect(inspect(ofMap)).toMatch(/Snapshot.*\(1\) \{ 1 => 'a' \}$/)
    expect(inspect(ofSet)).toMatch(/Snapshot.*\(1\) \{ 'b' \}$/)
    expect([new Map(ofMap), [...set(['a']).union(ofSet)], [...ofSet.entries()]]).toEqual([
      new Map([[1, 'a']]),
      ['a', 'b'],
      [['b', 'b']],
    ])
    ofMap.destroy()
    expect(inspect(ofMap)).toContain('destroyed')
  })

  test("a set's snapshot has the set methods, as a ReadonlySet must", () => {
    const s = set(upTo(8), { descending: true })
    const [snapshot, then] = [s.snapshot(), s.clone()]
    s.add(20).deleteMany([1, 2])
    for (const other of [s, then, s.snapshot(), new Set([1, 20]), new Set(upTo(30)), set([1], { descending: true })]) {
      for (const name of words('union intersection difference symmetricDifference')) {
        const result = snapshot[name](other)
        expect([result.constructor, [...result]], name).toEqual([AvlSet, [...then[name](new Set(other))]])
        expect([...s[name](snapshot)], name).toEqual([...s[name](then)])
      }
      for (const name of words('isSubsetOf isSupersetOf isDisjointFrom')) {
        expect(snapshot[name](other), name).toBe(then[name](new Set(other)))
      }
    }
  })

  test('clone gives an ordinary map with the same options, which outlives both', () => {
    class Subclass extends AvlMap {}
    let calls = 0
    const m = new Subclass(
      [
        ['B', 1],
        ['a', 2],
      ],
      { ...engine, descending: true, sortKey: (key) => ++calls && key.toLowerCase() },
    )
    const snapshot = m.snapshot()
    m.delete('b')
    const copy = snapshot.clone()
    expect(calls).toBe(3)
    m.destroy()
    expect([copy.constructor, copy.backend, [...copy.set('b', 3).set('C', 4)]]).toEqual([
      AvlMap,
      backend,
      [
        ['C', 4],
        ['B', 3],
        ['a', 2],
      ],
    ])
    expect(set([1]).snapshot().clone().constructor).toBe(AvlSet)
  })

  test("a map's clone has none of its snapshots", () => {
    const m = map(entries)
    const snapshot = m.snapshot()
    m.clone().set(1, 'new').destroy()
    expect([...snapshot]).toEqual(entries)
  })

  test.each(['update', 'getOrInsertComputed'])("one taken in %s's callback does not see the result", (name) => {
    const m = map(entries)
    for (const key of name === 'update' ? [2, 2.5] : [2.5]) {
      const [before, snapshot] = [[...m], m[name](key, () => m.snapshot())]
      expect([m.get(key) === snapshot, [...snapshot]]).toEqual([true, before])
    }
  })

  test('releasing one leaves the others alone, in every order', () => {
    for (const order of ['012', '021', '102', '120', '201', '210']) {
      const m = map([[0, 0]])
      const open = new Map(
        upTo(3).map((n) => [
          n,
          m
            .set(0, n)
            .set(n + 1, n)
            .snapshot(),
        ]),
      )
      for (const digit of order) {
        m.set(0, 'later').delete(1)
        for (const twice of [open.get(+digit), open.get(+digit)]) twice.destroy()
        open.delete(+digit)
        for (const [n, snapshot] of open) expect([...snapshot.values()]).toEqual([n, ...upTo(n + 1)])
      }
      expect([...m.snapshot()]).toEqual([...m])
    }
  })

  test('two taken with no change between them are released separately', () => {
    const s = set([1])
    const [first, second] = [s.snapshot(), s.snapshot()]
    first.destroy()
    first.destroy()
    s.add(2)
    expect([...second]).toEqual([1])
  })

  test('a key of -0, and writes that change nothing, leave it right', () => {
    const [m, s] = [map([[1, 'a']]), set([0, 1])]
    const [ofMap, ofSet] = [m.snapshot(), s.snapshot()]
    m.insert(1, 'refused')
    m.set(-0, 'new').set(0, 'newer')
    s.add(-0).add(1)
    expect([[...ofMap], [...ofSet]]).toEqual([[[1, 'a']], [0, 1]])
    const later = m.snapshot()
    m.set(-0, 'newest').delete(0)
    expect(later.first()).toEqual([0, 'newer'])
  })

  test('what is left of a released one neither sees nor disturbs the snapshots that follow', () => {
    const [first, second] = [map(entries), map([['other', 'map']])]
    const old = first.snapshot()
    const [iterator, cursor] = [old.values(), old.cursor()]
    for (const walk of [iterator, cursor]) walk.next()
    first.set(1, 'changed')
    old.destroy()
    const [ofSecond, ofFirst] = [second.snapshot(), first.snapshot()]
    for (const use of [() => old.size, () => iterator.next(), () => cursor.value]) expectError(use, 'DESTROYED')
    old.destroy()
    first.destroy()
    second.clear()
    expect([...ofSecond]).toEqual([['other', 'map']])
    expectError(() => ofFirst.size, 'DESTROYED')
  })

  test('a forEach whose callback swaps its snapshot for another gets none of that one', () => {
    const [snapshot, other] = [map(entries).snapshot(), map(entries.map(([key]) => [key, 'other']))]
    const seen = []
    const swap = (value) => seen.push(value, snapshot.destroy(), other.snapshot().size)
    expectError(() => snapshot.forEach(swap), 'DESTROYED')
    expect(seen).toEqual(['v0', undefined, 10])
  })

  describe.each([
    ['destroy', (snapshot) => snapshot.destroy()],
    ['Symbol.dispose', (snapshot) => snapshot[Symbol.dispose]()],
    ["the map's destroy", (_, owner) => owner.destroy()],
  ])('after %s', (_, release) => {
    test('every use throws, also by an iterator or cursor', () => {
      for (const [owner, own] of [
        [map(entries), 'get getMany'],
        [set(upTo(10)), 'hasMany'],
      ]) {
        const snapshot = owner.snapshot()
        const [started, unstarted, cursor] = [snapshot.keys(), snapshot.keys(), snapshot.cursor()]
        for (const walk of [started, cursor]) walk.next()
        release(snapshot, owner)
        snapshot.destroy()
        for (const name of ['size', Symbol.iterator, ...words(`${READS} ${own}`)]) {
          expectError(
            () => snapshot[name](name === 'forEach' ? String : name.endsWith?.('Many') ? [] : undefined),
            'DESTROYED',
          )
        }
        for (const iterator of [started, unstarted]) expectError(() => iterator.next(), 'DESTROYED')
        for (const name of words(`${MOVES} valid key index`)) expectError(() => cursor[name](1), 'DESTROYED')
      }
    })

    test('a forEach in progress ends with an error', () => {
      const m = map(entries)
      const snapshot = m.snapshot()
      expectError(() => snapshot.forEach(() => void release(snapshot, m)), 'DESTROYED')
    })
  })
})
