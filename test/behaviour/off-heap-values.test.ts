// `offHeapValues` is a hint: no result may show it. The model tests run with it too.
import assert from 'node:assert/strict'
import { AvlMap, AvlPriorityMap, AvlSet } from 'avlmap'
import { AvlMap as PureMap } from 'avlmap/pure'
import { load } from 'avlmap/storage'
import { expect, test } from 'vitest'
import { expectError, expectRejection, onBothEngines, randomSource, upTo } from '../support/helpers.mjs'
import { bytesOf, sourceOf } from '../support/saved.mjs'

const offHeapValues = true
const STRINGS = [
  ...['', '\0', 'plain', 'ÿé\x80', '\u0100', 'a\ud800', '\udc00\ud800', '😀'.repeat(40)],
  ...[58, 59, 60, 32_763, 32_764].map((length) => 'x'.repeat(length)),
  '\uffff'.repeat(16_382),
]
/** A NaN whose bits are those by which C names a string. */
const [FORGED] = new Float64Array(new BigUint64Array([0xffffffff00000000n]).buffer)
const OTHERS = [0, -0, 1.5, Number.NaN, FORGED, undefined, null, { an: 'object' }, Object('boxed'), 1n]
const MIXED = [...STRINGS, ...OTHERS].map((value, key) => [key, value])

onBothEngines(({ engine, backend, map }) => {
  const offHeap = (entries, options) => map(entries, { ...options, offHeapValues })

  test('any value comes back equal, by every way of reading it', () => {
    const m = offHeap(MIXED)
    const [keys, values] = [MIXED.map(([key]) => key), MIXED.map(([, value]) => value)]
    const [cursor, snapshot, weighed] = [m.cursor(), m.snapshot(), []]
    m.totals((value) => weighed.push(value)).destroy()
    for (const read of [
      keys.map((key) => m.get(key)),
      m.getMany(keys),
      [...m.values({ reverse: true })].reverse(),
      keys.map((key) => m.floor(key)[1]),
      keys.map((key) => m.getOrInsert(key, 'other')),
      keys.map((key) => m.update(key, (old) => old)),
      keys.map(() => cursor.next() && cursor.value),
      [...m.clone().values()],
      weighed,
      keys.map(() => m.popFirst()[1]),
      [...snapshot.values()],
      m.diff(snapshot).map(({ before }) => before),
    ])
      assert.deepEqual(read, values)
  })

  test('any value may replace any other', () => {
    const m = offHeap(MIXED)
    const cursor = m.cursor()
    const ways = [
      (value) => m.set(3, value),
      (value) => cursor.find(3) && cursor.setValue(value),
      (value) => m.setMany([3, 3], ['first', value]),
    ]
    for (const [i, [, old]] of MIXED.entries()) {
      for (const [, value] of MIXED) {
        for (const next of [old, value]) ways[i % 3](next)
        assert.ok(Object.is(m.get(3), value))
      }
    }
    m.validate()
    assert.deepEqual([...m.set(...MIXED[3])], MIXED)
  })

  test('a walk and a cursor give the value that an entry has now', () => {
    const m = offHeap(upTo(50).map((key) => [key, `old ${key}`]))
    const [values, cursor] = [m.values(), m.cursor()]
    expect([values.next().value, cursor.find(1), cursor.value]).toEqual(['old 0', true, 'old 1'])
    m.set(1, 'new').set(2, 2)
    expect([values.next().value, values.next().value, cursor.value]).toEqual(['new', 2, 'new'])
    expect([cursor.setKey(70), cursor.value, m.last()]).toEqual([true, 'new', [70, 'new']])
  })

  test('strings are in C at a byte a Latin-1 character, also in clones and loaded maps', async () => {
    const entries = (unit) => upTo(500).map((key) => [key, `${key}`.padEnd(1000, unit)])
    const bytesEach = (m) => Math.floor(m.stats().nativeBytes / m.size / 1000)
    const m = offHeap(entries('é'))
    const loaded = await load(AvlMap, sourceOf(await bytesOf(m)), { offHeapValues, backend })
    const cleared = m.clone()
    cleared.clear()
    for (const [key, value] of m) cleared.set(key, value)
    const maps = [m, m.clone(), m.snapshot().clone(), loaded, cleared, offHeap(entries('€')), map(entries('é'))]
    expect(maps.map(bytesEach)).toEqual(backend === 'native' ? [1, 1, 1, 1, 1, 2, 0] : [0, 0, 0, 0, 0, 0, 0])
    assert.deepEqual([[...loaded], await bytesOf(m)], [entries('é'), await bytesOf(map(entries('é')))])
  })

  test('it is a flag, for maps alone', async () => {
    expectError(() => map(null, { offHeapValues: 1 }), 'OPTION', /true or false/)
    for (const Class of [AvlSet, AvlPriorityMap]) {
      expectError(() => new Class(null, { ...engine, offHeapValues }), 'OPTION', /offHeapValues/)
      await expectRejection(load(Class, sourceOf(await bytesOf(new Class())), { offHeapValues }), 'OPTION')
    }
  })
})

test('under churn of mixed lengths C holds under 1.5 times what is live, and gives it back', () => {
  const [m, random] = [new AvlMap(null, { backend: 'native', offHeapValues }), randomSource()]
  const lengths = new Array(4000).fill(0)
  for (const longest of [600, 4000, 300, 40_000, 1000]) {
    for (const _ of upTo(longest > 4000 ? 2000 : 12_000)) {
      const key = random(lengths.length)
      lengths[key] = random(longest)
      m.set(key, 'x'.repeat(lengths[key]))
    }
    const live = lengths.reduce((sum, length) => sum + length, 0)
    expect(m.stats().nativeBytes).toBeGreaterThan(live)
    expect(m.stats().nativeBytes).toBeLessThan(1.5 * (live + 25 * lengths.length))
  }
  m.deleteMany(upTo(4000).filter((key) => key % 100 || lengths[key] > 1000))
  m.validate()
  expect(m.stats().nativeBytes).toBeLessThan(200_000)
})

test('a map that cannot be in C accepts it', () => {
  for (const m of [
    new PureMap(MIXED, { offHeapValues }),
    new AvlMap(MIXED, { offHeapValues, compare: (a, b) => a - b }),
  ])
    assert.deepEqual([[...m], m.backend], [MIXED, 'ts'])
})
