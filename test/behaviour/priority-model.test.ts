// Random operations on a priority map with many equal values, against a sorted array.
import assert from 'node:assert/strict'
import { AvlPriorityMap } from 'avlmap'
import { describe, test } from 'vitest'
import { ENGINES, LARGE, randomSource, sized } from '../support/helpers.mjs'
import { KINDS, reversed } from '../support/kinds.mjs'
import { Choices } from '../support/model/choices.ts'
import { expectTotals, WEIGHTS } from '../support/model/totals.ts'
import { compareKeys, Oracle } from '../support/oracle.mjs'

/** Its rows are `{ key, value, arrival }`. */
class Model {
  rows = []
  arrivals = 0

  constructor(kind, sortKey, ties) {
    const sign = kind.options?.descending ? -1 : 1
    this.breakTie = ties === 'key' ? (a, b) => sign * compareKeys(a.key, b.key) : (a, b) => a.arrival - b.arrival
    this.compare = kind.compare
    this.values = new Oracle(kind.compare, sortKey)
  }

  order = (a, b) => this.compare(a.value, b.value) || this.breakTie(a, b)
  find = (key) => this.rows.find((row) => row.key === key)
  remove = (...rows) => (this.rows = this.rows.filter((row) => !rows.includes(row)))

  set(key, given) {
    const [old, value] = [this.find(key), given === 0 ? 0 : given]
    const arrival = old && this.compare(old.value, value) === 0 ? old.arrival : ++this.arrivals
    this.remove(old).push({ key, value, arrival })
    this.rows.sort(this.order)
  }

  range(range) {
    const { reverse, offset = 0, limit = Infinity } = range
    const rows = this.rows.filter(({ value }) => this.values.within(value, range))
    return (reverse ? rows.reverse() : rows).slice(offset, offset + limit)
  }

  *walk(range) {
    let [row] = this.range(range)
    for (let left = range.limit ?? Infinity; row && left > 0 && this.values.within(row.value, range); left--) {
      yield row
      const last = row
      row = range.reverse
        ? this.rows.findLast((other) => this.order(other, last) < 0)
        : this.rows.find((other) => this.order(other, last) > 0)
    }
  }
}

const expectRow = (entry, row) =>
  assert.ok(row ? entry[0] === row.key && Object.is(entry[1], row.value) : entry === undefined)

function expectRows(entries, rows) {
  assert.equal(entries.length, rows.length)
  for (const [i, row] of rows.entries()) expectRow(entries[i], row)
}

const engines = {
  ...ENGINES,
  'large native': { backend: 'native', [LARGE]: 16 },
  auto: { backend: 'auto', [LARGE]: 60 },
}

/** The keys that can break ties. */
const KEYS = [(n) => n / 2 - 20, (n) => `${n % 2 ? '\uffff' : ''}${n}`, (n) => BigInt(n - 150) ** 11n]

const OBJECTS = Array.from({ length: 300 }, () => ({}))
const anyKey = (n) => (n % 4 === 3 ? OBJECTS[n] : KEYS[n % 4](n))

describe.each(Object.entries(KINDS))('%s values', (_, ascending) => {
  test.each(ascending.options?.compare ? ['ts'] : Object.keys(engines))('%s agrees with a sorted array', (name) => {
    const random = randomSource()
    for (const [kind, ties] of [ascending, reversed(ascending)].flatMap((kind) => [
      [kind, 'arrival'],
      [kind, 'key'],
    ])) {
      const keyOf = [...KEYS, anyKey][random(KEYS.length + (ties === 'arrival'))]
      const choose = Object.assign(new Choices(kind, 40, true), { random })
      const model = new Model(kind, choose.sortKey, ties)
      let m = new AvlPriorityMap(null, { ...kind.options, ...engines[name], ties })
      let walks = []
      let totals = []
      for (let step = 0; step < sized(600, 6000); step++) {
        const [choice, n, range] = [random(100), random(300), choose.range()]
        const key = keyOf(n)
        if (choice < 8) {
          const value = choose.key()
          assert.equal(m.insert(key, value), model.find(key) === undefined)
          if (!model.find(key)) model.set(key, value)
        } else if (choice < 60) {
          const value = choose.key()
          m.set(key, value)
          model.set(key, value)
        } else if (choice < 65) {
          assert.equal(m.delete(key), model.find(key) !== undefined)
          model.remove(model.find(key))
        } else if (choice < 68) {
          const row = model.range(range).at(-(n % 2))
          expectRow(n % 2 ? m.popLast(range) : m.popFirst(range), row)
          model.remove(row)
        } else if (choice < 72) {
          expectRow(n % 2 ? m.popFirst() : m.popLast(), model.rows[n % 2 ? 'shift' : 'pop']())
        } else if (choice < 74) {
          const rows = model.range({ ...range, limit: 8 })
          assert.equal(m.deleteRange({ ...range, limit: 8 }), rows.length)
          model.remove(...rows)
        } else if (choice < 84) {
          const rows = model.range(range)
          assert.deepEqual(
            [m.count(range), m.firstKey(range), m.lastKey(range)],
            [rows.length, rows[0]?.key, rows.at(-1)?.key],
          )
          expectRows([...m.entries(range)], rows)
          expectRow(m.first(range), rows[0])
          expectRow(m.last(range), rows.at(-1))
          walks = [...walks.slice(-4), [m.entries(range), model.walk(range)]]
        } else if (choice < 99) {
          for (const [real, expected] of walks) expectRow(real.next().value, expected.next().value)
        } else {
          m.validate()
          m = m.clone()
          walks = []
          totals = WEIGHTS.filter(() => random(3) === 0).map((weight) => ({ real: m.totals(weight), weight }))
        }
        const pairsOf = (rows) => rows.map((row) => Object.assign([row.key, row.value], { row }))
        for (const kept of step % 4 ? [] : totals) {
          expectTotals(kept, pairsOf(model.rows), pairsOf(model.range(range)), range, random, (got, pair) =>
            expectRow(got, pair?.row),
          )
        }
        const row = model.find(key)
        assert.deepEqual([m.size, m.has(key), m.rank(key)], [model.rows.length, !!row, row && model.rows.indexOf(row)])
        assert.equal(m.get(key), row?.value)
        expectRow(m.at(n - 150), model.rows.at(n - 150))
        assert.deepEqual([m.firstKey(), m.lastKey()], [model.rows[0]?.key, model.rows.at(-1)?.key])
      }
      m.validate()
      expectRows(m.toJSON(), model.rows)
    }
  })
})
