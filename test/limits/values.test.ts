// Strings that are longer than the exchange, as a map's values and as a priority map's keys.
import assert from 'node:assert/strict'
import { AvlPriorityMap } from 'avlmap'
import { expect, test } from 'vitest'
import { onBothEngines, upTo } from '../support/helpers.mjs'

const LENGTHS = [2 ** 20 - 1, 2 ** 20, 2 ** 20 + 1, 2 ** 20 + 2, 2 ** 24]
const LONG = LENGTHS.flatMap((length) => ['é', '\udc00'].map((last) => last.padStart(length, 'x')))

onBothEngines(({ engine, backend, map }) => {
  test('offHeapValues takes strings of any length', () => {
    const m = map(LONG.entries(), { offHeapValues: true })
    m.setMany([0, 1], [LONG[9], LONG[8]]).update(2, (old) => `${old}!`)
    const expected = [LONG[9], LONG[8], `${LONG[2]}!`, ...LONG.slice(3)]
    for (const values of [m.values(), m.clone().values()])
      assert.ok([...values].every((value, i) => value === expected[i]))
    expect([m.size, m.stats().nativeBytes > 6 * 2 ** 24]).toEqual([10, backend === 'native'])
  })

  test("a priority map's keys may be strings and bigints of any length", () => {
    const keys = [
      ...LONG,
      ...[0n, 1n, 2n, 64n].flatMap((more) => [1n, -1n].map((sign) => sign << (2n ** 23n - 65n + more))),
    ]
    const m = new AvlPriorityMap(
      keys.map((key, i) => [key, i >> 1]),
      engine,
    )
    m.validate()
    expect(keys.map((key) => m.rank(key))).toEqual(upTo(keys.length))
    assert.ok([...m.keys()].every((key, i) => key === keys[i]) && keys.every((key) => m.popFirst()[0] === key))
  })

  test('the longest keys that can break a tie keep their order', () => {
    const largest = (1n << (8n * (2n ** 20n - 8n))) - 1n
    for (const keys of [
      [-largest, 0n, largest - 1n, largest],
      ['', ...['\0', '\uffff'].map((last) => last.padStart(2 ** 20 - 8, '\uffff'))],
    ]) {
      const m = new AvlPriorityMap(
        [...keys.toReversed(), ...keys].map((key) => [key, 1]),
        { ...engine, ties: 'key' },
      )
      assert.ok(m.size === keys.length && [...m.keys()].every((key, i) => key === keys[i]))
    }
  })
})
