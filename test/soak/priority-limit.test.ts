import { AvlPriorityMap } from 'avlmap'
import { expect, test } from 'vitest'
import { expectError } from '../support/helpers.mjs'

test("a priority map that is as full as the runtime's Map can be refuses a new key, and changes nothing", () => {
  const m = new AvlPriorityMap()
  for (let i = 0; i < 2 ** 24; i++) m.set(i, i)
  expectError(() => m.set('new', -1), 'LIMIT')
  expect([m.size, m.has('new'), m.first(), m.set(5, -1).firstKey()]).toEqual([2 ** 24, false, [0, 0], 5])
})
