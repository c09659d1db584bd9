// Maps, sets and snapshots in the tools that compare, copy and print objects.

import assert from 'node:assert/strict'
import { once } from 'node:events'
import { createRequire } from 'node:module'
import { Worker } from 'node:worker_threads'
import { AvlMap, AvlPriorityMap, AvlSet } from 'avlmap'
import { AvlMap as PureMap } from 'avlmap/pure'
import * as chai from 'chai'
import chai4 from 'chai4'
import fastDeepEqual from 'fast-deep-equal'
import fastDeepEqualEs6 from 'fast-deep-equal/es6/index.js'
import { describe, expect, test, vi } from 'vitest'
import { ENGINES, entriesOf, expectError, onBothEngines, shuffled, thrownBy, upTo } from '../support/helpers.mjs'

// Bun finds the exports of this package's ES module wrapper undefined.
const { expect: jestExpect } = createRequire(import.meta.url)('expect') as typeof import('expect')

const ENTRIES = '[[Entries]]'

/** Whether an assertion passes. An error that is not its failure is thrown on. */
const passes = (assertion) => (a, b) => {
  try {
    assertion(a, b)
    return true
  } catch (error) {
    if (error.name === 'AssertionError' || error.matcherResult) return false
    throw error
  }
}

const TOOLS = {
  'node:assert': passes(assert.deepStrictEqual),
  "vitest's toEqual": passes((a, b) => expect(a).toEqual(b)),
  "vitest's toStrictEqual": passes((a, b) => expect(a).toStrictEqual(b)),
  "jest's toEqual": passes((a, b) => jestExpect(a).toEqual(b)),
  "jest's toStrictEqual": passes((a, b) => jestExpect(a).toStrictEqual(b)),
  chai: passes((a, b) => chai.expect(a).to.deep.equal(b)),
  'chai 4': passes((a, b) => chai4.expect(a).to.deep.equal(b)),
  'fast-deep-equal': fastDeepEqual,
  'fast-deep-equal/es6': fastDeepEqualEs6,
}

describe.each(Object.entries(TOOLS))('%s', (_, equal) => {
  test('tells different contents apart', () => {
    for (const engine of Object.values(ENGINES)) {
      const map = (...entries) => new AvlMap(entries, engine)
      for (const [a, b] of [
        [map([1, 'a']), map([2, 'b'])],
        [map([1, 'a']), map([2, 'a'])],
        [map([1, { deep: 1 }]), map([1, { deep: 2 }])],
        [map([1, 'a']), map([1, 'a'], [2, 'b'])],
        [map(), map([1, undefined])],
        [new AvlSet([[1]], engine), new AvlSet([[2]], engine)],
      ]) {
        expect([equal(a, b), equal({ book: b }, { book: a }), equal(a.snapshot(), b.snapshot())]).toEqual([
          false,
          false,
          false,
        ])
      }
    }
  })

  test('finds the same contents equal, whatever the engine or history', () => {
    const entries = () => upTo(20).map((i) => [i, { i }])
    const plain = new AvlMap(entries())
    for (const engine of Object.values(ENGINES)) {
      const worn = new AvlMap([...entriesOf(shuffled(upTo(300))), ...entries()], engine)
      const earlier = worn.snapshot()
      worn.cursor().next()
      worn.deleteRange({ gte: 20 })
      expect([equal(worn, plain), equal(worn.snapshot(), plain.snapshot()), equal(earlier, plain.snapshot())]).toEqual([
        true,
        true,
        false,
      ])
      expect(equal(new AvlSet('abcdef', engine), new AvlSet('fedcba'))).toBe(true)
    }
  })
})

