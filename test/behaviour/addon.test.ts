// The addon's own exports, called wrongly. Each call must end in an error or a harmless answer.
import { readFileSync } from 'node:fs'
import { AvlSet, nativeStatus } from 'avlmap'
import { expect, test } from 'vitest'
import { expectError, randomSource, shuffled, upTo } from '../support/helpers.mjs'
import { BYTES_START, EXCHANGE_BYTES, internals, MARKS_START, ROWS } from '../support/internals.mjs'

const [HANDLE, SERIAL, RESULT, KEY_LENGTH, MOVE_COUNT, , FROM, MODE, COUNT, KIND, IS_WIDE] = upTo(11)
const [WORDS, BYTES, BY_ARRIVAL, BY_MEMBER] = upTo(4)
const [REVERSE, INCLUSIVE, BEHIND, AS_STRING] = [1, 2, 4, 8]

/** A new exchange, aimed at a new tree. */
function open(shape) {
  const { operations, buffer, census } = internals(nativeStatus().path)
  const header = new Int32Array(buffer, 8, 14)
  const owner = {}
  header[MODE] = shape
  operations.create(owner)
  const views = {
    key: new Float64Array(buffer, 0, 1),
    numbers: new Float64Array(buffer, 64, ROWS),
    slots: new Int32Array(buffer, 64 + 16 * ROWS, ROWS),
    marks: new Int32Array(buffer, MARKS_START, 256),
    bytes: new Uint8Array(buffer, BYTES_START, 4096),
  }
  return { operations, buffer, census, header, owner, ...views }
}

const ON_A_TREE = Object.keys(open(WORDS).operations).filter(
  (name) => !['create', 'census', 'useKernel', 'makeText'].includes(name),
)

test('open takes only shared memory of the right type, length and alignment', () => {
  const { module } = internals(nativeStatus().path)
  const shared = (length) => new SharedArrayBuffer(length)
  const detached = new Uint8Array(EXCHANGE_BYTES)
  structuredClone(detached.buffer, { transfer: [detached.buffer] })
  for (const bad of [
    ...[undefined, 5, 'text', {}, shared(EXCHANGE_BYTES), new DataView(shared(EXCHANGE_BYTES))],
    ...[
      new Uint8Array(shared(EXCHANGE_BYTES - 1)),
      new Int8Array(shared(EXCHANGE_BYTES)),
      new Uint8Array(shared(EXCHANGE_BYTES + 1), 1),
    ],
    ...[new Uint8Array(EXCHANGE_BYTES), detached],
    new Uint8Array(Object.setPrototypeOf(new ArrayBuffer(EXCHANGE_BYTES), SharedArrayBuffer.prototype)),
  ]) {
    expectError(() => module.open(bad), 'OPTION')
  }
})

test('open is not deceived by a stand-in for SharedArrayBuffer', () => {
  const { module } = internals(nativeStatus().path)
  function StandIn(length) {
    return Object.setPrototypeOf(new ArrayBuffer(length), StandIn.prototype)
  }
  const view = new Uint8Array(new StandIn(EXCHANGE_BYTES))
  const original = SharedArrayBuffer
  globalThis.SharedArrayBuffer = StandIn
  try {
    expectError(() => module.open(view), 'OPTION')
  } finally {
    globalThis.SharedArrayBuffer = original
  }
})

test('a function cannot be parted from the memory that it uses', () => {
  const { find } = open(WORDS).operations
  expect([Reflect.deleteProperty(find, 'exchange'), Reflect.set(find, 'exchange', null)]).toEqual([false, false])
})

test('a stale or made-up handle is an error, even after its row is used again', () => {
  const { operations, header } = open(WORDS)
  const [handle, serial] = header
  operations.destroy()
  const successor = new AvlSet([1], { backend: 'native' })
  for (const pair of [
    [handle, serial],
    [handle, 0],
    [-1, 1],
    [2 ** 30, 1],
  ]) {
    header.set(pair)
    for (const name of ON_A_TREE) expectError(() => operations[name]({}), 'DESTROYED')
  }
  expect([...successor]).toEqual([1])
})

