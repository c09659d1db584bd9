import { runInNewContext } from 'node:vm'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { expectError, onBothEngines, seed, shuffled, upTo } from '../support/helpers.mjs'
import { compareKeys } from '../support/oracle.mjs'

const SAMPLES = [1, 'a', 1n, new Date(1), Uint8Array.of(1), [1]]
const NO_KEYS = [
  ...[Number.NaN, undefined, null, true, Symbol('s'), () => {}, {}, Object.create(null), new Date(Number.NaN)],
  ...[Object(1), new Int8Array(1), new Uint8ClampedArray(1), new ArrayBuffer(1), Object.create(Date.prototype)],
  ...[[Number.NaN], [1, undefined], new Array(1), [[{}]], { [Symbol.toStringTag]: 'Uint8Array', length: 0 }],
]

onBothEngines(({ map, set }) => {
  test.each([
    [-1, 0, 1],
    [-1n, 0n, 1n],
    [undefined, '', 'a'],
  ])('a falsy key is a key: %s, %s, %s', (below, falsy, above) => {
    const s = set([above, falsy, below ?? above])
    expect([s.lower(falsy), [...s.keys({ gte: falsy })], s.count({ gt: falsy })]).toEqual([below, [falsy, above], 1])
  })

  test('-0 is stored as 0', () => {
    for (const s of [set([-0]), set().addMany([-1, -0]), set([-0], { sortKey: (key) => key })]) expect(s.last()).toBe(0)
    expect(set([[-0], [0]]).size).toBe(1)
    expect(set([-0], { sortKey: (key) => 1 / key }).has(0)).toBe(true)
    const cursor = set([0]).cursor()
    cursor.find(-0)
    expect(cursor.key).toBe(0)
  })

  test('strings order by code unit, with NUL and lone surrogates', () => {
    const keys = ['\uFFFD', '\u{1F600}', '\uD800', 'a\0b', 'a']
    expect([...set(keys)]).toEqual([...keys].sort())
  })

  test('every code unit keeps its order, in short and long strings and in tuples', () => {
    const units = upTo(0x10000).map((unit) => String.fromCharCode(unit))
    for (const wrap of [(unit) => unit, (unit) => `${unit} and a longer tail`, (unit) => [unit, 0]]) {
      const keys = units.map(wrap)
      const s = set(shuffled(keys))
      expect(keys.every((key, i) => s.at(i) === key)).toBe(true)
      expect(s.hasMany(keys).every(Boolean)).toBe(true)
    }
  })

  test('every bit of a number in a tuple counts, and outweighs what follows it', () => {
    const bits = upTo(64).flatMap((bit) => [0n, 0x3ffn << 52n].map((base) => base ^ (1n << BigInt(bit))))
    const near = BigUint64Array.from(bits.flatMap((pattern) => [pattern - 1n, pattern, pattern + 1n]))
    const sizes = [...new Float64Array(near.buffer), Number.MAX_VALUE, Number.POSITIVE_INFINITY]
    const numbers = [...new Set(sizes.flatMap((size) => [size, -size]))].filter((number) => !Number.isNaN(number))
    const keys = numbers.sort((a, b) => a - b).flatMap((number) => [[number], [number, -1], [number, []]])
    expect([...set(shuffled(keys))]).toEqual(keys)
  })

  const leaves = [
    fc.double({ noNaN: true }),
    fc.string({ unit: fc.nat(0xffff).map((unit) => String.fromCharCode(unit)), maxLength: 20 }),
    fc.oneof(fc.bigInt(), fc.bigInt(-(2n ** 65n), 2n ** 65n)),
    fc.date({ noInvalidDate: true }),
    fc.uint8Array({ maxLength: 40 }),
  ]
  const { tuple } = fc.letrec((tie) => ({ tuple: fc.array(fc.oneof(...leaves, tie('tuple')), { maxLength: 3 }) }))

  test('arbitrary keys of each kind follow the documented order', () => {
    for (const arbitrary of [...leaves, tuple]) {
      const property = fc.property(fc.array(arbitrary, { maxLength: 40 }), (keys) => {
        const sorted = keys.toSorted(compareKeys).filter((key, i, all) => i === 0 || compareKeys(all[i - 1], key) !== 0)
        expect([...set(keys)]).toEqual(sorted.map((key) => (key === 0 ? 0 : key)))
      })
      fc.assert(property, { seed })
    }
  })

  test.each(SAMPLES.map((sample) => [sample]))('a map of keys like %s refuses all else, and is unchanged', (sample) => {
    const m = map([[sample, 'kept']])
    for (const bad of [...NO_KEYS, ...SAMPLES.filter((other) => other !== sample)]) {
      const cursor = m.cursor()
      for (const name of ['set', 'insert', 'getOrInsert', 'getOrInsertComputed', 'update', 'floor', 'higher', 'rank']) {
        expectError(() => m[name](bad, String), 'KEY')
      }
      for (const name of ['seek', 'insert']) expectError(() => cursor[name](bad), 'KEY')
      expectError(() => m.setMany([sample, bad], ['lost', 'lost']), 'KEY')
      if (bad !== undefined) expectError(() => m.keys({ lt: bad }), 'KEY')
      expect([m.get(bad), m.has(bad), m.delete(bad), cursor.find(bad)]).toEqual([undefined, false, false, false])
      expect([m.getMany([bad, sample, bad]), m.deleteMany([bad])]).toEqual([[undefined, 'kept', undefined], 0])
    }
    expect([...m]).toEqual([[sample, 'kept']])
  })

  test('only a key that is stored fixes the kind, and it stays fixed', () => {
    const m = map()
    for (const bad of NO_KEYS) expectError(() => m.set(bad, 1), 'KEY')
    expectError(() => m.setMany([1, 'a'], [1, 2]), 'KEY')
    expect([m.get(1), m.floor(1), m.count({ gt: 1 })]).toEqual([undefined, undefined, 0])
    m.set('a', 1).clear()
    expectError(() => m.set(1, 1), 'KEY', /string keys.*number; got 1$/)
    expectError(() => m.clone().floor(1), 'KEY')
  })

  test('messages show the value, cut short', () => {
    expectError(() => set([1, 'x'.repeat(1000)]), 'KEY', /got "x{40}…"$/)
    expectError(() => set([{ price: 1 }]), 'KEY', /sortKey or compare.*\{ price \}/)
    expectError(() => set([1, 2n ** 100_000n]), 'KEY', /a bigint of over/)
  })

  test('the key object stored first stays', () => {
    for (const make of [() => new Date(5), () => Buffer.from('a'), () => [1, 'a']]) {
      const first = make()
      const m = map([[first, 1]]).set(make(), 2)
      m.setMany([make()], [3])
      expect([m.size, m.first()[0] === first, m.get(make())]).toEqual([1, true, 3])
    }
  })

  test.each([
    ['Date', (n) => new Date(n), (key) => key.setTime(-1)],
    ['bytes', (n) => Uint8Array.of(n >> 8, n), (key) => key.fill(0)],
    ['tuple', (n) => [[n]], (key) => key[0].pop()],
    ['object', (n) => ({ n: `${1000 + n}` }), (key) => Object.assign(key, { n: '' }), { sortKey: (key) => key.n }],
  ])('changing a stored %s disturbs nothing, even during a walk', (_, make, spoil, options) => {
    const s = set(upTo(300).map(make), options)
    const bound = make(250)
    const iterator = s.keys({ lt: bound })
    for (const key of [bound, ...s]) spoil(key)
    s.validate()
    expect(s.union(s).size).toBe(300)
    let visits = 0
    for (const _ of iterator) expect(s.delete(make(visits++))).toBe(true)
    expect([visits, s.size]).toEqual([250, 50])
  })

  test('Dates, bytes and arrays from another realm are keys', () => {
    for (const source of ['new Date(5)', 'Uint8Array.of(5)', '[new Date(5), Uint8Array.of(5), [5]]']) {
      const local = new Function(`return ${source}`)()
      expect(set([runInNewContext(source)]).has(local)).toBe(true)
      expect(set([local]).has(runInNewContext(source))).toBe(true)
    }
    expect(set([1, 2]).count(runInNewContext('({ gt: 1 })'))).toBe(1)
  })

  test('a view on part of a buffer is only its own bytes, and stays so when that is transferred', () => {
    const whole = Uint8Array.from(upTo(100))
    const s = set([whole.subarray(10, 60), new Uint8Array(0)])
    expect(s.has(whole.slice(10, 60))).toBe(true)
    structuredClone(whole.buffer, { transfer: [whole.buffer] })
    expect([s.has(whole), s.has(Uint8Array.from(upTo(60).slice(10)))]).toEqual([false, true])
  })

  test.each([
    ['transferred', (buffer) => structuredClone(buffer, { transfer: [buffer] })],
    ['shrunk from under it', (buffer) => buffer.resize(2)],
  ])('a view whose buffer has been %s is no key and no list, though it seems empty', (_, spoil) => {
    const buffer = new ArrayBuffer(8, { maxByteLength: 8 })
    const [view, empty] = [new Uint8Array(buffer, 4, 4), new Uint8Array(0)]
    spoil(buffer)
    for (const [key, stored, options] of [
      [view, empty],
      [view, empty, { copyKeys: true }],
      [
        [1, [view]],
        [1, [empty]],
      ],
      [{ view }, { view: empty }, { sortKey: (key) => key.view }],
    ]) {
      const s = set([stored], options)
      for (const use of [
        () => s.add(key),
        () => s.addMany([key]),
        () => s.rank(key),
        () => s.count({ gt: key }),
        () => set([key], options),
      ])
        expectError(use, 'KEY', /detached/)
      expect([s.has(key), s.hasMany([key]), s.delete(key), s.size]).toEqual([false, [false], false, 1])
    }
    const m = map([[1, 1]])
    for (const name of ['getMany', 'hasMany', 'deleteMany']) expectError(() => m[name](view), 'OPTION', /detached/)
    for (const use of [
      () => m.setMany(view, []),
      () => m.setMany([], view),
      () => set().addMany(view),
      () => set(view),
    ])
      expectError(use, 'OPTION', /detached/)
    expectError(() => set([empty]).count({ prefix: view }), 'KEY', /detached/)
  })

  test.each([0, 255])('byte keys of every length to 80 that differ only in how many %i they end with', (byte) => {
    const keys = upTo(81).map((length) => new Uint8Array(length).fill(byte))
    for (const s of [set(keys.toReversed()), set().addMany([...keys, ...keys, ...keys, ...keys].reverse())]) {
      expect(keys.map((key) => s.rank(key.slice()))).toEqual(upTo(81))
      const lengths = []
      for (const key of s) if (s.delete(key)) lengths.push(key.length)
      expect(lengths).toEqual(upTo(81))
    }
  })

  test('a byte key is its real bytes, whatever its length claims', () => {
    const claiming = (length) => Object.defineProperty(Uint8Array.of(1, 2), 'length', { value: length })
    for (const wrap of [(key) => key, (key) => [key]]) {
      const s = set([wrap(Uint8Array.of(1, 2))])
      expect(s.hasMany([-1, 1, 99].map((length) => wrap(claiming(length))))).toEqual([true, true, true])
    }
  })

  test('a tuple whose elements use other maps as they are read is still the same key', () => {
    const [strings, tuples] = [set(['x']), set([['x']])]
    const busy = (tuple) =>
      new Proxy(tuple, {
        get(target, name) {
          strings.has('other bytes')
          tuples.has(['other bytes', {}])
          return target[name]
        },
      })
    expect(set([busy(['a', busy([1, 'b']), 2])]).has(['a', [1, 'b'], 2])).toBe(true)
  })

  test('sortKey is called once for each key handed in', () => {
    let calls = 0
    const sortKey = (key) => {
      calls++
      return [key.id]
    }
    const m = map(null, { sortKey })
    const key = (id) => ({ id })
    const uses = [
      ...['set', 'get', 'has', 'insert', 'getOrInsert', 'floor', 'rank', 'delete'].map((name) => () => m[name](key(1))),
      () => m.update(key(2), () => m.clear()),
      () => m.setMany([key(3)], [3]),
      () => m.getMany([key(3)]),
      () => m.clone().deleteMany([key(3)]),
      () => Array.from(m.keys({ lte: key(9) }), () => m.popFirst()),
    ]
    for (const [i, use] of uses.entries()) {
      use()
      expect(calls).toBe(i + 1)
    }
  })

  test('sortKey may return one array over and over', () => {
    const scratch = []
    const s = set(null, { sortKey: (key) => Object.assign(scratch, [-key]) })
    expect([...s.addMany([1, 2, 3]).keys({ gte: 3, lt: 1 })]).toEqual([3, 2])
  })

  test('sortKey may read its map but not change it', () => {
    let action
    const sortKey = (key) => {
      if (key === 9) action()
      return key
    }
    const m = map([[1, 'a']], { sortKey })
    const cursor = m.cursor()
    cursor.first()
    const changes = [
      ...['set', 'insert', 'update', 'delete', 'clear', 'popFirst', 'destroy'].map((name) => () => m[name](1, String)),
      ...[() => m.deleteRange({}), () => m.setMany([1], [1]), () => m.deleteMany([1])],
      ...['setValue', 'delete', 'insert'].map((name) => () => cursor[name](1)),
    ]
    for (action of changes) {
      for (const name of ['get', 'set', 'rank']) expectError(() => m[name](9), 'REENTRANT')
      expectError(() => m.getMany([9]), 'REENTRANT')
    }
    action = () => expect([...m]).toEqual([[1, 'a']])
    expect(m.set(9, 'b').size).toBe(2)
  })
})
