// What a collection and its snapshots both offer. Each read takes the trial, and the view to read. Walks change the
// collection between their steps.
import assert from 'node:assert/strict'
import { anyIndex, CURSOR_WRITES, moveCursor } from './cursors.ts'

export const READS = {
  lookUp({ choose }, view) {
    const { real, oracle } = view
    for (let turn = 0; turn < 8; turn++) {
      const key = choose.bound()
      assert.equal(real.has(key), oracle.find(key) !== undefined)
      if (view.isMap) assert.equal(real.get(key), oracle.find(key)?.[1])
      assert.equal(real.rank(key), oracle.rank(key))
      for (const name of ['floor', 'ceiling', 'lower', 'higher']) view.expectEntry(real[name](key), oracle[name](key))
    }
  },
  byPosition(t, view) {
    const { entries } = view.oracle
    for (const index of [anyIndex(t, view), t.choose.random(20) - 10]) {
      view.expectEntry(view.real.at(index), entries.at(index))
    }
    view.expectEntry(view.real.first(), entries[0])
    view.expectEntry(view.real.last(), entries.at(-1))
  },
  readRange({ choose }, view) {
    const range = choose.range()
    const entries = view.oracle.range(range)
    assert.equal(view.real.count(range), entries.length)
    view.expectEntry(view.real.first(range), entries[0])
    view.expectEntry(view.real.last(range), entries.at(-1))
    if (view.isMap) view.expectKey(view.real.firstKey(range), entries[0]?.[0])
    if (view.isMap) view.expectKey(view.real.lastKey(range), entries.at(-1)?.[0])
    const values = [...view.real.values(range)]
    view.expectEntries(view.isMap ? [...view.real.keys(range)].map((key, i) => [key, values[i]]) : values, entries)
  },
  getMany({ choose }, { real, oracle, isMap }) {
    const keys = choose.keys(0.2)
    const found = isMap ? real.getMany(keys) : real.hasMany(keys)
    assert.equal(found.length, keys.length)
    for (const [i, key] of keys.entries()) assert.equal(found[i], isMap ? oracle.find(key)?.[1] : !!oracle.find(key))
  },
  diff(t, view) {
    if (!view.isMap) return
    const earlier = t.choose.among([t, ...t.snapshots])
    const removed = earlier.oracle.entries.filter(([key]) => !view.oracle.find(key))
    const expected = [...view.oracle.entries, ...removed]
      .sort(([a], [b]) => view.oracle.compare(a, b))
      .map(([key]) => [key, earlier.oracle.find(key), view.oracle.find(key)])
      .filter(([, before, after]) => !before || !after || !Object.is(before[1], after[1]))
    const changes = view.real.diff(earlier.real)
    assert.equal(changes.length, expected.length)
    for (const [i, [key, before, after]] of expected.entries()) {
      assert.equal(changes[i].kind, before ? (after ? 'changed' : 'removed') : 'added')
      assert.ok(Object.is(changes[i].before, before?.[1]) && Object.is(changes[i].after, after?.[1]))
      view.expectKey(changes[i].key, key)
    }
  },
  forEach(t, view) {
    const expected = view.oracle.walk({})
    const calm = t.choose.random(2)
    view.real.forEach((value, key) => {
      const entry = expected.next().value
      view.expectEntry(view.isMap ? [key, value] : key, entry)
      if (!calm) t.meddle(entry[0])
    })
    assert.ok(expected.next().done)
  },
  stepIterators(t, view) {
    const { choose } = t
    for (let i = choose.random(4); i >= 0; i--) {
      const range = choose.range()
      view.iterators.push({ real: view.real.entries(range), expected: view.oracle.walk(range) })
    }
    for (let turn = 0; turn < 30; turn++) {
      const { real, expected } = choose.among(view.iterators)
      for (let steps = choose.random(4) ? 1 : choose.some(0.07); steps > 0; steps--) {
        const [got, wanted] = [real.next(), expected.next()]
        assert.equal(got.done, wanted.done)
        view.expectEntry(view.isMap ? got.value : got.value?.[0], wanted.value)
        if (got.done) break
        if (steps === 1) t.meddle(wanted.value[0])
      }
    }
  },
  useCursors(t, view) {
    const { choose } = t
    const original = view.cursors[choose.random(2 * view.cursors.length)]
    view.cursors.push(original ? { real: original.real.clone(), at: original.at } : { real: view.real.cursor() })
    for (let turn = 0; turn < 60; turn++) {
      const cursor = choose.among(view.cursors)
      if (choose.random(3)) moveCursor(t, view, cursor)
      else if (view === t) choose.among(CURSOR_WRITES)(t, cursor)
      else if (cursor.at) t.meddle(cursor.at[0])
      if (choose.random(2)) view.expectCursor(cursor)
    }
  },
}