test('an operation refuses a tree of the other kind', () => {
  expectError(() => open(WORDS).operations.setMember(), 'OPTION', /another kind/)
  expectError(() => open(BY_ARRIVAL).operations.insert(), 'OPTION', /another kind/)
  expectError(() => open(WORDS).operations.insertString(undefined, 'value'), 'OPTION', /no place/)
  expectError(() => open(WORDS).operations.writeString(1), 'OPTION', /must be a string/)
})

test('wrong types and lengths are errors', () => {
  const { operations, header, marks, owner } = open(BYTES)
  for (const name of ['create', 'copy'])
    for (const bad of [undefined, null, 1]) expectError(() => operations[name](bad), 'OPTION')
  expectError(() => operations.useKernel(1), 'OPTION')
  for (const name of ['find', 'get', 'insert', 'insertNear', 'remove', 'rank', 'readFrom']) {
    header[KEY_LENGTH] = -1
    for (const bad of [undefined, 1, owner, 'x'.repeat(2 ** 20 + 1)]) expectError(() => operations[name](bad), 'OPTION')
    for (header[KEY_LENGTH] of [2 ** 23, -2]) expectError(() => operations[name](), 'OPTION')
  }
  for (header[COUNT] of [257, -1]) {
    for (const name of ['readAt', 'readAfter', 'readKeys', 'readStrings', 'readValues', 'writeValues'])
      expectError(() => operations[name](), 'OPTION')
  }
  for ([header[KEY_LENGTH], header[COUNT], marks[0], marks[1]] of [
    [0, 257, 0, 0],
    [0, 2, 5, 4],
    [0, 1, -1, 0],
    [-1, 1, 4, 0],
  ]) {
    for (const name of ['findMany', 'insertMany', 'removeMany']) expectError(() => operations[name]('abc'), 'OPTION')
  }
  expectError(() => operations.readKeys(), 'OPTION')
  for ([header[FROM], header[COUNT], header[IS_WIDE]] of [
    [-1, 1, 0],
    [1, -1, 0],
    [5 * 2 ** 20, 65, 0],
    [2 ** 20, 1, 1],
  ])
    expectError(() => operations.makeText(), 'OPTION', /outside/)
  header[KEY_LENGTH] = 1
  operations.insert()
  expectError(() => operations.keepValues(), 'OPTION')
})

test.each([
  [WORDS, 0],
  [BYTES, 0],
  [WORDS, 1],
  [BYTES, 1],
  [WORDS, 2],
  [BYTES, 2],
  [BY_ARRIVAL, 0],
  [BY_MEMBER, 0],
])('a tree stays sound whatever the exchange holds', (shape, hasValues) => {
  const { operations, buffer, header, marks, slots, owner } = open(shape)
  header[MODE] = hasValues
  if (shape <= BYTES) operations.keepValues()
  const [handle, serial] = header
  const random = randomSource()
  const noise = new Int32Array(buffer)
  for (let i = 16; i < 300_000; i++) noise[i] = random(2 ** 32)
  const often = shape <= BYTES ? ['insert', 'insertNear', 'insertString'] : ['setMember', 'setMember']
  const isOwn = (name) => /Member$|Score$|Entry$|Entries$/.test(name) === shape > BYTES
  const shared = ['readAt', 'readAfter', 'readKeys', 'makeText', 'rankOf', 'pop']
  const own = ON_A_TREE.filter((name) => isOwn(name) && !['clear', 'destroy', 'copy'].includes(name))
  const names = [...new Set([...own, ...shared]), ...often]
  let answers = 0
  for (let step = 0; step < 20_000; step++) {
    for (const field of [RESULT, KEY_LENGTH, MOVE_COUNT, FROM, MODE, COUNT, KIND, IS_WIDE]) {
      header[field] = random(8) ? random(field === FROM || field === MODE ? 3000 : 100) - 1 : random(2 ** 32)
    }
    for (let i = 0; i < 100; i++) marks[i] = random(500) ? (marks[i - 1] ?? 0) + random(20) : random(2 ** 32)
    slots[random(100)] = random(2) ? random(30_000) : random(2 ** 32)
    for (const i of [0, 1, 16, 16 + random(200)]) noise[i] = random(2 ** 32)
    // Values that claim to be strings.
    if (random(2)) noise.set([random(2 ** 18), -1], 16 + 2 * ROWS + 2 * random(2))
    try {
      operations[names[random(names.length)]](
        String(random(1e9)).repeat(random(200)),
        'é€'.slice(0, random(3)).repeat(random(99)),
      )
      answers++
    } catch (error) {
      expect(error.code).toBe('ERR_AVL_OPTION')
    }
  }
  expect([header[HANDLE], header[SERIAL], operations.verify(), owner]).toEqual([handle, serial, undefined, {}])
  expect(answers).toBeGreaterThan(10_000)
})

