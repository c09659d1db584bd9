// Keys that only C has are made again for each read. Every way of reading must give back exactly what went in.
import assert from 'node:assert/strict'
import { describe, test } from 'vitest'
import { LARGE, onBothEngines, randomSource, shuffled, upTo } from '../support/helpers.mjs'
import { compareKeys, Oracle } from '../support/oracle.mjs'

const UNITS = ['\0', '\x01', 'a', '\x7f', '\x80', '\xff', '\u0100', '\u3fff', '\u4000', '\ud800', '\udfff', '\uffff']
/** On both sides of a word, of a piece that strings are cut from, and of the length from which one comes alone. */
const LENGTHS = [0, 1, 2, 3, 4, 5, 7, 8, 9, 20, 63, 64, 65, 255, 257, 511, 513, 5000]
const NUMBERS = [0, -0, 0.5, -0.5, 127, -128, 2 ** 30, -(2 ** 30), 2 ** 30 - 0.5, 2 ** 53, 5e-324, -5e-324, Infinity]
/** On both sides of one limb, of two, and of the count that no longer fits a byte. */
const BITS = [0, 1, 63, 64, 65, 127, 128, 129, 192, 64 * 126, 64 * 126 + 1, 64 * 127, 64 * 127 + 1, 64 * 300]

function makers(random) {
  const pick = (choices) => choices[random(choices.length)]
  function string() {
    const units = pick([UNITS, UNITS.slice(0, 6), ['a', 'b'], ['a', '\0']])
    return Array.from({ length: pick(LENGTHS) }, () => pick(units)).join('')
  }
  const bigint = () => (random(2) ? 1n : -1n) * (1n << BigInt(pick(BITS))) + BigInt(random(81) - 40)
  const bytes = () => pick([Buffer, Uint8Array]).from(upTo(pick(LENGTHS)).map(() => pick([0, 1, 127, 128, 255])))
  const others = [() => pick(NUMBERS), () => new Date(random(1e9) - 5e8), () => pick([null, false, true])]
  const element = (depth) => pick([string, bigint, bytes, ...others, ...(depth < 2 ? [() => tuple(depth + 1)] : [])])()
  const tuple = (depth = 0) => upTo(random(6)).map(() => element(depth))
  return { string, bigint, bytes, tuple }
}

onBothEngines(({ map }) => {
  describe.each(['string', 'bigint', 'bytes', 'tuple'])('odd %s keys', (name) => {
    /** With enough entries that no key is on the heap. Every third value is an odd string. */
    function filled() {
      const random = randomSource()
      const make = makers(random)
      const oracle = new Oracle(compareKeys)
      while (oracle.entries.length < 500) oracle.set(make[name](), random(3) ? random(1000) : make.string())
      const entries = [...oracle.entries]
      return { m: map(shuffled([...entries]), { copyKeys: true, offHeapValues: true, [LARGE]: 4 }), entries, random }
    }

    test.each([false, true])('come back from a walk, an array and a cursor; reverse: %s', (reverse) => {
      const { m, entries } = filled()
      if (reverse) entries.reverse()
      for (const source of [m, m.snapshot()]) {
        assert.deepEqual([...source.entries({ reverse })], entries)
        assert.deepEqual(source.entries({ reverse }).toArray(), entries)
        const cursor = source.cursor()
        const seen = []
        for (let isOn = reverse ? cursor.last() : cursor.first(); isOn; isOn = reverse ? cursor.prev() : cursor.next())
          seen.push([cursor.key, cursor.value])
        assert.deepEqual(seen, entries)
      }
    })

    test.each([false, true])('mark the place of a walk whose entry is deleted; reverse: %s', (reverse) => {
      for (const [part, name] of ['keys', 'values'].entries()) {
        const { m, entries, random } = filled()
        if (reverse) entries.reverse()
        const iterator = m[name]({ reverse })
        for (let at = 0; at < entries.length; m.delete(entries[at - 1][0])) {
          const wanted = entries.slice(at, at + 1 + random(random(4) ? 2 : 40)).map((entry) => entry[part])
          assert.deepEqual(
            random(2) ? iterator.nextMany(wanted.length) : wanted.map(() => iterator.next().value),
            wanted,
          )
          at += wanted.length
        }
        assert.equal(iterator.next().done, true)
      }
    })

    test('come back from a pop at either end', () => {
      const { m, entries, random } = filled()
      while (entries.length > 0) {
        if (random(2)) assert.deepEqual(m.popFirst(), entries.shift())
        else assert.deepEqual(m.popLast(), entries.pop())
      }
    })
  })
})
