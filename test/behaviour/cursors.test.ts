// A cursor's ordered moves, `index` and `setKey`. Stepping is in walking.test.ts.
import { expect, test } from 'vitest'
import { entriesOf, expectError, onBothEngines, upTo } from '../support/helpers.mjs'

function on(collection, key) {
  const cursor = collection.cursor()
  expect(cursor.find(key)).toBe(true)
  return cursor
}

onBothEngines(({ map, set }) => {
  const tens = () => map(entriesOf([10, 20, 30, 40, 50, 60]))

  test.each([
    ['floor', [5, 10, 25, 60, 65]],
    ['ceiling', [5, 10, 25, 60, 65]],
    ['lower', [5, 10, 25, 60, 65]],
    ['higher', [5, 10, 25, 60, 65]],
    ['at', [0, 5, 6, -1, -6, -7, 1.9, '2', Number.NaN, undefined, Infinity]],
  ])("%s goes where the map's method points, or off", (name, inputs) => {
    const m = tens()
    for (const input of inputs) {
      const [cursor, entry] = [on(m, 30), m[name](input)]
      expect([cursor[name](input), cursor.key, cursor.value]).toEqual([entry !== undefined, entry?.[0], entry?.[1]])
      cursor.next()
      expect(cursor.key).toBe((entry ? m.higher(entry[0]) : m.first())?.[0])
      expect(map().cursor()[name](input)).toBe(false)
    }
  })

  test('a move that throws leaves the cursor where it was', () => {
    const cursor = on(tens(), 30)
    for (const name of ['floor', 'ceiling', 'lower', 'higher', 'setKey']) {
      for (const bad of ['a', Number.NaN, undefined]) expectError(() => cursor[name](bad), 'KEY')
    }
    expectError(() => cursor.at(1n), 'OPTION')
    expect([cursor.key, cursor.value, cursor.index]).toEqual([30, 'v30', 2])
  })

  test('index follows changes, and is undefined while the cursor is not valid', () => {
    const s = set(upTo(500))
    const cursor = on(s, 300)
    const changes = [
      () => s.add(-1),
      () => s.deleteRange({ lt: 200 }),
      () => s.delete(300),
      () => s.add(300),
      () => s.clear(),
    ]
    expect([s.cursor().index, cursor.index]).toEqual([undefined, 300])
    expect(changes.map((change) => [change(), cursor.index][1])).toEqual([301, 100, undefined, 100, undefined])
  })

  test.each([
    [30, [10, 20, 30, 40, 50, 60]],
    [25, [10, 20, 25, 40, 50, 60]],
    [35, [10, 20, 35, 40, 50, 60]],
    [45, [10, 20, 40, 45, 50, 60]],
    [-0, [0, 10, 20, 40, 50, 60]],
    [99, [10, 20, 40, 50, 60, 99]],
  ])('setKey(%d) keeps the value and stays on the entry', (key, keys) => {
    const m = tens()
    const cursor = on(m, 30)
    const index = keys.indexOf(key)
    expect([cursor.setKey(key), cursor.key, cursor.value, cursor.index]).toEqual([true, keys[index], 'v30', index])
    m.validate()
    expect([[...m.keys()], m.get(key), m.has(30)]).toEqual([keys, 'v30', key === 30])
    expect([cursor.next(), cursor.key]).toEqual([index < 5, keys[index + 1]])
  })

  test('setKey is false, with no change, if another entry has the key or the cursor is not valid', () => {
    const m = tens()
    const [cursor, stranded] = [on(m, 30), on(m, 60)]
    m.delete(60)
    expect([10, 20, 40, 50].map((key) => cursor.setKey(key))).toEqual([false, false, false, false])
    expect([m.cursor().setKey(1), stranded.setKey(1), cursor.key]).toEqual([false, false, 30])
    expect([...m]).toEqual(entriesOf([10, 20, 30, 40, 50]))
  })

  test('to other walkers, setKey is a deletion and an insertion', () => {
    const m = tens()
    const [cursor, other] = [on(m, 30), on(m, 30)]
    const [behind, level] = [m.keys(), m.keys({ gte: 30 })]
    for (const iterator of [behind, level]) iterator.next()
    cursor.setKey(35)
    expect([[...behind], [...level]]).toEqual([
      [20, 35, 40, 50, 60],
      [35, 40, 50, 60],
    ])
    expect([other.valid, other.next(), other.key, other.value]).toEqual([false, true, 35, 'v30'])
  })

  test.each([
    ['number', (n) => n],
    ['string', (n) => `${'shared/'.repeat(5)}${20_000 + n}${n % 2 ? 'é'.repeat((n + 40) % 40) : ''}`],
    ['tuple', (n) => ['a', n]],
  ])('every %s key of several runs can be nudged up, and down', (_, keyAt) => {
    const m = map(upTo(400).map((i) => [keyAt(4 * i), i]))
    const cursor = m.cursor()
    for (const [step, shift] of [
      ['next', 3],
      ['prev', -3],
    ]) {
      if (shift < 0) while (cursor.next()) cursor.setKey(keyAt(4 * cursor.value))
      let changed = 0
      while (cursor[step]()) changed += cursor.setKey(keyAt(4 * cursor.value + shift))
      m.validate()
      expect([changed, m.getMany(upTo(400).map((i) => keyAt(4 * i + shift)))]).toEqual([400, upTo(400)])
    }
  })

  test('setKey stores the new key object, and may be given the stored one after a change', () => {
    const jobs = upTo(8).map((due) => ({ due }))
    const s = set(jobs, { sortKey: (job) => job.due })
    const [cursor, twin] = [on(s, jobs[2]), { due: 2 }]
    expect([cursor.setKey(twin), s.at(2) === twin]).toEqual([true, true])
    twin.due = 20
    expect([cursor.setKey(twin), s.last() === twin, s.has({ due: 2 }), s.size]).toEqual([true, true, false, 8])
  })

  test('setKey inside sortKey is refused', () => {
    const s = set([1], { sortKey: (key) => (key === 9 ? cursor.setKey(2) : key) })
    const cursor = on(s, 1)
    expectError(() => s.has(9), 'REENTRANT')
    expect([...s]).toEqual([1])
  })

  test('after destroy each throws', () => {
    const m = tens()
    const cursor = on(m, 30)
    m.destroy()
    for (const name of ['floor', 'ceiling', 'lower', 'higher', 'at', 'index', 'setKey'])
      expectError(() => cursor[name](1), 'DESTROYED')
  })

  test.each([
    ['numbers', (i) => i],
    ['strings', (i) => `k${i}`],
    ['tuples', (i) => [i, 'k']],
    ['bytes', (i) => Uint8Array.of(i)],
  ])('a clone keeps its own place among %s when the original moves on and the map changes', (_, keyOf) => {
    const m = map(upTo(10).map((i) => [keyOf(i), i]))
    const cursor = m.cursor()
    cursor.seek(keyOf(2))
    const copy = cursor.clone()
    cursor.next()
    cursor.next()
    for (const i of [2, 4]) m.delete(keyOf(i))
    expect([copy.next() && copy.value, cursor.next() && cursor.value]).toEqual([3, 5])
  })
})
