// Gives a priority map of numbers long keys until C has no memory for them, and then reads and empties it.
import assert from 'node:assert/strict'
import { AvlPriorityMap } from 'avlmap'
import { longStrings, NO_MEMORY, withLittleRoom } from '../../support/scarcity.mjs'

const long = longStrings(48)
const map = new AvlPriorityMap([['old', -1]], { backend: 'native' })
const totals = process.argv[2] === 'totals' ? map.totals(() => 1) : undefined

await withLittleRoom(() => {
  let done = 0
  assert.throws(() => {
    for (; done < long.length; done++) map.set(long[done], done)
  }, NO_MEMORY)
  assert.deepEqual(
    [map.size, map.has(long[done]), map.rank(long[3]), map.set('old', 99).rank('old')],
    [done + 1, false, 4, done],
  )
  assert.equal(totals?.sum() ?? map.size, map.size)
  assert.ok(map.delete(long[0]) && map.deleteRange({ lt: 99 }) === done - 1)
  map.validate()
})

console.log(JSON.stringify({ rank: map.set(long[47], 100).rank(long[47]) }))
