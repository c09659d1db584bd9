// The user's own objects are read as the language's collections read them.
import { expect, test } from 'vitest'
import { expectError, onBothEngines, upTo } from '../support/helpers.mjs'

/** A set-like that logs each read and call. */
function logging(keys, log, has = (key) => keys.includes(key)) {
  const note = (event, value) => log.push(event) && value
  const source = keys.values()
  const iterator = {
    get next() {
      return note('get next', () => note('next', source.next()))
    },
    return: () => note('return', {}),
  }
  return {
    get size() {
      return note('get size', { valueOf: () => note('valueOf', keys.length) })
    },
    get has() {
      return note('get has', has)
    },
    get keys() {
      return note('get keys', () => note('keys', iterator))
    },
  }
}

const RECORD = ['get size', 'valueOf', 'get has', 'get keys']
const WHOLE = ['keys', 'get next', 'next', 'next', 'next']

onBothEngines(({ map, set }) => {
  test.each([
    ['union', WHOLE],
    ['intersection', WHOLE],
    ['difference', WHOLE],
    ['symmetricDifference', WHOLE],
    ['isSubsetOf', []],
    ['isSupersetOf', ['keys', 'get next', 'next', 'next', 'return']],
    ['isDisjointFrom', ['keys', 'get next', 'next', 'return']],
  ])("%s reads a set-like in the order and count of ECMA-262's GetSetRecord", (name, steps) => {
    const log = []
    set(upTo(6))[name](logging([1, 9], log))
    expect(log.splice(0)).toEqual([...RECORD, ...steps])
    expectError(() => set([1])[name](logging([], log, 'no function')), 'OPTION', /has/)
    expect(log).toEqual(RECORD.slice(0, 3))
  })

  test.each([BigInt64Array, Float64Array])(
    'a %o that sortKey changes meanwhile is stored as a plain array is',
    (Class) => {
      const element = Class === Float64Array ? Number : BigInt
      for (const victim of [0, 1, 2]) {
        const results = [Array, Class].map((List) => {
          const list = List.from([1, 2, 3], element)
          let armed = true
          const sortKey = (key) => {
            if (armed && key === element(2)) list[victim] = element(9)
            return key
          }
          const s = set(null, { sortKey }).addMany(list)
          armed = false
          expect([...s].map((key) => s.rank(key))).toEqual([0, 1, 2])
          return [...s]
        })
        expect(results[1]).toEqual(results[0])
      }
    },
  )

  test('a name added to Object.prototype is no option', () => {
    let results
    Object.prototype.a = 1
    try {
      const m = map(
        [
          [1, 'one'],
          [2, 'two'],
        ],
        {},
      )
      results = [m.count({}), [...m.keys({ gt: 1 })], m.snapshot().count({}), m.deleteRange({ lt: 2 })]
    } finally {
      delete Object.prototype.a
    }
    expect(results).toEqual([2, [2], 2, 1])
    expectError(() => map().count({ a: 1 }), 'OPTION', /"a"/)
  })
})
