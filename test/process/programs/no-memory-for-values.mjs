// Gives a map with offHeapValues strings that C has no memory for, by every way of storing a value.
import assert from 'node:assert/strict'
import { AvlMap } from 'avlmap'
import { longStrings, NO_MEMORY, withLittleRoom } from '../../support/scarcity.mjs'

const long = longStrings(48)
// It takes more than all the room there is, so V8 still has some for reading the old values.
const tooLong = Buffer.alloc(2 ** 24, '.').toString('latin1')
const OLD = Object.entries({ large: long[47], number: 1, object: long, string: 'short' })
const map = new AvlMap(OLD, { backend: 'native', offHeapValues: true })
const [totals, cursor] = [map.totals(() => 1), map.cursor()]
const isAsItWas = () => OLD.every(([key, value]) => map.get(key) === value)

await withLittleRoom(() => {
  // The first entry of this batch frees a string, whose room the others then take.
  const keys = [...OLD.map(([key]) => key), ...long.map((_, i) => `${i}`)]
  assert.throws(() => map.setMany(keys, [0, 'new', 'new', 'new', ...long]), NO_MEMORY)
})
// Not sooner, since V8 needs room for the large value.
assert.ok(isAsItWas() && map.size === OLD.length)

await withLittleRoom(() => {
  for (const [key] of OLD) {
    assert.throws(() => map.set(key, tooLong), NO_MEMORY)
    assert.throws(() => map.update(key, () => tooLong), NO_MEMORY)
    assert.throws(() => cursor.find(key) && cursor.setValue(tooLong), NO_MEMORY)
  }
  assert.throws(() => map.set('new', tooLong), NO_MEMORY)
  map.validate()
  assert.ok(isAsItWas() && map.size === OLD.length && totals.sum() === map.size)
})

console.log(JSON.stringify({ isStored: map.set('string', long[0]).get('string') === long[0] }))
