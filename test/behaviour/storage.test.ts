// What is saved comes back. Damaged files are in storage-format.test.ts, and the file system in test/process.
import assert from 'node:assert/strict'
import { PassThrough, Readable, Writable } from 'node:stream'
import { runInNewContext } from 'node:vm'
import { createGunzip, createGzip } from 'node:zlib'
import { AvlMap, AvlPriorityMap, AvlSet } from 'avlmap'
import * as pure from 'avlmap/pure'
import { load, save } from 'avlmap/storage'
import { describe, expect, test } from 'vitest'
import { VALUES } from '../fixtures/version-1.mjs'
import { expectRejection, LARGE, onBothEngines, shuffled, upTo } from '../support/helpers.mjs'
import { KINDS, reversed, sortedKeys } from '../support/kinds.mjs'
import { bodiesOf, bytesOf, sink, sourceOf } from '../support/saved.mjs'

const pairs = (count) => upTo(count).map((i) => [i, i / 2])
const reload = async (collection, options, Class = collection.constructor) =>
  load(Class, sourceOf(await bytesOf(collection)), options)

class Point {
  constructor(x) {
    this.x = x
  }
}

onBothEngines(({ engine, backend, map, set }) => {
  // `load` takes no private option, so a subclass brings the lowered threshold.
  const lowering = (Class) =>
    class extends Class {
      constructor(entries, options) {
        super(entries, { ...options, [LARGE]: engine[LARGE] })
      }
    }
  const again = (collection, options) =>
    reload(collection, { backend: engine.backend, ...options }, lowering(collection.constructor))

  test('what is loaded goes where its backend says', async () => {
    expect((await again(map(pairs(300)))).stats().nativeBytes > 0).toBe(backend === 'native')
  })

  describe.each(Object.keys(KINDS))('%s keys', (name) => {
    test.each([KINDS[name], reversed(KINDS[name])])('come back in each collection, with its order', async (kind) => {
      const keys = sortedKeys(kind, 300)
      const { sortKey, compare } = kind.options ?? {}
      const options = { ...kind.options, ...(compare ? {} : engine) }
      for (const original of [
        new AvlMap(
          keys.map((key, i) => [key, VALUES[i % VALUES.length]]),
          options,
        ),
        new AvlSet(keys, options),
        new AvlPriorityMap(
          shuffled(upTo(600)).map((i) => [i, keys[i >> 1]]),
          options,
        ),
        new AvlPriorityMap(
          shuffled(upTo(600)).map((i) => [`${i}`, keys[i >> 1]]),
          { ...options, ties: 'key' },
        ),
        new AvlMap(null, options),
      ]) {
        const loaded = await again(original, compare ? { compare, backend: undefined } : { sortKey })
        loaded.validate()
        assert.deepEqual(
          [Object.getPrototypeOf(loaded.constructor), loaded.backend, [...loaded]],
          [original.constructor, compare ? 'ts' : backend, [...original]],
        )
        // The options decide where a new entry goes.
        for (const one of original instanceof AvlPriorityMap ? [original, loaded] : [])
          one.set(typeof one.firstKey() === 'string' ? '' : -1, keys[9])
        assert.deepEqual([...loaded], [...original])
      }
    })
  })

  test('copyKeys comes back, and snapshots are saved as their collections', async () => {
    const s = set([[Buffer.of(1)], [Uint8Array.of(2), -0]], { copyKeys: true })
    const m = map(pairs(3), { descending: true })
    const [ofSet, ofMap] = [s.snapshot(), m.snapshot()]
    for (const collection of [s, m]) collection.clear()
    const loaded = await reload(ofSet, {}, AvlSet)
    loaded.first().pop()
    assert.deepEqual(
      [[...loaded], [...(await reload(ofMap, {}, AvlMap))]],
      [[[Buffer.of(1)], [Uint8Array.of(2), -0]], pairs(3).reverse()],
    )
  })

  test('what is saved is the map at the time of the call, while writes go on and seal the snapshot', async () => {
    const entries = upTo(30_000).map((i) => [`key ${100_000 + i}`, i])
    const m = map(entries)
    const pieces = []
    const saving = save(
      m,
      sink((piece) => {
        pieces.push(piece)
        for (let i = 0; i < 1500; i++)
          m.set(`key ${100_000 + ((i * 7919 + pieces.length) % 40_000)}`, 'later').popLast()
        if (pieces.length === 7) m.clear()
      }),
    )
    m.delete(entries[0][0])
    await saving
    assert.deepEqual([...(await load(AvlMap, sourceOf(Buffer.concat(pieces), 1000)))], entries)
  })

  test('so it is for a priority map, and for a snapshot that is released at once', async () => {
    const [ranking, snapshot] = [new AvlPriorityMap(pairs(9000), engine), map(pairs(9000)).snapshot()]
    const files = [bytesOf(ranking), bytesOf(snapshot)]
    ranking.set(8999, -1).popFirst()
    snapshot.destroy()
    for (const [i, Class] of [AvlPriorityMap, AvlMap].entries())
      assert.deepEqual([...(await load(Class, sourceOf(await files[i])))], pairs(9000))
  })

  test('destroying the map ends its save', async () => {
    const m = map(pairs(9000))
    await expectRejection(
      save(
        m,
        sink(() => m.destroy()),
      ),
      'DESTROYED',
    )
    await expectRejection(save(m, sink()), 'DESTROYED')
  })

  test('encode and decode carry instances, which are otherwise refused by name', async () => {
    const sortKey = (point) => point.x
    const [m, s] = [map([['here', new Point(1)]]), set([new Point(2)], { sortKey })]
    await expectRejection(bytesOf(m), 'OPTION', /value of the entry "here".*Point.*encode/)
    await expectRejection(bytesOf(s), 'OPTION', /key of the entry \{ x \}.*Point.*encode/)
    const ofMap = await bytesOf(m, { encode: ([key, point]) => [key, point.x] })
    assert.deepEqual(await load(AvlMap, sourceOf(ofMap), { decode: ([key, x]) => [key, new Point(x)] }), m)
    assert.deepEqual(
      await load(AvlSet, sourceOf(await bytesOf(s, { encode: sortKey })), { sortKey, decode: (x) => new Point(x) }),
      s,
    )
    await expectRejection(bytesOf(m, { encode: ([, point]) => point.x }), 'OPTION', /encode must return/)
    await expectRejection(load(AvlMap, sourceOf(ofMap), { decode: ([key]) => key }), 'OPTION', /decode must return/)
  })

  test('a key that is changed in place is saved as it then is, unless the file could not be loaded', async () => {
    const sortKey = (job) => job.due
    const jobs = [1, 2, 3].map((due) => ({ due }))
    const s = set(jobs, { sortKey })
    jobs[0].due = 4
    expect([...(await again(s, { sortKey }))].map(sortKey)).toEqual([2, 3, 4])
    for (const due of [3, 4]) {
      jobs[1].due = due
      await expectRejection(bytesOf(s), 'OPTION', /changed in place/)
    }
    const [bytes, date] = [Buffer.of(1), new Date(1)]
    const [ofBytes, ofDates] = [set([bytes]), set([date])]
    await expectRejection(bytesOf(ofBytes.add(bytes.fill(2))), 'OPTION', /changed in place/)
    date.setTime(Number.NaN)
    await expectRejection(bytesOf(ofDates), 'KEY')
  })

  test('a subclass may start with entries of its own, or drop some, but not merge saved ones', async () => {
    class Seeded extends AvlMap {
      constructor(entries, options) {
        super(entries ?? [[0, 'default']], options)
      }
    }
    class Bounded extends AvlMap {
      set(key, value) {
        if (this.size === 2) this.popFirst()
        return super.set(key, value)
      }
    }
    const m = map(pairs(5))
    expect([...(await reload(m, {}, Seeded))]).toEqual(pairs(5))
    expect([...(await reload(m, {}, Bounded))]).toEqual(pairs(5).slice(3))
    for (const Class of [Seeded, Bounded])
      await expectRejection(reload(m, { decode: () => [1, 1] }, Class), 'OPTION', /become one/)
  })

  test('the wrong class, a missing function and keys that become one are refused', async () => {
    const m = map(
      [
        ['a', 1],
        ['A', 2],
      ],
      { sortKey: String },
    )
    await expectRejection(again(m), 'OPTION', /sortKey or a compare/)
    await expectRejection(again(m, { sortKey: (key) => key.toLowerCase() }), 'OPTION', /become one/)
    await expectRejection(again(map(pairs(5000)), { decode: ([key]) => [key % 4999, 0] }), 'OPTION', /become one/)
    await expectRejection(again(new AvlPriorityMap(pairs(2)), { decode: () => [0, 0] }), 'OPTION', /become one/)
    for (const Class of [AvlSet, AvlPriorityMap])
      await expectRejection(reload(map(), {}, Class), 'OPTION', /saved is an AvlMap/)
    expect([...(await reload(m, { compare: (a, b) => (a < b) - (a > b) })).keys()]).toEqual(['a', 'A'])
  })
})

