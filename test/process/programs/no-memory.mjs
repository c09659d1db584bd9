// Runs out of memory under a cap that the test sets, and checks that nothing is lost.
import assert from 'node:assert/strict'
import { AvlMap, AvlSet } from 'avlmap'

const NO_MEMORY = { name: 'RangeError', code: 'ERR_AVL_NO_MEMORY' }
const from = (start, length) => Float64Array.from({ length }, (_, i) => start + i)

// Just short of a full page of runs, so that a thousand more entries need another.
const SIZE = 2048 * 128 - 1000
const map = new AvlMap().setMany(from(0, SIZE), from(0, SIZE))
const keys = Float64Array.of(5, 6, 5, ...from(SIZE, 3000))
const values = new Array(keys.length).fill('new')
const interleaved = from(0, 6000).map((i) => (i % 2 ? i : SIZE + i))
const tuples = new AvlMap()
for (let i = 0; i < SIZE; i++) tuples.set([i], i)
const tupleKeys = Array.from(keys, (key) => [key])
const strings = new AvlSet(['kept'], { backend: 'native' })
const longStrings = [...'abcdefgh'].map((letter) => letter.repeat(2 ** 20))
assert.ok(!strings.hasMany(longStrings).includes(true))

// A set of numbers has nothing on the JavaScript heap, so it is native memory that runs out.
const hog = new AvlSet()
let count = 0
assert.throws(() => {
  for (; ; count++) hog.add(count)
}, NO_MEMORY)
assert.deepEqual([hog.size, hog.last(), hog.has(count)], [count, count - 1, false])
assert.throws(() => hog.clone(), NO_MEMORY)

// The overwrites and several chunks succeed before these fail, and all of that must be undone.
assert.throws(() => map.setMany(keys, values), NO_MEMORY)
assert.throws(() => map.setMany(keys.subarray(1), keys.subarray(0, -1)), NO_MEMORY)
// Here the chunk that fails has overwritten some too.
assert.throws(() => map.setMany(interleaved, interleaved.map(Math.sqrt)), NO_MEMORY)
assert.throws(() => tuples.setMany(tupleKeys, values), NO_MEMORY)
assert.throws(() => strings.addMany(longStrings), NO_MEMORY)
assert.deepEqual([map.size, map.get(5), map.get(6), map.last()], [SIZE, 5, 6, [SIZE - 1, SIZE - 1]])
assert.deepEqual([tuples.size, tuples.get([5]), tuples.get([6]), tuples.last()], [SIZE, 5, 6, [[SIZE - 1], SIZE - 1]])
assert.deepEqual([...strings], ['kept'])
for (const collection of [hog, map, tuples, strings]) collection.validate()

// Reading and deleting, at either end too, need no memory.
assert.deepEqual(
  [hog.rank(count), hog.at(-2), hog.delete(5000), hog.count({ gt: count - 301 })],
  [count, count - 2, true, 300],
)
for (let i = 0; i < 1000; i++) assert.ok(hog.popFirst() === i && hog.popLast() === count - 1 - i)

hog.deleteRange({ gte: count / 2 })
assert.deepEqual([hog.add(count).last(), map.setMany(keys, values).get(5)], [count, 'new'])
assert.equal(strings.addMany(longStrings).size, 9)
for (const [key, value] of map) assert.equal(value, key >= SIZE || key === 5 || key === 6 ? 'new' : key)
console.log(JSON.stringify({ backend: map.backend, count }))
