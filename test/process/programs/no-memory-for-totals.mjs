// Changes a map with two totals when there is no memory for its keys in C.
import assert from 'node:assert/strict'
import { AvlMap } from 'avlmap'
import { longStrings, NO_MEMORY, withLittleRoom } from '../../support/scarcity.mjs'

function weighed(entries) {
  const map = new AvlMap(entries, { backend: 'native' })
  return [map, map.totals((value) => value), map.totals(() => 1)]
}

function check([map, values, ones]) {
  map.validate()
  const sum = [...map.values()].reduce((total, value) => total + value, 0)
  assert.deepEqual([values.sum(), ones.sum(), ones.at(map.size - 1)], [sum, map.size, map.last()])
}

const long = longStrings(48)
const twos = long.map(() => 2)
const words = weighed([['short', 5]])
await withLittleRoom(() => {
  assert.throws(() => words[0].setMany(long, twos), NO_MEMORY)
  assert.equal(words[0].size, 1)
  check(words)
  assert.throws(() => {
    for (const key of long) words[0].set(key, 2)
  }, NO_MEMORY)
  check(words)
})
words[0].setMany(long, twos)
check(words)

console.log(JSON.stringify({ sum: words[1].sum() }))
