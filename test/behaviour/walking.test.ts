import { expect, test } from 'vitest'
import { entriesOf, expectError, onBothEngines, upTo } from '../support/helpers.mjs'

onBothEngines(({ map, set }) => {
  test('a walk that ends does not disturb those that began before or after it', () => {
    const s = set(upTo(6))
    const [before, ended, after] = upTo(3).map(() => s.keys())
    for (const walk of [before, ended, after]) walk.next()
    expect([[...ended], [...s]]).toEqual([[1, 2, 3, 4, 5], upTo(6)])
    s.delete(0)
    s.delete(1)
    expect([[...before], [...after]]).toEqual([
      [2, 3, 4, 5],
      [2, 3, 4, 5],
    ])
  })

  test('deleting the current key skips nothing', () => {
    const [a, b] = [map(entriesOf(upTo(100))), map(entriesOf(upTo(100)))]
    const visits = []
    for (const [key] of a) visits.push(a.delete(key) && key)
    b.forEach((_, key) => void visits.push(b.delete(key) && key))
    expect([visits, a.size, b.size]).toEqual([[...upTo(100), ...upTo(100)], 0, 0])
  })

  test('keys added ahead are visited, keys added behind are not, and values are current', () => {
    const m = map(entriesOf([1, 2]))
    const seen = []
    for (const entry of m) {
      seen.push(entry)
      if (entry[0] === 1) m.set(2, 'changed')
      if (entry[0] === 2) m.set(0, 'behind').set(3, 'ahead')
    }
    expect(seen).toEqual([...entriesOf([1]), [2, 'changed'], [3, 'ahead']])
  })

  test('a walk goes on after clear, and a finished one stays finished', () => {
    const s = set([1, 2])
    const iterator = s.keys()
    iterator.next()
    s.clear()
    s.addMany([0, 5])
    expect([...iterator]).toEqual([5])
    s.add(9)
    expect(iterator.next().done).toBe(true)
  })

  test('an iterator starts in the map as it is at its first step', () => {
    const s = set()
    const [all, bounded, wrong] = [s.keys(), s.keys({ gt: 1, offset: 1 }), s.keys({ gt: 'a' })]
    s.addMany([1, 2, 3])
    expect([[...all], [...bounded]]).toEqual([[1, 2, 3], [3]])
    expectError(() => wrong.next(), 'KEY')
  })

  test.each([0, 1, 2, 129])('a reverse walk of %i entries ends', (size) => {
    expect([...set(upTo(size)).keys({ reverse: true })]).toEqual(upTo(size).reverse())
  })

  test('many walks at once do not disturb each other', () => {
    const sets = upTo(3).map((i) => set(upTo(400).map((key) => key + i)))
    const iterators = upTo(40).map((i) => sets[i % 3].keys())
    let visits = 0
    sets[0].forEach((key) => {
      expect(key).toBe(visits++)
      expect(iterators.map((iterator, i) => iterator.next().value - (i % 3))).toEqual(iterators.map(() => key))
    })
    expect(visits).toBe(400)
  })

  test.each([
    ['short tuples', (n) => [n, `name ${n}`]],
    ['long bytes', (n) => Buffer.from(String(1000 + n).padEnd(3000, '.'))],
  ])('forty walks of %s take turns while the set changes', (_, keyAt) => {
    const s = set(upTo(300).map(keyAt))
    const iterators = upTo(40).map((i) => s.keys({ gte: keyAt(i) }))
    for (const turn of upTo(250)) {
      expect(iterators.every((iterator, i) => s.rank(iterator.next().value) === s.rank(keyAt(turn + i)))).toBe(true)
      if (turn % 50 === 49) s.delete(keyAt(turn))
    }
  })

  test.each([
    [{ gt: 2, gte: 2 }, [3, 4, 5]],
    [{ gt: 1, gte: 4 }, [4, 5]],
    [{ lt: 2, lte: 4, reverse: true }, [1, 0]],
    [{ gt: 4, lt: 2 }, []],
    [{ gte: 2, lte: 2 }, [2]],
    [{ gt: undefined, limit: undefined, reverse: undefined }, upTo(6)],
    [{ reverse: true, offset: 1, limit: 2 }, [4, 3]],
    [{ lte: 0, limit: Infinity }, [0]],
    [{ offset: 2 ** 40, limit: 2 ** 53 }, []],
    [{ limit: 0 }, []],
  ])('the range %j has the keys %j', (range, keys) => {
    const s = set(upTo(6))
    expect([[...s.keys(range)], s.count(range), s.deleteRange(range)]).toEqual([keys, keys.length, keys.length])
    expect([...s]).toEqual(upTo(6).filter((key) => !keys.includes(key)))
  })

  test('a bad range is refused at once, and deletes nothing', () => {
    const s = set([1, 2])
    const counts = [-1, 1.5, Number.NaN, '1', null, 1n].flatMap((count) => [{ limit: count }, { offset: count }])
    for (const range of [
      null,
      5,
      'a',
      [],
      new Date(),
      String,
      { from: 1 },
      { reverse: 1 },
      { offset: Infinity },
      ...counts,
    ]) {
      for (const name of ['keys', 'entries', 'count', 'deleteRange']) expectError(() => s[name](range), 'OPTION')
    }
    expectError(() => s.deleteRange(), 'OPTION')
    expect(s.size).toBe(2)
  })

  test('a cursor starts off, and goes off again past either end', () => {
    const cursor = map(entriesOf([1, 2])).cursor()
    expect([cursor.valid, cursor.key, cursor.value]).toEqual([false, undefined, undefined])
    expect([cursor.delete(), cursor.setValue('x')]).toEqual([false, false])
    const trail = ['next', 'next', 'next', 'next', 'prev', 'prev'].map((move) => cursor[move]() && cursor.key)
    expect(trail).toEqual([1, 2, false, 1, false, 2])
  })

  test('a cursor on a deleted entry steps from where it stood, and others are unaffected', () => {
    const m = map(entriesOf([1, 2, 3]))
    const [first, second] = [m.cursor(), m.cursor()]
    first.find(2)
    second.find(3)
    m.delete(2)
    const copy = first.clone()
    expect([first.valid, first.key, first.setValue('x'), first.delete()]).toEqual([false, undefined, false, false])
    expect([first.next(), first.key, copy.prev(), copy.key, second.value]).toEqual([true, 3, true, 1, 'v3'])
  })

  test("a set's cursor has no values", () => {
    const cursor = set().cursor()
    expect([cursor.insert(1), cursor.insert(1), cursor.key]).toEqual([true, false, 1])
    expect(['value' in cursor, 'setValue' in cursor.clone()]).toEqual([false, false])
  })
})
