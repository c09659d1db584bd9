import { AvlSet } from 'avlmap'
import { expect, test } from 'vitest'
import { expectError, onBothEngines, randomSource, upTo } from '../support/helpers.mjs'
import { backendsFor, KINDS } from '../support/kinds.mjs'
import { Oracle } from '../support/oracle.mjs'

const KEEPS = {
  union: (ours, theirs) => ours || theirs,
  intersection: (ours, theirs) => ours && theirs,
  difference: (ours, theirs) => ours && !theirs,
  symmetricDifference: (ours, theirs) => ours !== theirs,
}
const HOLDS_FOR_ALL = {
  isSubsetOf: (ours, theirs) => !ours || theirs,
  isSupersetOf: (ours, theirs) => ours || !theirs,
  isDisjointFrom: (ours, theirs) => !(ours && theirs),
}
const METHODS = Object.keys({ ...KEEPS, ...HOLDS_FOR_ALL })

/** Has a bare iterator, which is all that the standard asks of `keys`. */
function setLike(set) {
  const keys = () => {
    const iterator = set.keys()
    return { next: () => iterator.next() }
  }
  return { size: set.size, has: (key) => set.has(key), keys }
}

test.each(Object.entries(KINDS))('the set methods are right for %s keys, between any two engines', (_, kind) => {
  const random = randomSource()
  const some = (count) => upTo(count).map(() => random(500))
  const base = some(300)
  const pairs = [
    [base, some(200)],
    [some(9), base],
    [base.slice(0, 99), base],
    [base, base],
    [[], base],
    [base, []],
    [[7], [8]],
  ]
  for (const [a, b] of pairs.map((pair) => pair.map((ids) => ids.map(kind.key)))) {
    // Where both have a key, the receiver's object is the one kept.
    const all = new Oracle(kind.compare)
    for (const key of a) all.set(key, [true, false])
    for (const key of b) all.set(key, [all.find(key)?.[1][0] ?? false, true])
    for (const [backend, otherBackend] of backendsFor(kind).flatMap((x, _, both) => both.map((y) => [x, y]))) {
      const ours = new AvlSet(a, { ...kind.options, backend })
      const theirs = new AvlSet(b, { ...kind.options, backend: otherBackend })
      for (const other of [theirs, setLike(theirs)]) {
        for (const [name, keeps] of Object.entries(KEEPS)) {
          const result = ours[name](other)
          const expected = all.entries.filter(([, where]) => keeps(...where))
          result.validate()
          expect([result.backend, result.size], name).toEqual([backend, expected.length])
          expect(
            expected.every(([key], i) => result.at(i) === key && result.has(key)),
            name,
          ).toBe(true)
        }
        for (const [name, holds] of Object.entries(HOLDS_FOR_ALL)) {
          expect(ours[name](other), name).toBe(all.entries.every(([, where]) => holds(...where)))
        }
      }
    }
  }
})

onBothEngines(({ backend, set }) => {
  test('keys stand in for values', () => {
    const s = set('ba')
    const calls = []
    s.forEach((...args) => void calls.push(args))
    expect(calls).toEqual([
      ['a', 'a', s],
      ['b', 'b', s],
    ])
    expect([[...s.entries({ limit: 1 })], s.first(), JSON.stringify(s)]).toEqual([[['a', 'a']], 'a', '["a","b"]'])
  })

  test('the other set may be a Set, a Map, or an AvlSet in another order', () => {
    const descending = new AvlSet([2, 3], { compare: (a, b) => b - a })
    for (const other of [
      new Set([3, 2]),
      new Map([
        [3, 0],
        [2, 0],
      ]),
      descending,
    ]) {
      expect([[...set([1, 2]).union(other)], [...set([1, 2]).difference(other)]]).toEqual([[1, 2, 3], [1]])
    }
    expect([...descending.union(set([1, 4]))]).toEqual([4, 3, 2, 1])
  })

  test('keys of another kind are never in common, and cannot be added', () => {
    const [numbers, strings] = [set([1]), set(['1'])]
    expect([numbers.intersection(strings).size, numbers.isDisjointFrom(strings)]).toEqual([0, true])
    for (const name of ['union', 'symmetricDifference']) expectError(() => numbers[name](strings), 'KEY')
  })

  test('an endless set-like is only asked what it has', () => {
    const evens = { size: Infinity, has: (key) => key % 2 === 0, keys: () => expect.unreachable() }
    const s = set([1, 2, 4])
    expect([[...s.intersection(evens)], [...s.difference(evens)]]).toEqual([[2, 4], [1]])
    expect([s.isSubsetOf(evens), s.isSupersetOf(evens), s.isDisjointFrom(evens)]).toEqual([false, false, false])
  })

  test('what is not set-like is refused', () => {
    const good = setLike(new Set())
    const bad = [
      undefined,
      1,
      [],
      { ...good, size: -1 },
      { ...good, size: 1n },
      { ...good, has: 1 },
      { ...good, keys: 1 },
    ]
    for (const other of bad) for (const name of METHODS) expectError(() => set([1])[name](other), 'OPTION')
    expectError(() => set([1]).union({ ...good, keys: () => null }), 'OPTION')
  })

  test("results are plain AvlSets, and a subclass's own add and has are honoured", () => {
    class Odd extends AvlSet {
      add(key) {
        return super.add(key | 1)
      }
      has() {
        return true
      }
    }
    const odd = new Odd([2, 4], { backend })
    expect([[...odd], odd.union(odd).constructor, set([8]).isSubsetOf(odd)]).toEqual([[3, 5], AvlSet, true])
  })
})
