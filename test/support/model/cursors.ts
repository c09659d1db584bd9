// One step of a cursor. Beside the real one, `at` is the entry that it last stood on.
import assert from 'node:assert/strict'

const MOVES = {
  first: (oracle) => oracle.entries[0],
  last: (oracle) => oracle.entries.at(-1),
  next: (oracle, _, at) => (at ? oracle.higher(at[0]) : oracle.entries[0]),
  prev: (oracle, _, at) => (at ? oracle.lower(at[0]) : oracle.entries.at(-1)),
  at: (oracle, index) => oracle.entries.at(index),
  find: (oracle, key) => oracle.find(key),
  seek: (oracle, key) => oracle.ceiling(key),
  floor: (oracle, key) => oracle.floor(key),
  ceiling: (oracle, key) => oracle.ceiling(key),
  lower: (oracle, key) => oracle.lower(key),
  higher: (oracle, key) => oracle.higher(key),
}
const moves = [...Object.keys(MOVES), ...new Array(4).fill(['next', 'prev']).flat()]

export function anyIndex({ choose }, { oracle }) {
  const { length } = oracle.entries
  return choose.random(2 * length + 4) - length - 2
}

export function moveCursor(t, view, cursor) {
  const move = t.choose.among(moves)
  const argument = move === 'at' ? anyIndex(t, view) : t.choose.bound()
  cursor.at = MOVES[move](view.oracle, argument, cursor.at)
  assert.equal(cursor.real[move](argument), cursor.at !== undefined, move)
}

export const CURSOR_WRITES = [
  function insert(t, cursor) {
    cursor.at = t.oracle.find(t.insertWith(cursor.real))
  },
  function remove(t, cursor) {
    const current = t.entryAt(cursor)
    assert.equal(cursor.real.delete(), current !== undefined && t.oracle.delete(current[0]))
  },
  function setValue(t, cursor) {
    if (!t.isMap) return
    const [current, value] = [t.entryAt(cursor), t.choose.value()]
    assert.equal(cursor.real.setValue(value), current !== undefined)
    if (current) current[1] = value
  },
  function setKey(t, cursor) {
    const { choose, oracle } = t
    const current = t.entryAt(cursor)
    const near = current && choose.random(3) ? choose.among(['lower', 'higher', 'find']) : undefined
    const key = (near && choose.neighbour(current[0], near)) ?? choose.key()
    const allowed = current !== undefined && (oracle.find(key) ?? current) === current
    assert.equal(cursor.real.setKey(t.lend(key)), allowed)
    if (!allowed) return
    oracle.delete(current[0])
    oracle.set(key, current[1])
    cursor.at = oracle.find(key)
  },
]
