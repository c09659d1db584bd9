// `compare` always runs on the TypeScript engine.
import { AvlMap, AvlSet } from 'avlmap'
import { expect, test } from 'vitest'
import { entriesOf, expectError, randomSource, shuffled, thrownBy, upTo } from '../support/helpers.mjs'

const subtract = (a, b) => a - b

test('only the sign of the result counts', () => {
  const m = new AvlMap(entriesOf([0.5, Infinity, 0.2, -Infinity]), { compare: subtract })
  expect([m.backend, m.size, m.get(Infinity), m.at(1)[0]]).toEqual(['ts', 4, 'vInfinity', 0.2])
  expect([...new AvlSet([3n, -(2n ** 2000n), 1n, 3n], { compare: subtract })]).toEqual([-(2n ** 2000n), 1n, 3n])
})

test('anything but undefined is a key, and is equal to itself', () => {
  const keys = [null, false, Number.NaN, Symbol('s'), {}]
  const place = (key) => keys.findIndex((other) => Object.is(key, other))
  const s = new AvlSet(shuffled(keys), { compare: (a, b) => place(a) - place(b) })
  expect([...s]).toEqual(keys)
  expectError(() => s.add(undefined), 'KEY')
  expect([s.has(undefined), s.hasMany([undefined, null])]).toEqual([false, [false, true]])
  expect(new AvlSet([1, 1], { compare: () => 1 }).size).toBe(1)
  expect(new AvlSet([Number.NaN, Number.NaN], { compare: subtract }).has(Number.NaN)).toBe(true)
})

test.each([[true], [Number.NaN], [undefined], ['1'], [null]])('a result of %s is an error', (result) => {
  const s = new AvlSet([1], { compare: () => result })
  for (const name of ['add', 'has', 'delete', 'floor']) expectError(() => s[name](2), 'COMPARE', /it returned/)
  expect([...s]).toEqual([1])
})

test('a comparator that gives a boolean is refused', () => {
  expectError(() => new AvlSet([1, 2], { compare: (a, b) => a > b }), 'COMPARE', /returned (true|false)/)
})

const boom = new Error('boom')

/** A map of 0 to 255, in full runs, whose comparator throws on the nth call from now. */
function failingOn(n) {
  let left = Infinity
  const compare = (a, b) => {
    if (--left === 0) throw boom
    return a - b
  }
  const m = new AvlMap(entriesOf(upTo(256)), { compare })
  left = n
  return m
}

test.each([
  ['set', (m) => m.set(70.5, 'new')],
  ['delete', (m) => m.delete(70)],
  ['update', (m) => m.update(70.5, String)],
  ['deleteRange', (m) => m.deleteRange({ gt: 10, lt: 200 })],
  ['cursor insert', (m) => m.cursor().insert(70.5, 'new')],
])('%s changes nothing when the comparator throws on its nth call, for each n', (_, change) => {
  let n = 1
  for (; ; n++) {
    const m = failingOn(n)
    try {
      change(m)
      break
    } catch (error) {
      expect(error).toBe(boom)
    }
    m.validate()
    expect([m.size, [...m]]).toEqual([256, entriesOf(upTo(256))])
  }
  expect(n).toBeGreaterThan(3)
})

test('an iterator goes on after the comparator has thrown in it', () => {
  for (let n = 1; n <= 40; n++) {
    const m = failingOn(n)
    const iterator = m.keys({ gte: 5, lt: 12, offset: 1, limit: 5 })
    const seen = []
    for (let done = false; !done; ) {
      try {
        const step = iterator.next()
        done = step.done
        if (!done) seen.push(step.value)
        m.popLast()
      } catch (error) {
        expect(error).toBe(boom)
      }
    }
    expect(seen).toEqual([6, 7, 8, 9, 10])
  }
})

test('a batch keeps the work done before the key that failed', () => {
  const compare = (a, b) => {
    if (a === 3 || b === 3) throw boom
    return a - b
  }
  const s = new AvlSet(null, { compare })
  expect(thrownBy(() => s.addMany([1, 2, 3, 4]))).toBe(boom)
  expect(thrownBy(() => s.deleteMany([1, 3, 2]))).toBe(boom)
  expect([...s]).toEqual([2])
})

const counting = (count) => (a, b) => {
  count()
  return a - b
}

test('update searches once', () => {
  let calls = 0
  const compare = counting(() => calls++)
  const m = new AvlMap(entriesOf(shuffled(upTo(1000))), { compare })
  function callsOf(action) {
    calls = 0
    action()
    return calls
  }
  m.get(1)
  for (const key of [500, 500.5]) {
    const search = callsOf(() => m.get(key))
    expect(callsOf(() => m.update(key, String))).toBe(search)
  }
})