const plain = (Type, values) => Type.from(values)
function shared(Type, values) {
  const array = new Type(new SharedArrayBuffer(values.length * Type.BYTES_PER_ELEMENT))
  array.set(values)
  return array
}

test.each([plain, shared])('load sorts $name arrays, and gives each key its slot, inverted for a repeat', (make) => {
  const words = open(WORDS)
  const claims = make(Int32Array, upTo(6))
  const before = words.census().bytes
  words.operations.load(make(Float64Array, [5, -0, -Infinity, 5, 0, 5]), undefined, claims)
  expect([words.header[RESULT], words.header[MOVE_COUNT], ...claims]).toEqual([3, 0, 2, 1, 0, ~2, ~1, ~2])
  words.header[COUNT] = 3
  words.operations.readAt()
  expect([...words.numbers.slice(1, 4), ...words.slots.slice(1, 4)]).toEqual([-Infinity, 0, 5, 0, 1, 2])
  expect(words.census().bytes - before).toBeLessThan(200)

  const { operations, header } = open(BYTES)
  operations.load(make(Uint8Array, [2, 1, 2, 2, 1, 1, 9]), make(Uint32Array, [2, 3, 3, 5, 6, 6]), claims)
  expect([header[RESULT], ...claims, operations.verify()]).toEqual([4, 3, 2, 0, ~3, 1, ~0, undefined])
})

test('load refuses wrong arrays and a tree that is not empty', () => {
  const claims = new Int32Array(4).subarray(2)
  const detached = new Float64Array(2)
  structuredClone(detached.buffer, { transfer: [detached.buffer] })
  const words = open(WORDS)
  for (const bad of [
    [],
    [[1, 2], undefined, claims],
    [new Float32Array(2), undefined, claims],
    [new Float64Array(2), new Uint32Array(2), claims],
    [new Float64Array(2), undefined, new Uint32Array(2)],
    [new Float64Array(3), undefined, claims],
    [new Float64Array(claims.buffer), undefined, claims],
    [detached, undefined, new Int32Array(0)],
  ]) {
    expectError(() => words.operations.load(...bad), 'OPTION')
  }
  words.operations.load(new Float64Array(0), undefined, new Int32Array(0))
  expect(words.header[RESULT]).toBe(0)
  words.operations.load(new Float64Array(2), undefined, claims)
  expectError(() => words.operations.load(new Float64Array(2), undefined, claims), 'OPTION')

  const { operations } = open(BYTES)
  const overlapping = new Uint32Array(claims.buffer, claims.byteOffset).fill(1)
  for (const ends of [undefined, Uint32Array.of(1), Uint32Array.of(2, 1), Uint32Array.of(1, 4), overlapping]) {
    expectError(() => operations.load(new Uint8Array(3), ends, claims), 'OPTION')
  }
  expectError(() => operations.load(new Uint8Array(2 ** 23 + 1), Uint32Array.of(0, 2 ** 23 + 1), claims), 'LIMIT')
})