onBothEngines(({ map, set }) => {
  test('there is one own enumerable accessor, which yields the present entries', () => {
    const [m, s] = [map([[1, 'a']]), set([1])]
    const subjects = [m, s, m.clone(), s.union(s)]
    m[ENTRIES].pop()
    m.set(2, 'b')
    for (const subject of subjects) {
      expect(Reflect.ownKeys(subject)).toEqual([ENTRIES])
      expect(Object.getOwnPropertyDescriptor(subject, ENTRIES)).toMatchObject({
        enumerable: true,
        get: expect.any(Function),
      })
      expect(subject[ENTRIES]).toEqual([...subject])
    }
  })

  test('structuredClone and postMessage carry the entries', async () => {
    const m = map([
      [new Date(2), { n: 2 }],
      [new Date(1), { n: 1 }],
    ])
    const message = { book: m, tags: set('cabdfe') }
    m.popFirst()
    const arrived = {
      book: { [ENTRIES]: [[new Date(2), { n: 2 }]] },
      tags: { [ENTRIES]: [...'abcdef'] },
    }
    expect(structuredClone(message)).toEqual(arrived)
    const echo =
      "const { parentPort: port } = require('node:worker_threads'); port.once('message', (m) => port.postMessage(m))"
    const worker = new Worker(echo, { eval: true })
    try {
      worker.postMessage(message)
      expect(await once(worker, 'message')).toEqual([arrived])
    } finally {
      await worker.terminate()
    }
  })

  test('the constructors take what structuredClone makes of a collection', () => {
    const entries = [
      [[1], Infinity],
      [[2], 0],
    ]
    const m = map(entries)
    for (const source of [m, m.snapshot()]) expect([...map(structuredClone(source))]).toEqual(entries)
    expect([...set(structuredClone(set([2, 1])))]).toEqual([1, 2])
    expect([...new AvlPriorityMap(structuredClone(new AvlPriorityMap(entries)))]).toEqual(entries.toReversed())
    m.destroy()
    expectError(() => map(structuredClone(m)), 'OPTION')
  })

  test('the constructors and groupBy read Symbol.iterator once', () => {
    const makers = [map, set, (items) => new AvlPriorityMap(items), (items) => AvlMap.groupBy(items, String)]
    for (const make of makers) {
      let reads = 0
      const counting = {
        get(target, name) {
          reads += +(name === Symbol.iterator)
          return target[name]
        },
      }
      expect([make(new Proxy([[1, 2]], counting)).size, reads]).toEqual([1, 1])
    }
  })

  test('a method that is called through a Proxy says so', () => {
    const m = map([[1, 1]])
    for (const target of [m, set([1]), new AvlPriorityMap(), m.snapshot(), m.cursor()]) {
      expectError(() => new Proxy(target, {}).first(), 'OPTION', /must be called on an Avl.*Proxy/)
    }
    expectError(() => m.first.call(new PureMap()), 'OPTION', /same copy and entry/)
  })

  test('structuredClone carries the entries of a snapshot, as of a map', () => {
    const [m, s] = [map([[1, 'a']]), set([1])]
    const past = [m.snapshot(), s.snapshot()]
    for (const collection of [m, s]) collection.clear()
    expect(structuredClone(past)).toEqual([{ [ENTRIES]: [[1, 'a']] }, { [ENTRIES]: [1] }])
  })

  test('a frozen snapshot shows its entries until it is released', () => {
    const m = map([[1, 'a']])
    const snapshot = Object.freeze(m.snapshot())
    m.clear()
    expect(Object.entries(snapshot)).toEqual([[ENTRIES, [[1, 'a']]]])
    snapshot.destroy()
    map([[2, 'b']]).snapshot()
    expect(snapshot[ENTRIES]).toBe('destroyed')
  })

  test('a mismatch of snapshots shows their entries, also of those that were not compared', () => {
    const snapshots = (...keys) => keys.map((key) => map([[key, 1]]).snapshot())
    const { message } = thrownBy(() => assert.deepStrictEqual(snapshots('fig', 'lime'), snapshots('kiwi', 'plum')))
    expect(message).toMatch(/fig.*kiwi.*lime.*plum/s)
  })

  test.each([
    ['chai', chai],
    ['chai 4', chai4],
  ])("%s's formatter, which passes its own third argument or none, gets readable text", (_, { util }) => {
    const m = map([['fig', 41]])
    for (const subject of [m, m.snapshot(), { book: m }]) expect(util.inspect(subject)).toMatch(/fig.*41/s)
    expect(util.inspect(set(['kiwi']))).toMatch(/Set.*kiwi/s)
    expect(util.inspect(m.set('self', m))).toMatch(/fig/)
    m.destroy()
    expect(util.inspect(m)).toMatch(/destroyed/)
  })

  test("a mock's arguments may be maps, and a mismatch shows them", () => {
    const mock = vi.fn()
    mock(map([['fig', 1]]))
    expect(mock).toHaveBeenCalledWith(map([['fig', 1]]))
    expect(thrownBy(() => expect(mock).toHaveBeenCalledWith(map([['kiwi', 1]]))).message).toMatch(/kiwi/)
  })
})
