// Taking, reading and releasing snapshots, in any order.
import assert from 'node:assert/strict'
import { READS } from './reads.ts'

const reads = Object.values(READS)

function release(t, snapshot) {
  snapshot.expectAll()
  snapshot.real[t.choose.among(['destroy', Symbol.dispose])]()
  t.snapshots.splice(t.snapshots.indexOf(snapshot), 1)
  assert.throws(() => snapshot.real.first(), { code: 'ERR_AVL_DESTROYED' })
}

export const SNAPSHOT_OPERATIONS = {
  takeSnapshot: (t) => t.takeSnapshot(),
  /** Several, with one change or none between them, all near one key. */
  takeSnapshots(t) {
    const key = t.choose.key()
    for (let i = t.choose.random(5); i >= 0; i--) {
      t.takeSnapshot()
      if (t.choose.random(4)) t[t.choose.among(['put', 'put', 'remove'])](t.choose.neighbour(key, 'find'))
    }
  },
  readSnapshots(t) {
    for (let turn = t.snapshots.length && 3; turn > 0; turn--) t.choose.among(reads)(t, t.choose.among(t.snapshots))
  },
  releaseSnapshots(t) {
    for (let i = t.choose.random(t.snapshots.length + 2); i > 0 && t.snapshots.length > 0; i--) {
      release(t, t.choose.among(t.snapshots))
    }
  },
}