test('sorted input takes one comparison a key, and a merge at most two', () => {
  let calls = 0
  const compare = counting(() => calls++)
  const evens = new AvlSet(
    upTo(10_000).map((i) => 2 * i),
    { compare },
  )
  const odds = new AvlSet(null, { compare }).addMany(upTo(10_000).map((i) => 2 * i + 1))
  expect(calls).toBeLessThan(20_000)
  expect(evens.union(odds).size).toBe(20_000)
  expect(calls).toBeLessThan(60_000)
})

test('a comparator may read its map, and start walks, but not change it', () => {
  let action
  const compare = (a, b) => {
    const once = action
    action = undefined
    once?.()
    return a - b
  }
  const s = new AvlSet(upTo(128), { compare })
  for (const name of ['add', 'delete', 'clear', 'popLast', 'destroy']) {
    action = () => s[name](5)
    expectError(() => s.add(0.5), 'REENTRANT')
  }
  let iterator
  action = () => {
    iterator = s.keys({ gte: 100, limit: 3 })
    iterator.next()
  }
  s.add(0.5).validate()
  expect([s.size, ...iterator]).toEqual([129, 101, 102])
})

test('an inconsistent comparator never hangs, and size agrees with iteration', () => {
  const random = randomSource()
  for (const compare of [() => random(3) - 1, () => (random(2) ? 1 : -1), () => 1, () => -1]) {
    const s = new AvlSet(upTo(3000), { compare })
    for (const key of upTo(1000)) s.delete(key)
    s.deleteRange({ gt: 5, lt: 6, limit: 50 })
    expect([[...s].length, s.count(), [...s.keys({ reverse: true })].length]).toEqual([s.size, s.size, s.size])
    for (const _ of s) s.popFirst()
    const union = s.union(s)
    expect([...union].length).toBe(union.size)
  }
})

test('a removed key may be changed and stored again', () => {
  const tasks = upTo(1000).map((due) => ({ due }))
  const s = new AvlSet(tasks, { compare: (a, b) => a.due - b.due })
  for (const task of shuffled(tasks)) {
    expect(s.delete(task)).toBe(true)
    task.due = -1 - task.due
    s.add(task)
  }
  s.validate()
  expect([...s]).toEqual(tasks.toReversed())
})

test('validate names the fault when a stored key has been changed', () => {
  const s = new AvlSet([{ n: 1 }, { n: 2 }], { compare: (a, b) => a.n - b.n })
  s.first().n = 3
  expectError(() => s.validate(), 'CORRUPT', /out of order/)
})

test.each([0, 3, 150])('setKey takes its own key changed in place, also after another change: entry %i', (index) => {
  for (const due of [-5, 2.5, 100.5, 500]) {
    const jobs = upTo(200).map((due) => ({ due }))
    const s = new AvlSet(jobs, { compare: (a, b) => a.due - b.due })
    const cursor = s.cursor()
    cursor.at(index)
    jobs.push({ due: 200 })
    s.add(jobs[200])
    jobs[index].due = due
    expect(cursor.setKey(jobs[index])).toBe(true)
    s.validate()
    expect([...s]).toEqual(jobs.toSorted((a, b) => a.due - b.due))
  }
})

test('deleting a key that was changed while stored removes no other entry', () => {
  for (const index of upTo(40)) {
    const jobs = upTo(40).map((due) => ({ due }))
    const s = new AvlSet(jobs, { compare: (a, b) => a.due - b.due })
    jobs[index].due = 100
    s.delete(jobs[index])
    expect([...s].filter(({ due }) => due !== 100).length).toBe(39)
  }
})

test.each([
  ['a step past the end', (cursor) => cursor.next()],
  ['a search that misses', (cursor) => cursor.find({ due: 9 })],
])('setKey is false for a cursor that left its key by %s', (_, leave) => {
  const job = { due: 1 }
  const s = new AvlSet([job], { compare: (a, b) => a.due - b.due })
  const cursor = s.cursor()
  expect([cursor.first(), leave(cursor)]).toEqual([true, false])
  s.add({ due: 2 })
  expect([cursor.setKey(job), cursor.valid, cursor.next() && cursor.key]).toEqual([false, false, job])
})

test('compare sees every entry during setKey', () => {
  const sizes = new Set()
  const compare = (a, b) => {
    if (watching) sizes.add(s.size)
    return a - b
  }
  let watching = false
  const s = new AvlSet(upTo(100), { compare })
  const cursor = s.cursor()
  cursor.first()
  watching = true
  expect([cursor.setKey(50.5), cursor.index, [...sizes]]).toEqual([true, 50, [100]])
})

test('a walk that compare begins in the middle of a change sees every later one', () => {
  let during
  const compare = (a, b) => {
    const action = during
    during = undefined
    action?.()
    return a - b
  }
  const m = new AvlMap(entriesOf([1, 2, 3, 4]), { compare })
  const [cursor, keys] = [m.cursor(), m.keys()]
  during = () => cursor.first() && keys.next()
  m.set(2, 'new').popFirst()
  expect([cursor.valid, cursor.key, cursor.delete(), [...keys]]).toEqual([false, undefined, false, [2, 3, 4]])
})
