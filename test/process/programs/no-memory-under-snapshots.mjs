// Writes to a map in C that has snapshots open, until there is no memory for the keys.
import assert from 'node:assert/strict'
import { AvlMap } from 'avlmap'
import { longStrings, NO_MEMORY, withLittleRoom } from '../../support/scarcity.mjs'

const long = longStrings(48)
const map = new AvlMap(null, { backend: 'native' }).setMany([...'abc'], [1, 2, 3])
const older = map.snapshot()
map.set('a', 4).delete('b')
const newer = map.snapshot()

function expectSnapshots() {
  map.validate()
  assert.deepEqual([older.size, JSON.stringify(older)], [3, '[["a",1],["b",2],["c",3]]'])
  assert.deepEqual([newer.size, JSON.stringify(newer)], [2, '[["a",4],["c",3]]'])
}

await withLittleRoom(() => {
  const keys = [...'abc', ...long]
  assert.throws(() => map.setMany(keys, keys), NO_MEMORY)
  assert.equal(JSON.stringify(map), JSON.stringify(newer))
  expectSnapshots()

  // Each short key is exchanged for a long one, until that fails too.
  const cursor = map.cursor()
  let done = 0
  assert.throws(() => {
    for (; done < long.length; done++) assert.ok(cursor.insert('short', done) && cursor.setKey(long[done]))
  }, NO_MEMORY)
  assert.deepEqual([cursor.key, cursor.value, map.has(long[done]), map.size], ['short', done, false, done + 3])
  expectSnapshots()

  let added = 0
  assert.throws(() => {
    for (const key of long.slice(done)) added += +map.insert(key, 0)
  }, NO_MEMORY)
  assert.equal(map.size, done + added + 3)
  expectSnapshots()

  // Deleting needs no native memory, even with snapshots open.
  assert.equal(map.deleteRange({}), done + added + 3)
  expectSnapshots()
})

assert.equal(map.setMany(long, long).size, long.length)
expectSnapshots()
console.log(JSON.stringify({ backend: map.backend }))
