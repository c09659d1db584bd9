import { inspect } from 'node:util'
import { AvlMap, AvlSet } from 'avlmap'
import { expect, test } from 'vitest'
import { entriesOf, expectError, onBothEngines, RUN, thrownBy, upTo } from '../support/helpers.mjs'

onBothEngines(({ name: engineName, backend, map, set }) => {
  test('reports its backend and the shape of its tree', () => {
    expect(map().backend).toBe(backend)
    expect(map().stats()).toEqual({ size: 0, nodes: 0, height: 0, rotations: 0, nativeBytes: 0 })
    const size = 3 * RUN[backend]
    const { nativeBytes, ...shape } = map(entriesOf(upTo(size))).stats()
    // A large map in C keeps some entries at its ends outside the tree.
    expect(shape).toMatchObject(engineName === 'auto' ? { size } : { size, nodes: 3, height: 2, rotations: 1 })
    expect(nativeBytes > size * 8).toBe(backend === 'native')
  })

  test('an empty map answers every query', () => {
    for (const empty of [map(), map([[1, 1]])]) {
      empty.clear()
      const names = ['get', 'first', 'last', 'popFirst', 'popLast', 'floor', 'ceiling', 'lower', 'higher', 'at']
      for (const name of names) expect(empty[name](0)).toBeUndefined()
      expect([empty.rank(1), empty.count(), empty.deleteRange({}), empty.deleteMany([1])]).toEqual([0, 0, 0, 0])
      expect([empty.delete(1), empty.getMany([1]), [...empty], [...empty.clone()]]).toEqual([
        false,
        [undefined],
        [],
        [],
      ])
    }
  })

  test.each([[0], [''], [null], [undefined], [false], [Number.NaN]])('%j is a value like any other', (value) => {
    const m = map([[1, value]])
    expect([m.has(1), m.insert(1, 'x')]).toEqual([true, false])
    expect([m.getOrInsert(1, 'x'), m.getOrInsertComputed(1, () => 'x'), m.get(1)]).toEqual([value, value, value])
  })

  test('deleting a key leaves its neighbours their own values', () => {
    const m = map(entriesOf([1, 3, 2]))
    m.delete(2)
    expect(m.get(3)).toBe('v3')
  })

  test('forgets nothing when appending while deleting from the middle', () => {
    const m = map()
    const kept = new Map()
    for (const key of upTo(30_000)) {
      for (const target of [m, kept]) target.set(key, -key)
      if (key % 3 === 0) expect(m.delete(key >> 1)).toBe(kept.delete(key >> 1))
    }
    m.validate()
    expect([...m]).toEqual([...kept])
  })

  test('at converts its index as Array.prototype.at does', () => {
    const entries = entriesOf([1, 2, 3])
    for (const index of [
      0,
      -0,
      2,
      3,
      -3,
      -4,
      1.9,
      -0.5,
      -1.5,
      Number.NaN,
      undefined,
      '1',
      2 ** 32,
      Infinity,
      -Infinity,
    ]) {
      expect(map(entries).at(index)).toEqual(entries.at(index))
    }
    expectError(() => map(entries).at(1n), 'OPTION')
  })

  test('update and getOrInsertComputed pass their arguments, and insert nothing before the callback returns', () => {
    const m = map()
    expect(m.update(-0, (...args) => [...args, m.size])).toEqual([undefined, 0, 0])
    expect(m.update(0, (old) => old.length)).toBe(3)
    expect(m.getOrInsertComputed(5, (...args) => [...args, m.has(5)])).toEqual([5, false])
  })

  test('updates inside updates, and cursors between them, each keep to their own key', () => {
    const m = map(upTo(10).map((key) => [key, 0]))
    const add = (key) => m.update(key, (old) => old + 1 + (key < 3 ? 10 * add(key + 1) : 0))
    add(9)
    const cursor = m.cursor()
    cursor.find(8)
    add(1)
    m.getOrInsertComputed(7, String)
    cursor.setValue(-1)
    expect([...m.values()]).toEqual([0, 111, 11, 1, 0, 0, 0, 0, -1, 1])
  })

  test.each(['update', 'getOrInsertComputed'])('%s survives whatever its callback does', (name) => {
    const boom = new Error('boom')
    const m = map()
    const fail = () => {
      throw boom
    }
    expect(thrownBy(() => m[name]('a', fail))).toBe(boom)
    expectError(() => m[name]('a', () => m.set(1, 1)), 'KEY')
    m[name](2, () => m.set(2, 'inner').size)
    expect(m.get(2)).toBe(2)
    m[name](3, () => m.clear())
    expect([...m]).toEqual([[3, undefined]])
    m[name](500.5, () => m.setMany(upTo(1000), upTo(1000)).size)
    expect([m.get(500.5), m.rank(500.5)]).toEqual([1000, 501])
    expectError(() => m[name](3, 'no function'), 'OPTION', /must be a function/)
    expectError(() => m[name](-1, () => m.destroy()), 'DESTROYED')
  })

  test('forEach passes value, key and map, with thisArg', () => {
    const m = map([[1, 'a']])
    const calls = []
    function record(...args) {
      calls.push([this, ...args])
    }
    expect(m.forEach(record, 'self')).toBeUndefined()
    m.forEach(record)
    expect(calls).toEqual([
      ['self', 'a', 1, m],
      [undefined, 'a', 1, m],
    ])
    expect(calls[0][3]).toBe(m)
    expectError(() => map().forEach(), 'OPTION')
  })

  test('a clone has the same statistics, even of an emptied map', () => {
    const m = map(entriesOf(upTo(2000)))
    m.deleteRange({})
    expect(m.clone().stats().rotations).toBe(m.stats().rotations)
  })

  test('inspect shows each entry of a key object that was reused', () => {
    const key = [1]
    const s = set([key])
    key[0] = 2
    expect(inspect(s.add(key))).toBe('AvlSet(2) { [ 2 ], [ 2 ] }')
  })

  test('a clone shares values and options, and nothing else', () => {
    const value = {}
    const m = map([['B', value]], { sortKey: (key) => key.toLowerCase() })
    const copy = m.clone().set('a', 1)
    m.set('b', 2)
    expect([copy.backend, copy.get('b') === value, [...copy.keys()], m.size]).toEqual([backend, true, ['a', 'B'], 1])
  })

  test.each([[[-1.5, 0, 7]], [['', 'a', 'é']]])('JSON of %j makes an equal map', (keys) => {
    const m = map(entriesOf(keys))
    expect([...map(JSON.parse(JSON.stringify(m)))]).toEqual(entriesOf(keys))
  })

  test('groupBy groups in key order', () => {
    const { groupBy } = AvlMap
    const groups = groupBy('cabca', (letter, i) => (i < 4 ? letter : 'z'), { backend })
    expect(JSON.stringify(groups)).toBe('[["a",["a"]],["b",["b"]],["c",["c","c"]],["z",["a"]]]')
    expect(groups.backend).toBe(backend)
    expectError(() => groupBy(null, String), 'OPTION')
    expectError(() => groupBy([], null), 'OPTION')
  })

  test('the constructor takes any iterable of pairs, and closes it on a bad one', () => {
    expect([...map(new Map(entriesOf([2, 1])))]).toEqual(entriesOf([1, 2]))
    let closed = false
    function* entries() {
      try {
        yield 'ab'
      } finally {
        closed = true
      }
    }
    expectError(() => map(entries()), 'OPTION', /pair.*"ab"/)
    expect(closed).toBe(true)
  })

  test('a subclass sees the constructor call its set', () => {
    class Doubling extends AvlMap {
      set(key, value) {
        return super.set(key, 2 * value)
      }
    }
    const m = new Doubling([[1, 2]], { backend })
    expect([m.get(1), m instanceof AvlMap, inspect(m)]).toEqual([4, true, 'Doubling(1) { 1 => 4 }'])
    expect(m.clone().constructor).toBe(AvlMap)
  })

  test('inspect shows entries as it does for the built-ins', () => {
    const entries = upTo(150).map((i) => [i, { deep: { deeper: { deepest: i } } }])
    for (const options of [{}, { maxArrayLength: 0 }, { maxArrayLength: 149 }, { maxArrayLength: null, depth: null }]) {
      const flat = { ...options, breakLength: Infinity }
      expect(inspect(map(entries), flat)).toBe(`Avl${inspect(new Map(entries), flat)}`)
      expect(inspect(set(upTo(150)), flat)).toBe(`Avl${inspect(new Set(upTo(150)), flat)}`)
    }
    expect([inspect(map()), inspect([map()], { depth: 0 })]).toEqual(['AvlMap(0) {}', '[ [AvlMap] ]'])
    const cyclic = map()
    expect(inspect(cyclic.set(1, cyclic), { depth: null })).toBe('AvlMap(1) { 1 => [Circular] }')
    cyclic.destroy()
    expect(inspect(cyclic)).toBe('AvlMap <destroyed>')
    expect(inspect(AvlMap.prototype)).toContain('AvlMap')
  })

  test('tags, aliases and iterators match the built-ins', () => {
    expect([String(map()), String(set())]).toEqual(['[object AvlMap]', '[object AvlSet]'])
    expect(AvlMap.prototype[Symbol.iterator]).toBe(AvlMap.prototype.entries)
    expect(AvlSet.prototype.keys).toBe(AvlSet.prototype.values)
    expect(AvlSet.prototype[Symbol.iterator]).toBe(AvlSet.prototype.values)
    expect([Object.keys(map([[1, 1]])), Object.keys(map().keys()), Object.keys(map().cursor())]).toEqual([
      ['[[Entries]]'],
      [],
      [],
    ])
    const helpers = Object.getPrototypeOf(Object.getPrototypeOf(new Map().keys()))
    for (const name of ['keys', 'values', 'entries'])
      expect(Object.getPrototypeOf(Object.getPrototypeOf(map()[name]()))).toBe(helpers)
    const keys = map(entriesOf([1, 2, 3])).keys()
    const [first] = keys
    expect([first, ...keys, keys.next()]).toEqual([1, 2, 3, { value: undefined, done: true }])
  })

  const members = (Class) =>
    Object.entries(Object.getOwnPropertyDescriptors(Class.prototype))
      .filter(([name]) => name !== 'constructor')
      .map(([name, { value, get }]) => [name, value ?? get])

  test.each([AvlMap, AvlSet])('every member refuses a wrong receiver', (Class) => {
    for (const [, member] of members(Class)) {
      for (const receiver of [undefined, {}, new Map(), Class === AvlMap ? set() : map(), Class.prototype]) {
        expectError(() => member.call(receiver, 1, String), 'OPTION', /must be called on an Avl/)
      }
    }
  })

  test.each([AvlMap, AvlSet])('after destroy every other member throws', (Class) => {
    for (const contents of [[], Class === AvlMap ? [[1, 1]] : [1]]) {
      const dead = new Class(contents, { backend })
      const [iterator, finished, cursor] = [dead.keys(), dead.keys({ limit: 0 }), dead.cursor()]
      finished.next()
      cursor.next()
      dead[Symbol.dispose]()
      dead.destroy()
      for (const [name, member] of members(Class)) {
        if (name !== 'destroy')
          expectError(() => member.call(dead, name === 'forEach' ? String : 1, String), 'DESTROYED')
      }
      for (const open of [iterator, finished]) expectError(() => open.next(), 'DESTROYED')
      for (const name of [
        'first',
        'last',
        'next',
        'prev',
        'find',
        'seek',
        'insert',
        'delete',
        'clone',
        'valid',
        'key',
      ]) {
        expectError(() => cursor[name](1), 'DESTROYED')
      }
    }
  })

  test('destroy inside forEach, or under an iterator, ends the walk with an error', () => {
    const [m, other] = [map(entriesOf(upTo(500))), map(entriesOf(upTo(500)))]
    expectError(() => m.forEach(() => void m.destroy()), 'DESTROYED')
    expectError(() => Array.from(other, () => other.destroy()), 'DESTROYED')
  })
})