test.each([
  ['a function', () => 1, /Function/],
  ['a symbol', Symbol('s'), /Symbol/],
  ['a function inside', { deep: [() => 1] }, /Object/],
  ['a WeakMap', new WeakMap(), /WeakMap/],
  ['a Proxy', new Proxy({}, {}), /cloned/],
  ['a collection', new AvlSet([1]), /AvlSet/],
  ['an instance of no name', new (class {})(), /no name/],
  ['an instance from another realm', runInNewContext('new (class Far {})()'), /Far/],
])('%s is refused, with its entry', async (_, value, named) => {
  const m = new AvlMap(upTo(5000).map((i) => [i, i === 4500 ? value : {}]))
  for (const fact of [named, /value of the entry 4500\b/, /encode/]) await expectRejection(bytesOf(m), 'OPTION', fact)
})

test('plain objects of any realm or of no prototype, and errors, are saved', async () => {
  const values = [
    runInNewContext('({ a: [1] })'),
    Object.assign(Object.create(null), { a: [1] }),
    new RangeError('far'),
  ]
  const loaded = [...(await reload(new AvlMap(values.entries()))).values()]
  assert.deepEqual(
    [loaded[0], loaded[1], loaded[2].constructor, loaded[2].message],
    [{ a: [1] }, { a: [1] }, RangeError, 'far'],
  )
})

