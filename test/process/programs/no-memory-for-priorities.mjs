// Gives a priority map in C long values until there is no memory for them.
import assert from 'node:assert/strict'
import { AvlPriorityMap } from 'avlmap'
import { longStrings, NO_MEMORY, withLittleRoom } from '../../support/scarcity.mjs'

const long = longStrings(48)
const map = new AvlPriorityMap([['old', 'short']], { backend: 'native' })

await withLittleRoom(() => {
  let done = 0
  assert.throws(() => {
    for (; done < long.length; done++) map.set(done, long[done])
  }, NO_MEMORY)
  assert.throws(() => map.set('old', long[done]), NO_MEMORY)
  map.validate()
  assert.deepEqual([map.size, map.has(done), map.get('old'), map.rank('old')], [done + 1, false, 'short', done])
})

console.log(JSON.stringify({ rank: map.set('old', long[0]).rank('old') }))
