// Random operations on every kind of key, against a sorted array, with iterators and cursors held open.
import assert from 'node:assert/strict'
import { AvlMap, AvlSet } from 'avlmap'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { randomSource, seed, sized, upTo } from '../support/helpers.mjs'
import { backendsFor, KINDS } from '../support/kinds.mjs'
import { Oracle } from '../support/oracle.mjs'

const KEYS = 3000

/** One collection and its oracle. In a set, the oracle's values are `undefined`. */
class Trial {
  iterators = []
  cursors = []

  constructor(kind, backend, isMap) {
    this.kind = kind
    this.isMap = isMap
    this.real = new (isMap ? AvlMap : AvlSet)(null, { ...kind.options, backend })
    this.oracle = new Oracle(kind.compare)
  }

  key = () => this.kind.key(this.random(KEYS))
  value = () => (this.isMap ? [{}, 0, undefined, 'text', 1.5][this.random(5)] : undefined)

  keys(most) {
    const start = this.random(KEYS)
    const keys = upTo(this.random(most)).map((i) => this.kind.key(this.random(4) ? (start + i) % KEYS : i))
    return this.random(3) ? keys : keys.sort(this.kind.compare)
  }

  range() {
    const range = {}
    for (const bound of ['gt', 'gte', 'lt', 'lte']) if (this.random(4) === 0) range[bound] = this.key()
    if (this.random(2)) range.reverse = true
    if (this.random(3) === 0) range.offset = this.random(200)
    if (this.random(3) === 0) range.limit = this.random(400)
    return range
  }

  /** `actual` is what first(), floor() and the like give. Keys must be the very objects that were stored. */
  expectEntry(actual, entry) {
    if (entry === undefined || !this.isMap) return assert.equal(actual, entry?.[0])
    assert.equal(actual.length, 2)
    assert.equal(actual[0], entry[0])
    assert.equal(actual[1], entry[1])
  }

  expectEntries(actual, entries) {
    assert.equal(actual.length, entries.length)
    for (const [i, entry] of entries.entries()) this.expectEntry(actual[i], entry)
  }

  expectCursor(cursor) {
    const entry = cursor.at && this.oracle.find(cursor.at[0])
    assert.equal(cursor.real.valid, entry !== undefined)
    assert.equal(cursor.real.key, entry?.[0])
    assert.equal(cursor.real.value, entry?.[1])
  }

  put(key, value = this.value()) {
    assert.equal(this.isMap ? this.real.set(key, value) : this.real.add(key), this.real)
    this.oracle.set(key, value)
  }

  remove(key) {
    assert.equal(this.real.delete(key), this.oracle.delete(key))
  }

  /** A change made from inside a callback or between the steps of a walk. */
  meddle(near) {
    const choice = this.random(8)
    if (choice === 0) this.remove(near)
    else if (choice === 1) this.remove((this.oracle.higher(near) ?? [near])[0])
    else if (choice === 2) this.put(this.random(2) ? near : this.key())
  }
}

function insertWith(t, target) {
  const [key, value] = [t.key(), t.value()]
  const absent = !t.oracle.find(key)
  assert.equal(target.insert(key, value), absent)
  if (absent) t.oracle.set(key, value)
  return key
}

const CURSOR_MOVES = {
  first: ({ oracle }) => oracle.entries[0],
  last: ({ oracle }) => oracle.entries.at(-1),
  next: ({ oracle }, at) => (at ? oracle.higher(at[0]) : oracle.entries[0]),
  prev: ({ oracle }, at) => (at ? oracle.lower(at[0]) : oracle.entries.at(-1)),
  find: ({ oracle }, _, key) => oracle.find(key),
  seek: ({ oracle }, _, key) => oracle.ceiling(key),
}

function useCursor(t, cursor) {
  const choice = t.random(12)
  const current = cursor.at && t.oracle.find(cursor.at[0])
  if (choice < 9) {
    const move = ['first', 'last', 'find', 'seek', 'next', 'next', 'next', 'prev', 'prev'][choice]
    const key = t.key()
    cursor.at = CURSOR_MOVES[move](t, cursor.at, key)
    assert.equal(cursor.real[move](key), cursor.at !== undefined)
  } else if (choice === 9) {
    cursor.at = t.oracle.find(insertWith(t, cursor.real))
  } else if (choice === 10) {
    assert.equal(cursor.real.delete(), current !== undefined && t.oracle.delete(current[0]))
  } else if (t.isMap) {
    const value = t.value()
    assert.equal(cursor.real.setValue(value), current !== undefined)
    if (current) current[1] = value
  }
  if (t.random(2)) t.expectCursor(cursor)
}