test.each([(next) => ({ next }), (next) => [next], (next) => new Map([[1, next]])])(
  'a value comes back from 1,000 deep, and one that V8 might write but not read is refused',
  async (wrap) => {
    const nested = (depth) => new AvlMap([[1, upTo(depth).reduce(wrap, 0)]])
    expect((await reload(nested(1000))).size).toBe(1)
    await expectRejection(bytesOf(nested(1001)), 'LIMIT', /nested/)
  },
)

test('a loaded Buffer or typed array holds only its own bytes', async () => {
  const loaded = await reload(new AvlMap(upTo(500).map((i) => [Buffer.of(i >> 8, i), { inside: Float32Array.of(i) }])))
  for (const [key, { inside }] of loaded) assert.deepEqual([key.buffer.byteLength, inside.buffer.byteLength], [2, 4])
})

test('chunks are bounded in bytes, however the large entries are wrapped, and what they share is not repeated in one', async () => {
  const large = (i) => `${i}`.padEnd(200_000, '.')
  const wraps = [
    large,
    (i) => Buffer.from(large(i)),
    (i) => ({ a: [{ b: large(i) }] }),
    (i) => new Map([[1, new Set([large(i)])]]),
    (i) => new Error(large(i)),
    (i) => new Uint8Array(200_000 + i).buffer,
  ]
  for (const wrap of wraps) {
    const bodies = bodiesOf(await bytesOf(new AvlMap(upTo(5020).map((i) => [i, i < 5000 ? i : wrap(i)]))))
    expect(Math.max(...bodies.map((body) => body.length))).toBeLessThan(2 ** 19)
  }
  const shared = { text: large(0) }
  expect((await bytesOf(new AvlMap(upTo(2000).map((i) => [i, i % 2 ? shared : { shared }])))).length).toBeLessThan(
    2 ** 19,
  )
})

test('it takes the collections of avlmap/pure, and loads into them', async () => {
  const loaded = await reload(new pure.AvlMap(pairs(3)), {}, AvlMap)
  const back = await reload(loaded, {}, pure.AvlMap)
  expect([loaded instanceof AvlMap, back instanceof pure.AvlMap, [...back]]).toEqual([true, true, pairs(3)])
})

test('a subclass is made, has its own set called, and may bring its own order', async () => {
  class Indexed extends AvlMap {
    seen = []
    constructor() {
      super(null, { sortKey: (key) => -key })
    }
    set(key, value) {
      this.seen.push(key)
      return super.set(key, value)
    }
  }
  const loaded = await reload(new Indexed().set(1, 1).set(2, 2))
  expect([loaded instanceof Indexed, loaded.seen]).toEqual([true, [2, 1]])
  await expectRejection(reload(new AvlMap(null, { descending: true }), {}, Indexed), 'OPTION', /Indexed.*descending/)
})

test('a stream is ended, and can be compressed on the way', async () => {
  const [zip, m] = [createGzip(), new AvlMap(pairs(20_000))]
  const [, loaded] = await Promise.all([save(m, zip), load(AvlMap, zip.pipe(createGunzip()))])
  assert.deepEqual([zip.writableEnded, loaded], [true, m])
})

test('saves that run at once take turns, so that no turn has two chunks', async () => {
  let [inTurn, most, isDone] = [0, 0, false]
  function tick() {
    most = Math.max(most, inTurn)
    inTurn = 0
    if (!isDone) setImmediate(tick)
  }
  const encode = (key) => ++inTurn && key
  tick()
  await Promise.all(upTo(5).map(() => save(new AvlSet(upTo(20_000)), sink(), { encode })))
  isDone = true
  expect(most).toBe(4096)
})

