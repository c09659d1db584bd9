// With sortKey, `undefined` can be a member of a set or a key of a map. Nothing may take it for "no entry".
import { AvlSet } from 'avlmap'
import { expect, test } from 'vitest'
import { onBothEngines, upTo } from '../support/helpers.mjs'

onBothEngines(({ map, set }) => {
  test.each([-0.5, 0.5, 100.5, 297.5, 299.5])('undefined is found where it sorts as %d', (order) => {
    const sortKey = (key) => key ?? order
    const members = [undefined, ...upTo(300)]
    const [s, m] = [set(null, { sortKey }), map(null, { sortKey })]
    for (const key of members) [s.add(key), m.set(key, 'value')]
    const sorted = members.toSorted((a, b) => a - b).slice(0, -1)
    sorted.splice(order + 0.5, 0, undefined)
    const snapshot = s.snapshot()
    for (const view of [s, snapshot, s.clone(), s.union(set([5], { sortKey })), s.intersection(new Set(members))]) {
      const near = [view.higher(order - 0.25), view.ceiling(order), view.lower(order + 0.25), view.floor(order)]
      expect([near, view.at(order + 0.5), view.rank(undefined)]).toEqual([
        Array(4).fill(undefined),
        undefined,
        order + 0.5,
      ])
      const cursor = view.cursor()
      expect([cursor.find(undefined), cursor.valid, view.hasMany([undefined]), [...view]]).toEqual([
        true,
        true,
        [true],
        sorted,
      ])
    }
    expect([m.higher(order - 0.25), m.get(undefined)]).toEqual([[undefined, 'value'], 'value'])
    expect([upTo(s.size).map(() => s.popFirst()), [...snapshot]]).toEqual([sorted, sorted])
  })
})

test('so it is in a set that has moved to C by its size', () => {
  const s = new AvlSet([undefined], { sortKey: (key) => key ?? 100.5 })
  for (const key of upTo(40_000)) s.add(key)
  expect([s.stats().nativeBytes > 0, s.higher(100), s.lower(101), s.higher(undefined)]).toEqual([
    true,
    undefined,
    undefined,
    101,
  ])
})