const OPERATIONS = {
  put: (t) => t.put(t.key()),
  putSeveral: (t) => t.keys(400).map((key) => t.put(key)),
  remove: (t) => t.remove(t.key()),
  removeSeveral: (t) => t.keys(900).map((key) => t.remove(key)),
  insert: (t) => insertWith(t, t.real),
  lookUp(t) {
    const key = t.key()
    assert.equal(t.real.has(key), t.oracle.find(key) !== undefined)
    if (t.isMap) assert.equal(t.real.get(key), t.oracle.find(key)?.[1])
    assert.equal(t.real.rank(key), t.oracle.rank(key))
    for (const name of ['floor', 'ceiling', 'lower', 'higher']) t.expectEntry(t.real[name](key), t.oracle[name](key))
  },
  byPosition(t) {
    const { entries } = t.oracle
    const index = t.random(2 * entries.length + 4) - entries.length - 2
    t.expectEntry(t.real.at(index), entries.at(index))
    t.expectEntry(t.real.first(), entries[0])
    t.expectEntry(t.real.last(), entries.at(-1))
  },
  pop(t) {
    const fromEnd = t.random(2)
    for (let i = t.random(150); i >= 0; i--) {
      t.expectEntry(fromEnd ? t.real.popLast() : t.real.popFirst(), t.oracle.entries[fromEnd ? 'pop' : 'shift']())
    }
  },
  compute(t) {
    if (!t.isMap) return
    const [key, value] = [t.key(), t.value()]
    const name = ['update', 'getOrInsert', 'getOrInsertComputed'][t.random(3)]
    const entry = t.oracle.find(key)
    const keeps = entry !== undefined && name !== 'update'
    const callback = (old) => {
      if (name === 'update') assert.equal(old, entry?.[1])
      t.meddle(key)
      return value
    }
    assert.equal(t.real[name](key, name === 'getOrInsert' ? value : callback), keeps ? entry[1] : value)
    if (!keeps) t.oracle.set(key, value)
  },
  readRange(t) {
    const range = t.range()
    const entries = t.oracle.range(range)
    assert.equal(t.real.count(range), entries.length)
    const values = [...t.real.values(range)]
    t.expectEntries(t.isMap ? [...t.real.keys(range)].map((key, i) => [key, values[i]]) : values, entries)
  },
  deleteRange(t) {
    const range = { limit: t.random(500), ...t.range() }
    const doomed = t.oracle.range(range)
    assert.equal(t.real.deleteRange(range), doomed.length)
    for (const [key] of doomed) t.oracle.delete(key)
  },
  setMany(t) {
    const keys = t.keys(1200)
    const values = keys.map(t.value)
    assert.equal(t.isMap ? t.real.setMany(keys, values) : t.real.addMany(keys), t.real)
    for (const [i, key] of keys.entries()) t.oracle.set(key, values[i])
  },
  getMany(t) {
    const keys = t.keys(600)
    const found = t.isMap ? t.real.getMany(keys) : t.real.hasMany(keys)
    assert.equal(found.length, keys.length)
    for (const [i, key] of keys.entries())
      assert.equal(found[i], t.isMap ? t.oracle.find(key)?.[1] : !!t.oracle.find(key))
  },
  deleteMany(t) {
    const keys = t.keys(1500)
    assert.equal(t.real.deleteMany(keys), keys.filter((key) => t.oracle.delete(key)).length)
  },
  forEach(t) {
    const expected = t.oracle.walk({})
    const calm = t.random(2)
    t.real.forEach((value, key) => {
      t.expectEntry(t.isMap ? [key, value] : key, expected.next().value)
      if (!calm) t.meddle(key)
    })
    assert.ok(expected.next().done)
  },
  openIterators(t) {
    for (let i = t.random(6); i >= 0; i--) {
      const range = t.range()
      t.iterators.push({ real: t.real.entries(range), expected: t.oracle.walk(range) })
    }
  },
  stepIterators(t) {
    for (let turn = t.iterators.length && 40; turn > 0; turn--) {
      const { real, expected } = t.iterators[t.random(t.iterators.length)]
      for (let steps = t.random(4) ? 1 : t.random(200); steps > 0; steps--) {
        const [got, wanted] = [real.next(), expected.next()]
        assert.equal(got.done, wanted.done)
        t.expectEntry(t.isMap ? got.value : got.value?.[0], wanted.value)
        if (steps === 1 && !got.done) t.meddle(got.value[0])
      }
    }
  },
  useCursors(t) {
    const original = t.cursors[t.random(2 * t.cursors.length)]
    t.cursors.push(original ? { real: original.real.clone(), at: original.at } : { real: t.real.cursor() })
    for (let turn = 0; turn < 60; turn++) useCursor(t, t.cursors[t.random(t.cursors.length)])
  },
  clone(t) {
    if (t.random(3)) return
    const original = t.real
    t.real = original.clone()
    original.destroy()
    t.iterators = []
    t.cursors = []
  },
  clear(t) {
    if (t.random(5)) return
    t.real.clear()
    t.oracle.entries = []
  },
}

const names = [...Object.keys(OPERATIONS), 'setMany', 'putSeveral', 'stepIterators', 'useCursors']
const scripts = fc.array(fc.tuple(fc.constantFrom(...names), fc.noBias(fc.nat())), { maxLength: 80, size: 'max' })

describe.each(Object.entries(KINDS))('%s keys', (_, kind) => {
  test.each([
    ['AvlMap', true, sized(8, 20)],
    ['AvlSet', false, sized(8, 10)],
  ])('%s agrees with a sorted array, and both engines build the same tree', (_, isMap, numRuns) => {
    let splits = 0
    let merges = 0
    const property = fc.property(scripts, (script) => {
      const trials = backendsFor(kind).map((backend) => new Trial(kind, backend, isMap))
      let nodes = 0
      for (const [name, salt] of script) {
        const shapes = trials.map((t) => {
          t.random = randomSource(salt)
          OPERATIONS[name](t)
          t.real.validate()
          assert.equal(t.real.size, t.oracle.entries.length)
          if (salt % 4 === 0) t.expectEntries(t.real.toJSON(), t.oracle.entries)
          return { ...t.real.stats(), nativeBytes: 0 }
        })
        assert.deepEqual(shapes.at(-1), shapes[0])
        if (shapes[0].nodes > Math.max(nodes, 1)) splits++
        if (shapes[0].nodes < nodes && shapes[0].nodes > 0) merges++
        nodes = shapes[0].nodes
      }
      for (const t of trials) {
        t.expectEntries([...t.real], t.oracle.entries)
        for (const cursor of t.cursors) t.expectCursor(cursor)
      }
    })
    fc.assert(property, { seed, numRuns })
    expect(Math.min(splits, merges)).toBeGreaterThan(0)
  })
})