test('the event loop turns between chunks, even if the stream never waits', async () => {
  const m = new AvlMap(pairs(50_000))
  let turns = 0
  const count = () => {
    turns++
    timer = setImmediate(count)
  }
  let timer = setImmediate(count)
  const bytes = await bytesOf(m)
  const whileSaving = turns
  await load(AvlMap, sourceOf(bytes))
  clearImmediate(timer)
  expect(Math.min(whileSaving, turns - whileSaving)).toBeGreaterThanOrEqual(12)
})

test("a stream's error, a function's and an abort's reason reach the caller, and the stream is destroyed", async () => {
  const boom = new Error('boom')
  const fail = () => assert.fail(boom)
  const m = new AvlMap(pairs(9000))
  const bytes = await bytesOf(m)
  const [stuck, silent, refused] = [new Writable({ write() {} }), new PassThrough(), Readable.from([bytes, bytes])]
  const controller = new AbortController()
  const { signal } = controller
  silent.write(bytes.subarray(0, 100))
  setTimeout(() => controller.abort(boom), 20)
  const outcomes = await Promise.allSettled([
    save(m, new Writable({ write: (_, __, done) => done(boom) })),
    save(m, sink(), { encode: fail }),
    save(m, stuck, { signal }),
    save(m, sink(), { signal: AbortSignal.abort(boom) }),
    load(
      AvlMap,
      new Readable({
        read() {
          this.destroy(boom)
        },
      }),
    ),
    load(AvlMap, refused, { decode: fail }),
    load(AvlMap, silent, { signal }),
    load(AvlMap, sourceOf(bytes), { signal: AbortSignal.abort(boom) }),
  ])
  expect(outcomes.map(({ reason }) => reason === boom)).toEqual(new Array(8).fill(true))
  expect([stuck, silent, refused].map((stream) => stream.destroyed)).toEqual([true, true, true])
})

test('a stream is destroyed too if the collection cannot be read at all', async () => {
  for (const collection of [new AvlMap(), new AvlPriorityMap(), new AvlSet([1]).snapshot()]) {
    const stream = sink()
    collection.destroy()
    await expectRejection(save(collection, stream), 'DESTROYED')
    expect(stream.destroyed).toBe(true)
  }
})

test('bad arguments are refused', async () => {
  const m = new AvlMap()
  const bytes = await bytesOf(m)
  for (const bad of [undefined, 'index.avl', new Map(), AvlMap, m.cursor(), new Proxy(m, {})])
    await expectRejection(save(bad, sink()), 'OPTION')
  for (const bad of [undefined, 'index.avl', Map, m, m.snapshot().constructor])
    await expectRejection(load(bad, sourceOf(bytes)), 'OPTION')
  for (const bad of [undefined, '', 5, bytes, {}, new URL('https://example.com/')]) {
    await expectRejection(save(m, bad), 'OPTION')
    await expectRejection(load(AvlMap, bad), 'OPTION')
  }
  await expectRejection(save(m, { write() {}, on() {} }), 'OPTION', /Writable/)
  await expectRejection(save(m, new PassThrough().end()), 'OPTION', /already been ended/)
  for (const bad of [
    null,
    String,
    AbortSignal.abort(),
    { signal: 1 },
    { encode: 1, decode: 1 },
    { descending: true },
  ]) {
    await expectRejection(save(m, sink(), bad), 'OPTION')
    await expectRejection(load(AvlMap, sourceOf(bytes), bad), 'OPTION')
  }
  for (const bad of [{ decode: 1 }, { sortKey: 1 }, { backend: 'c' }])
    await expectRejection(load(AvlMap, sourceOf(bytes), bad), 'OPTION')
  await expectRejection(load(AvlMap, Readable.from([bytes.toString()])), 'OPTION', /encoding/)
})

test('a large entry that is too deep by itself is refused, though its chunk had most of it already', async () => {
  const m = new AvlMap()
  for (let i = 0; i < 2500; i++) m.set(i, { previous: m.get(i - 1) })
  m.last()[1].body = 'x'.repeat(300_000)
  await expectRejection(bytesOf(m), 'LIMIT', /nested/)
})

test.each(['ts', 'native'])('%s: a weight function may save its own priority map', async (backend) => {
  const m = new AvlPriorityMap(pairs(3), { backend })
  const saves = []
  m.totals(() => saves.push(bytesOf(m)))
  expect([...(await load(AvlPriorityMap, sourceOf((await Promise.all(saves))[2])))]).toEqual(pairs(3))
})
