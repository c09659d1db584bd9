// Every way of changing a collection, other than through a cursor.
import assert from 'node:assert/strict'
import { Oracle } from '../oracle.mjs'
import { READS } from './reads.ts'

/** Stores the next key beyond one end. If there is none, it makes room for some. */
function push(t, atEnd) {
  const edge = t.oracle.entries.at(atEnd ? -1 : 0)
  const key = edge ? t.choose.neighbour(edge[0], atEnd ? 'higher' : 'lower') : t.choose.key()
  if (key !== undefined) t.put(key)
  else for (let i = t.choose.some(0.05); i >= 0; i--) t.pop(atEnd)
}

/** Overwrites, deletes or inserts within a few entries of an end. */
function changeNearEnd(t) {
  const { choose } = t
  const entry = t.oracle.entries.at(choose.random(12) - 6)
  const key = entry && choose.neighbour(entry[0], choose.among(['lower', 'find', 'higher']))
  if (key !== undefined) t[choose.among(['put', 'remove'])](key)
}

const AT_THE_ENDS = [(t) => push(t, true), (t) => push(t, false), (t) => t.pop(true), (t) => t.pop(false)]

export const WRITES = {
  put: (t) => t.put(t.choose.key()),
  putSeveral: (t) => t.choose.keys(0.15).map((key) => t.put(key)),
  remove: (t) => t.remove(t.choose.key()),
  removeSeveral: (t) => t.choose.keys(0.3).map((key) => t.remove(key)),
  insert: (t) => t.insertWith(t.real),
  pop(t) {
    const fromEnd = t.choose.random(2)
    for (let i = t.choose.some(0.05); i >= 0; i--) t.pop(fromEnd)
  },
  popWithin(t) {
    for (let turn = 0; turn < 6; turn++) {
      const due = {
        [t.choose.among(['gt', 'gte', 'lt', 'lte'])]: t.choose.among(
          t.oracle.entries.slice(-2).concat(t.oracle.entries.slice(0, 2)),
        )?.[0],
      }
      const [range, fromEnd] = [turn % 2 ? t.choose.range() : due, t.choose.random(2)]
      const entry = t.oracle.range(range).at(-fromEnd)
      t.expectEntry(fromEnd ? t.real.popLast(range) : t.real.popFirst(range), entry)
      if (entry) t.oracle.delete(entry[0])
      assert.equal(t.real.size, t.oracle.entries.length)
    }
  },
  queue(t) {
    const { choose } = t
    const pattern = [0, 1, 2].map(() => choose.among(AT_THE_ENDS))
    for (let i = 10 + choose.some(0.1); i >= 0; i--) {
      choose.among(pattern)(t)
      if (choose.random(12) === 0) changeNearEnd(t)
      if (choose.random(24) === 0) READS.byPosition(t, t)
    }
  },
  compute(t) {
    if (!t.isMap) return
    const [key, value] = [t.choose.key(), t.choose.value()]
    const name = t.choose.among(['update', 'getOrInsert', 'getOrInsertComputed'])
    const entry = t.oracle.find(key)
    const keeps = entry !== undefined && name !== 'update'
    const callback = (old) => {
      if (name === 'update') assert.equal(old, entry?.[1])
      t.meddle(key)
      return value
    }
    assert.equal(t.real[name](t.lend(key), name === 'getOrInsert' ? value : callback), keeps ? entry[1] : value)
    if (!keeps) t.oracle.set(key, value)
  },
  deleteRange(t) {
    const range = { limit: t.choose.some(0.17), ...t.choose.range() }
    const doomed = t.oracle.range(range)
    assert.equal(t.real.deleteRange(range), doomed.length)
    for (const [key] of doomed) t.oracle.delete(key)
  },
  setMany(t) {
    const keys = t.choose.keys(0.4)
    const values = keys.map(t.choose.value)
    assert.equal(t.isMap ? t.real.setMany(keys.map(t.lend), values) : t.real.addMany(keys.map(t.lend)), t.real)
    for (const [i, key] of keys.entries()) t.oracle.set(key, values[i])
  },
  deleteMany(t) {
    const keys = t.choose.keys(0.5)
    assert.equal(t.real.deleteMany(keys.map(t.lend)), keys.filter((key) => t.oracle.delete(key)).length)
  },
  clear(t) {
    if (t.choose.random(3)) return
    t.real.clear()
    t.oracle.entries = []
    if (t.choose.random(2)) WRITES.setMany(t)
  },
  /** Goes on with a clone of the collection or of a snapshot. */
  clone(t) {
    if (t.choose.random(3)) return
    const { real, oracle } = t.choose.among([t, ...t.snapshots.slice(0, 2)])
    t.replace(real.clone(), oracle)
  },
  /** Goes on with a new collection. */
  construct(t) {
    if (t.choose.random(5)) return
    const entries = t.choose.keys(0.5).map((key) => [key, t.choose.value()])
    const oracle = new Oracle(t.oracle.compare, t.oracle.sortKey)
    for (const [key, value] of entries) oracle.set(key, value)
    t.replace(t.make(entries.map(([key, value]) => (t.isMap ? [t.lend(key), value] : t.lend(key)))), oracle)
  },
}
