// Random operations on every kind of key, against a sorted array, with iterators, cursors, snapshots and totals held open.
import assert from 'node:assert/strict'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { LARGE, randomSource, seed, sized } from '../support/helpers.mjs'
import { KINDS, reversed } from '../support/kinds.mjs'
import { Choices } from '../support/model/choices.ts'
import { READS } from '../support/model/reads.ts'
import { SNAPSHOT_OPERATIONS } from '../support/model/snapshots.ts'
import { checkTotals, TOTALS_OPERATIONS } from '../support/model/totals.ts'
import { Trial } from '../support/model/trial.ts'
import { WRITES } from '../support/model/writes.ts'

const OPERATIONS = { ...READS, ...WRITES, ...SNAPSHOT_OPERATIONS, ...TOTALS_OPERATIONS }
const OFTEN = ['setMany', 'putSeveral', 'queue', 'stepIterators', 'useCursors', 'readSnapshots', 'readSnapshots']
const step = fc.tuple(fc.constantFrom(...Object.keys(OPERATIONS), ...OFTEN), fc.nat())
const scripts = fc.array(step, { maxLength: 100, size: 'max' })

/** Few keys make writes meet each other, and many make trees of several levels. Keys leave the heap at 16 times `large`. */
const SCALES = [
  { keys: 40, large: [1, 2, 5, 16], numRuns: sized(1, 6) },
  { keys: sized(1200, 3000), large: [3, 16, 100, 400], numRuns: sized(1, 4) },
]

function enginesFor(kind, sizes) {
  const ts = fc.constant({ backend: 'ts' })
  if (kind.options?.compare) return [ts, ts, ts]
  const lowered = (backend) => fc.constantFrom(...sizes).map((size) => ({ backend, [LARGE]: size }))
  return [ts, fc.constant({ backend: 'native' }), lowered('native'), lowered('auto')]
}

/** Adds what the tree did to `seen`. */
function play(t, script, seen) {
  let nodes = 0
  for (const [name, salt] of script) {
    t.choose.random = randomSource(salt)
    OPERATIONS[name](t, t)
    t.reuseLent()
    t.real.validate()
    checkTotals(t)
    for (const { real, oracle } of [t, ...t.snapshots]) assert.equal(real.size, oracle.entries.length)
    if (salt % 4 === 0) {
      const view = t.choose.among([t, t, ...t.snapshots.slice(-2)])
      view.expectEntries(view.real.toJSON())
    }
    const stats = t.real.stats()
    if (stats.nodes > Math.max(nodes, 1)) seen.add('a split')
    if (stats.nodes < nodes && stats.nodes > 0) seen.add('a merge')
    if (t.snapshots.length > 1) seen.add('several snapshots')
    if (t.totals.length > 0 && t.snapshots.length > 0) seen.add('totals under a snapshot')
    nodes = stats.nodes
  }
  for (const view of [t, ...t.snapshots]) view.expectAll()
}

describe.each(Object.keys(KINDS))('%s keys', (name) => {
  test.each([
    ['ascending', KINDS[name]],
    ['descending', reversed(KINDS[name])],
  ])('%s maps and sets agree with a sorted array', (title, kind) => {
    const random = randomSource(
      [...(name + title)].reduce((sum, letter) => (31 * sum + letter.charCodeAt(0)) | 0, seed),
    )
    const copyKeys = KINDS[name].options ? fc.constant(false) : fc.boolean()
    const seen = new Set()
    // Short scripts may miss one of the four, so more are played until none is missing.
    for (let round = 0; round < 5 && seen.size < 4; round++) {
      for (const { keys, large, numRuns } of SCALES) {
        const choices = { map: new Choices(kind, keys, true), set: new Choices(kind, keys, false) }
        for (const engine of enginesFor(kind, large)) {
          const shape = fc.constantFrom('map', 'off-heap map', 'set')
          const property = fc.property(engine, shape, copyKeys, scripts, (options, shape, copyKeys, script) => {
            const flags = { ...(copyKeys && { copyKeys }), ...(shape === 'off-heap map' && { offHeapValues: true }) }
            play(new Trial(shape === 'set' ? choices.set : choices.map, { ...options, ...flags }), script, seen)
          })
          fc.assert(property, { seed: random(2 ** 31), numRuns, unbiased: true, includeErrorInReport: true })
        }
      }
    }
    expect([...seen].sort()).toEqual(['a merge', 'a split', 'several snapshots', 'totals under a snapshot'])
  })
})
