// An error names the facts that lead to its cause.
import { expect, test } from 'vitest'
import { expectError, onBothEngines, thrownBy } from '../support/helpers.mjs'

function expectNamed(action, facts) {
  for (const fact of facts) expectError(action, 'KEY', fact)
}

onBothEngines(({ set }) => {
  test('a sortKey that gives no key is named, with what it gave and for what', () => {
    const s = set([{ id: 1 }], { sortKey: (user) => user.id })
    for (const use of [
      () => s.floor(7),
      () => s.add(7),
      () => s.addMany([{ id: 2 }, 7]),
      () => s.keys({ gt: 7 }),
      () => s.cursor().seek(7),
    ]) {
      expectNamed(use, [/sortKey/, /undefined/, /\b7\b/])
      expect(thrownBy(use).message).not.toMatch(/use sortKey/)
    }
  })

  test('so is one that gives another kind of key, or a bad tuple', () => {
    const s = set([{ id: 1 }], { sortKey: (user) => user.id })
    expectNamed(() => s.add({ id: 'x7' }), [/sortKey/, /"x7"/, /number/, /\{ id/])
    expectNamed(() => set([77], { sortKey: (key) => ['bob', key.id] }), [/sortKey/, /"bob"/, /undefined/, /\b77\b/])
  })

  test('a bad element is named, with its tuple and its position', () => {
    const s = set([['al']])
    const bad = ['bob', 'x', undefined]
    for (const use of [
      () => s.add(bad),
      () => s.addMany([bad]),
      () => s.rank(bad),
      () => s.count({ prefix: bad }),
      () => set([bad], { copyKeys: true }),
    ]) {
      expectNamed(use, [/"bob"/, /undefined/, /\b2\b/])
    }
    expectNamed(() => s.add([...'abcdefg', { price: 0 }]), [/"a"/, /price/, /\b7\b/])
    expectNamed(() => s.add(['bob', ['x', 'y', 'z', Symbol('odd')]]), [/odd/, /\b3\b/])
  })
})
