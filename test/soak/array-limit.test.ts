import { AvlSet } from 'avlmap'
import { expect, test } from 'vitest'
import { expectError } from '../support/helpers.mjs'

test('toArray refuses more entries than an array can have, and takes none of them', () => {
  const s = new AvlSet(null, { backend: 'auto' })
  const million = Float64Array.from({ length: 1e6 }, (_, i) => i)
  for (let i = 0; i < 113; i++) s.addMany(million.map((key) => key + i * 1e6))
  const snapshot = s.snapshot()
  const [fresh, begun] = [s.keys(), s.keys({ gt: 10 })]
  begun.next()
  for (const iterator of [fresh, begun]) expectError(() => iterator.toArray(), 'LIMIT', /nextMany/)
  expect([fresh.nextMany(2), begun.nextMany(2), s.keys({ lt: 2 }).toArray()]).toEqual([
    [0, 1],
    [12, 13],
    [0, 1],
  ])
  s.clear()
  expectError(() => snapshot.keys().toArray(), 'LIMIT')
  expect(snapshot.keys({ gte: 73e6 }).toArray().length).toBe(40e6)
  snapshot.destroy()
})
