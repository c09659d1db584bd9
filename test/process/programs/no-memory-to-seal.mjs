// Changes a map under a snapshot for far longer than a history's budget, with no memory for the copy that would seal it.
import assert from 'node:assert/strict'
import { AvlMap } from 'avlmap'
import { longStrings, NO_MEMORY, withLittleRoom } from '../../support/scarcity.mjs'

const keys = [...longStrings(64), ...Array.from({ length: 500 }, (_, i) => `short ${1000 + i}`)]
const values = keys.map((_, i) => i)
const map = new AvlMap(null, { backend: 'native' }).setMany(keys, values)
const snapshot = map.snapshot()

await withLittleRoom(() => {
  assert.throws(() => map.clone(), NO_MEMORY)
  for (const key of keys.slice(64, 400)) map.set(key, 'new')
  assert.equal(map.deleteRange({ gte: keys[400] }), 164)
  assert.deepEqual([...snapshot.values()], values)
})

for (let i = 0; i < 500; i++) map.set(`later ${i}`, i)
map.validate()
assert.deepEqual([...snapshot.values()], values)
console.log(JSON.stringify({ size: map.size }))
