// A quick check that the package works in some runtime or install. The argument is the backend to expect.
import assert from 'node:assert/strict'
import process from 'node:process'
import { AvlMap, AvlSet, nativeStatus } from 'avlmap'

const expected = process.argv[2]
assert.equal(new AvlMap().backend, expected, JSON.stringify(nativeStatus()))

// By default, maps as small as these would never reach C.
const options = { backend: expected }
for (const keyOf of [(i) => i, (i) => `key number ${10_000 + i}`, (i) => [BigInt(i), new Date(i)]]) {
  const map = new AvlMap(null, options)
  for (let i = 0; i < 1000; i++) map.set(keyOf((i * 7) % 1000), (i * 7) % 1000)
  for (const [key, value] of map) if (value % 2 === 1) map.delete(key)
  map.validate()
  assert.deepEqual([map.size, map.floor(keyOf(11))[1], map.rank(keyOf(100))], [500, 10, 50])
  assert.deepEqual(map.clone().getMany([keyOf(2), keyOf(3)]), [2, undefined])
  assert.throws(() => map.set(null, 0), { code: 'ERR_AVL_KEY' })
  map.destroy()
}
// Enough forgotten sets that some are finalized, and some are still alive at exit.
for (let i = 0; i < (expected === 'native' ? 100_000 : 1); i++) {
  assert.equal(new AvlSet([i, -1], options).first(), -1)
  if (i % 10_000 === 0) await new Promise((resolve) => setTimeout(resolve, 1))
}
console.log(JSON.stringify(nativeStatus()))
