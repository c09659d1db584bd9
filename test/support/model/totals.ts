// Totals against a plain loop over the oracle's entries.
import assert from 'node:assert/strict'

/** A whole weight from 0 to 6 for any key or value, which tells most of them apart. */
export function weightOf(thing) {
  const text = typeof thing === 'object' && thing?.order !== undefined ? `${[thing.order]}` : `${[thing]}`
  return (text.length + (text.charCodeAt(text.length - 1) || 0) + +Object.is(thing, -0)) % 7
}

/** Each takes a value and its key. The last is sometimes negative. */
export const WEIGHTS = [
  () => 1,
  (value, key) => weightOf(value) * weightOf(key),
  (value, key) => weightOf(key) - weightOf(value) + 5,
]

/** `entries` are all of them in order, and `expectAt` checks an entry that the totals gave against one of them. */
export function expectTotals({ real, weight }, entries, inRange, range, random, expectAt) {
  const sumOf = (some) => some.reduce((sum, [key, value]) => sum + weight(value, key), 0)
  const all = sumOf(entries)
  assert.deepEqual([real.sum(range), real.sum()], [sumOf(inRange), all])
  for (const [name, sign] of Object.entries({ max: 1, min: -1 })) {
    const peakOf = (some) => {
      const weights = some.map(([key, value]) => sign * weight(value, key))
      return some[weights.indexOf(Math.max(...weights))]
    }
    expectAt(real[name](range), peakOf(inRange))
    if (random(4) === 0) expectAt(real[name](), peakOf(entries))
  }
  if (entries.some(([key, value]) => weight(value, key) < 0)) {
    assert.throws(() => real.at(0), { code: 'ERR_AVL_WEIGHT' })
    return
  }
  const total = random(2 * all + 4) / 2
  let running = 0
  const found = entries.find(([key, value]) => {
    running += weight(value, key)
    return running > total
  })
  expectAt(real.at(total), found)
}

export const TOTALS_OPERATIONS = {
  openTotals(t) {
    const weight = t.choose.among(WEIGHTS)
    // A set's weight gets the key alone.
    const real = t.real.totals(t.isMap ? weight : (key) => weight(undefined, key))
    t.totals.push({ real, weight })
    if (t.totals.length > 2) t.totals.splice(t.choose.random(3), 1)[0].real.destroy()
  },
}

export function checkTotals(t) {
  for (const totals of t.totals) {
    const range = t.choose.range()
    expectTotals(totals, t.oracle.entries, t.oracle.range(range), range, t.choose.random, (got, entry) =>
      t.expectEntry(got, entry),
    )
  }
}