test.each([
  ['abc', [1, 1, 3], [97, 98, 99], [1, 1, 3]],
  ['a\u00e9\uffffb', [2, 3, 4], [97, 0x80, 0xe9, 0xc0, 255, 255, 98], [3, 6, 7]],
])('packMany packs %j and marks where its keys end', (text, units, packed, ends) => {
  const { operations, header, marks, bytes } = open(BYTES)
  header[COUNT] = units.length
  marks.set(units)
  operations.packMany(text)
  expect([[...bytes.slice(0, packed.length)], [...marks.slice(0, ends.length)]]).toEqual([packed, ends])
  marks[2] = text.length + 1
  for (const bad of [text, 1]) expectError(() => operations.packMany(bad), 'OPTION')
})

test('a read can also give the entry behind its first', () => {
  const { operations, header, key, numbers, slots } = open(WORDS)
  /** The number of entries read, and the key behind them. */
  function read(mode, start) {
    key[0] = start
    header.set([mode | BEHIND, 2], MODE)
    operations.readFrom()
    return [header[RESULT], slots[0] === -1 ? undefined : numbers[0]]
  }
  expect(read(0, 1)).toEqual([0, undefined])
  operations.load(Float64Array.from(upTo(200)), undefined, new Int32Array(200))
  expect(read(INCLUSIVE, 128)).toEqual([2, 127])
  expect(read(0, 128)).toEqual([2, 128])
  expect(read(REVERSE, 128)).toEqual([2, 128])
  expect(read(INCLUSIVE, 0)).toEqual([2, undefined])
  expect(read(0, 500)).toEqual([0, 199])
  expect(read(REVERSE, -1)).toEqual([0, 0])
})

test.each([
  ['a unit that is cut short', [0xc1, 0], 1],
  ['more units than a key may have', new Array(2 ** 20 + 50).fill(98).fill(0x80, 0, 2), 2 ** 20],
])('bytes that no string packs into, such as %s, are read as some string', (_, packed, length) => {
  const { operations, header, buffer } = open(BYTES)
  new Uint8Array(buffer, BYTES_START).set(packed)
  header[KEY_LENGTH] = packed.length
  operations.insert()
  header.set([header[RESULT], AS_STRING, 1], FROM)
  expect(operations.readKeys().length).toBe(length)
})

test('destroy frees at once', () => {
  const { census } = internals(nativeStatus().path)
  const s = new AvlSet(upTo(1000), { backend: 'native' })
  const [before, { nativeBytes }] = [census(), s.stats()]
  s.destroy()
  expect(census()).toEqual({ trees: before.trees - 1, bytes: before.bytes - nativeBytes })
})

test("this processor's vector kernel gives the same maps as the scalar one", () => {
  const { useKernel } = internals(nativeStatus().path)
  const keys = shuffled(upTo(20_000).map((i) => (i - 10_000) * 1.5))
  const results = ['scalar', 'avx2', 'neon'].map((kernel) => {
    if (!useKernel(kernel)) return undefined
    const s = new AvlSet(keys, { backend: 'native' })
    s.deleteMany(keys.slice(0, 9000))
    s.validate()
    return keys.map((key) => s.rank(key) + s.rank(key + 1))
  })
  if (process.arch === 'arm64') expect(results[2]).toBeDefined()
  if (process.arch === 'x64' && process.platform === 'linux')
    expect(results[1] !== undefined).toBe(/\bavx2\b/.test(readFileSync('/proc/cpuinfo', 'latin1')))
  const sorted = keys.slice(9000).sort((a, b) => a - b)
  expect(results[0][keys.indexOf(sorted[5000])]).toBe(10_001)
  for (const result of results.slice(1).filter(Boolean)) expect(result).toEqual(results[0])
})
