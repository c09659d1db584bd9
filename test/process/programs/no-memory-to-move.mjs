// Takes 'auto' maps past the size at which they move to C, when C has no room for them, and again when it has.
import assert from 'node:assert/strict'
import { AvlMap } from 'avlmap'
import { longStrings, NO_MEMORY, withRoomFor } from '../../support/scarcity.mjs'

const SIZE = 128
const texts = longStrings(SIZE + 1)
const moved = []

for (const [keys, options] of [
  [texts, {}],
  [texts.map((text) => [text, null]).reverse(), { descending: true }],
  [texts.map((text) => ({ text })), { sortKey: (key) => key.text }],
]) {
  const extra = keys.pop()
  const map = new AvlMap(null, { ...options, backend: 'auto', [Symbol.for('avlmap.large')]: SIZE })
  for (const [i, key] of keys.entries()) map.set(key, i)
  const [iterator, cursor, snapshot] = [map.values(), map.cursor(), map.snapshot()]
  iterator.next()
  cursor.at(5)
  const isWhole = (view) => view.size === SIZE && [...view].every(([key, i], at) => key === keys[at] && i === at)

  await withRoomFor(24 * 2 ** 20, () => {
    for (const name of ['set', 'insert', 'getOrInsertComputed', 'update'])
      assert.throws(() => map[name](extra, String), NO_MEMORY, name)
    assert.throws(() => cursor.insert(extra, 'lost'), NO_MEMORY)
    assert.throws(() => map.setMany([keys[0], extra], ['lost', 'lost']), NO_MEMORY)
    map.validate()
    assert.ok(isWhole(map) && isWhole(snapshot))
    assert.deepEqual([map.stats().nativeBytes, iterator.next().value, cursor.value], [0, 1, 5])
    assert.ok(map.set(keys[9], 9).delete(keys[9]) && map.insert(keys[9], 9))
  })

  map.set(extra, SIZE).validate()
  assert.deepEqual([map.size, iterator.next().value, cursor.value, isWhole(snapshot)], [SIZE + 1, 2, 5, true])
  moved.push(map.stats().nativeBytes > 0)
  map.destroy()
  keys.push(extra)
}
console.log(JSON.stringify({ moved }))
