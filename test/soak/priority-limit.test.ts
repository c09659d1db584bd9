import { AvlPriorityMap } from 'avlmap'
import { expect, test } from 'vitest'
import { expectError } from '../support/helpers.mjs'

test('a priority map of numbers in C holds more than a Map can', () => {
  const m = new AvlPriorityMap(null, { backend: 'auto' })
  for (let i = 0; i < 2 ** 24; i++) m.set(i, i)
  expect([m.set('new', -1).size, m.first(), m.rank(2 ** 24 - 1)]).toEqual([2 ** 24 + 1, ['new', -1], 2 ** 24])
})

test("a priority map on the heap that is as full as the runtime's Map can be refuses a new key, and changes nothing", () => {
  const m = new AvlPriorityMap(null, { backend: 'ts' })
  for (let i = 0; i < 2 ** 24; i++) m.set(i, i)
  expectError(() => m.set('new', -1), 'LIMIT')
  expect([m.size, m.has('new'), m.first(), m.set(5, -1).firstKey()]).toEqual([2 ** 24, false, [0, 0], 5])
})

test.each([9_000_000, 2 ** 24])('a cache of %i takes new keys for as long as old ones leave', (size) => {
  const m = new AvlPriorityMap(null, { backend: 'ts' })
  for (let i = 0; i < size; i++) m.set(i, i)
  const end = 2 ** 24 + 9_000_000
  for (let i = size; i < end; i++) if (m.popFirst()[0] === i - size) m.set(i, i)
  expect([m.size, m.firstKey(), m.get(end - 1), m.has(end - size - 1)]).toEqual([size, end - size, end - 1, false])
})
