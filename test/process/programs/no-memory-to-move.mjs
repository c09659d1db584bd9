// Takes an 'auto' map past the size at which it moves to C, when C has no room for it, and again when it has.
import assert from 'node:assert/strict'
import { AvlMap } from 'avlmap'
import { longStrings, NO_MEMORY, withLittleRoom } from '../../support/scarcity.mjs'

const SIZE = 48
const texts = longStrings(SIZE + 1)
const KINDS = {
  string: [texts, {}],
  tuple: [texts.map((text) => [text, null]).reverse(), { descending: true }],
  sortKey: [texts.map((text) => ({ text })), { sortKey: (key) => key.text }],
}

const [keys, options] = KINDS[process.argv[2]]
const extra = keys.pop()
const map = new AvlMap(null, { ...options, backend: 'auto', [Symbol.for('avlmap.large')]: SIZE })
for (const [i, key] of keys.entries()) map.set(key, i)
const [iterator, cursor, snapshot] = [map.values(), map.cursor(), map.snapshot()]
iterator.next()
cursor.at(5)
const isWhole = (view) => view.size === SIZE && [...view].every(([key, i], at) => key === keys[at] && i === at)

await withLittleRoom(() => {
  for (const name of ['set', 'insert', 'update']) assert.throws(() => map[name](extra, String), NO_MEMORY, name)
  assert.throws(() => cursor.insert(extra, 'lost'), NO_MEMORY)
  assert.throws(() => map.setMany([keys[0], extra], ['lost', 'lost']), NO_MEMORY)
  map.validate()
  assert.ok(isWhole(map) && isWhole(snapshot))
  assert.deepEqual([map.stats().nativeBytes, iterator.next().value, cursor.value], [0, 1, 5])
  assert.ok(map.set(keys[9], 9).delete(keys[9]))
})

map.set(extra, SIZE).set(keys[9], 9).validate()
assert.deepEqual([map.size, iterator.next().value, cursor.value, isWhole(snapshot)], [SIZE + 1, 2, 5, true])
console.log(JSON.stringify({ moved: map.stats().nativeBytes > 0 }))
