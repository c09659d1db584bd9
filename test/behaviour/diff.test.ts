// Examples. The model tests check `diff` between any two of a map and its snapshots.
import { AvlMap } from 'avlmap'
import { expect, test } from 'vitest'
import { countingComparator, entriesOf, expectError, onBothEngines, upTo } from '../support/helpers.mjs'

onBothEngines(({ map, set }) => {
  test.each([false, true])('it lists what was added, removed and changed, with descending %s', (descending) => {
    const m = map([...entriesOf(upTo(6)), [7, Number.NaN], [8, 0], [9, undefined]], { descending })
    const [snapshot, copy] = [m.snapshot(), m.clone()]
    m.set(1, 'new').set(2, 'new').set(2, 'v2').set(6, undefined).set(7, Number.NaN).set(8, -0).set(10, 'gone')
    m.deleteMany([9, 10])
    const changes = [
      { kind: 'changed', key: 1, before: 'v1', after: 'new' },
      { kind: 'added', key: 6, before: undefined, after: undefined },
      { kind: 'changed', key: 8, before: 0, after: -0 },
      { kind: 'removed', key: 9, before: undefined, after: undefined },
    ]
    if (descending) changes.reverse()
    for (const later of [m, m.snapshot()]) {
      for (const earlier of [snapshot, copy]) expect(later.diff(earlier)).toStrictEqual(changes)
      expect([later.diff(m), snapshot.diff(later).map(({ kind }) => kind)[descending ? 0 : 3]]).toEqual([[], 'added'])
    }
  })

  test("the key is the receiver's if it has it, and with copyKeys a copy", () => {
    const [first, second] = [[1], [1]]
    const [a, b] = [map([[first, 'a']]), map([[second, 'b']])]
    expect([a.diff(b)[0].key === first, b.diff(a)[0].key === second, map().diff(a)[0].key === first]).toEqual([
      true,
      true,
      true,
    ])
    const copying = map([[first, 'c']], { copyKeys: true })
    for (const [{ key }] of [copying.diff(a), map().diff(copying)]) key.pop()
    expect(copying.firstKey()).toEqual([1])
  })

  test('the two must be maps in the same order', () => {
    const m = map(entriesOf([1]))
    const others = [
      map(entriesOf(['a'])),
      map(entriesOf([new Date(1)])),
      map(null, { descending: true }),
      map(null, { sortKey: Number }),
    ]
    for (const other of [
      ...others,
      new AvlMap(null, { compare: () => 0 }),
      set([1]),
      set([1]).snapshot(),
      new Map(),
      null,
      undefined,
    ]) {
      for (const receiver of [m, m.snapshot()]) expectError(() => receiver.diff(other), 'OPTION', /diff/)
    }
    const gone = m.snapshot()
    gone.destroy()
    for (const use of [() => m.diff(gone), () => gone.diff(m)]) expectError(use, 'DESTROYED')
  })

  test('firstKey, lastKey and hasMany follow a map and its snapshot', () => {
    const m = map([...entriesOf(upTo(9)), [9, undefined]], { descending: true })
    const snapshot = m.snapshot()
    m.deleteMany([0, 9])
    const read = (view) => [view.firstKey(), view.lastKey(), ...view.hasMany([9, 'a', 5])]
    expect([read(m), read(snapshot), read(map())]).toEqual([
      [8, 1, false, false, true],
      [9, 0, true, false, true],
      [undefined, undefined, false, false, false],
    ])
  })
})

test('against a snapshot it costs a few searches for each changed key, however much older ones hold', () => {
  const { compare, callsOf } = countingComparator()
  const m = new AvlMap(entriesOf(upTo(20_000)), { compare })
  for (const key of upTo(1000)) {
    const snapshot = m.snapshot()
    m.set(key, 'new').set(-1, key)
    expect(callsOf(() => expect(m.diff(snapshot)).toHaveLength(2))).toBeLessThan(200)
  }
})
