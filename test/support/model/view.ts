import assert from 'node:assert/strict'
import { isCopyOf } from '../copies.ts'

/** A map, a set or a snapshot, with its oracle and its open walks. In a set, the oracle's values are `undefined`. */
export class View {
  iterators = []
  cursors = []

  constructor(real, oracle, { isMap, copyKeys }) {
    this.real = real
    this.oracle = oracle
    this.isMap = isMap
    this.copyKeys = copyKeys
  }

  /** Keys must be the very objects that were stored, unless the map copies them. */
  expectKey(actual, key) {
    if (!this.copyKeys) assert.equal(actual, key)
    else if (!isCopyOf(actual, key)) assert.deepEqual(actual, key)
  }

  /** `actual` is what first(), floor() and the like give. */
  expectEntry(actual, entry) {
    if (entry === undefined || !this.isMap) return this.expectKey(actual, entry?.[0])
    assert.equal(actual.length, 2)
    this.expectKey(actual[0], entry[0])
    assert.equal(actual[1], entry[1])
  }

  expectEntries(actual, entries = this.oracle.entries) {
    assert.equal(actual.length, entries.length)
    for (let i = 0; i < entries.length; i++) this.expectEntry(actual[i], entries[i])
  }

  /** The oracle's entry under a cursor, if it still has one. */
  entryAt(cursor) {
    return cursor.at && this.oracle.find(cursor.at[0])
  }

  expectCursor(cursor) {
    const entry = this.entryAt(cursor)
    assert.equal(cursor.real.valid, entry !== undefined)
    this.expectKey(cursor.real.key, entry?.[0])
    assert.equal(cursor.real.value, entry?.[1])
    assert.equal(cursor.real.index, entry && this.oracle.rank(entry[0]))
  }

  expectAll() {
    this.expectEntries([...this.real])
    for (const cursor of this.cursors) this.expectCursor(cursor)
  }
}
