// Does one thing with long keys or values that could exhaust memory, and prints what it measured, in bytes.
import assert from 'node:assert/strict'
import { Writable } from 'node:stream'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { AvlMap, AvlPriorityMap, nativeStatus } from 'avlmap'
import { save } from 'avlmap/storage'
import { internals } from '../../support/internals.mjs'

const { census } = internals(nativeStatus().path)
const [job, width, length, ...more] = process.argv.slice(2).map((word) => (/^\d+$/.test(word) ? Number(word) : word))

/** A new, flat string of `width` bytes a unit. They ascend with `i`, and differ early. */
function text(i, units = length) {
  const bytes = Buffer.alloc(width * units, 'a')
  const encoding = width === 1 ? 'latin1' : 'utf16le'
  bytes.write(`${1e7 + i}`, encoding)
  // Node.js would keep a very long one outside the heap.
  return JSON.parse(`"${bytes.toString(encoding)}"`)
}

function heap() {
  gc()
  gc()
  return process.memoryUsage().heapUsed
}

const used = () => heap() + census().bytes

const KEYS = {
  string: (i) => text(i),
  tuple: (i) => [1, text(i)],
  bigint: (i) => BigInt(1e7 + i) << BigInt(8 * length),
}

/** The bytes of a map of `size`, and the most that are in use while `churn` replaces its entries three times over. */
function whileChurning(size, empty, churn) {
  const had = used() - empty
  let most = had
  for (let i = 0; i < 3 * size; i++) {
    churn(i)
    if (i % Math.ceil(size / 4) === 0) most = Math.max(most, used() - empty)
  }
  return { had, most }
}

const sizeFor = (bytes) => Math.ceil(bytes / (width * length))

const JOBS = {
  'snapshot of keys'(kind) {
    const [size, empty, keyAt] = [sizeFor(16e6), used(), KEYS[kind]]
    const map = new AvlMap(null, { copyKeys: true })
    for (let i = 0; i < size; i++) map.set(keyAt(i), i)
    const snapshot = map.snapshot()
    const result = whileChurning(size, empty, (i) => map.set(keyAt(size + i), i).popFirst())
    assert.deepEqual([snapshot.size, snapshot.last()], [size, [keyAt(size - 1), size - 1]])
    return result
  },

  'snapshot of values'() {
    const [size, empty] = [sizeFor(40e6), used()]
    const map = new AvlMap(null, { offHeapValues: true })
    for (let i = 0; i < size; i++) map.set(i, text(i))
    const [snapshot, before] = [map.snapshot(), heap()]
    const result = whileChurning(size, empty, (i) => map.set(i % size, text(size + i)))
    const onHeap = heap() - before
    assert.ok(snapshot.get(size - 1) === text(size - 1))
    return { ...result, onHeap }
  },

  async 'stalled save'() {
    const [size, empty] = [sizeFor(40e6), used()]
    const map = new AvlPriorityMap()
    for (let i = 0; i < size; i++) map.set(text(i), i)
    const controller = new AbortController()
    const saving = save(map, new Writable({ write() {} }), controller).catch((error) => error.name)
    await nextTurn()
    const result = whileChurning(size, empty, (i) => map.set(text(size + i), size + i).popFirst())
    controller.abort()
    assert.equal(await saving, 'AbortError')
    return result
  },

  /** What a map takes, and the most of it that was on the heap and would have had to move. */
  growth(half) {
    const [size, empty] = [sizeFor(60e6), heap()]
    const map = half === 'members' ? new AvlPriorityMap() : new AvlMap(null, { offHeapValues: true })
    const before = census().bytes
    if (half === 'new values') for (let i = 0; i < size; i++) map.set(i, '')
    let moved = 0
    for (let i = 0; i < size; i++) {
      if (census().bytes === before) moved += width * length
      if (half === 'keys' || half === 'members') map.set(text(i), i)
      else if (half === 'batches') map.setMany([i], [text(i)])
      else map.update(i, () => text(i))
    }
    return { moved, live: size * width * length, inC: census().bytes - before, onHeap: heap() - empty, size: map.size }
  },

  /** Resident memory, as values are replaced by longer and shorter ones, as most are deleted, and after `clear`. */
  resident() {
    const size = sizeFor(150e6)
    const source = text(0, 2 * length)
    const map = new AvlMap(null, { offHeapValues: true })
    const resident = () => heap() && process.memoryUsage().rss
    const empty = resident()
    const lengths = new Array(size).fill(0)
    let worst = 0
    function check() {
      const live = lengths.reduce((sum, units) => sum + width * units, 0)
      worst = Math.max(worst, (resident() - empty - 20 * 2 ** 20) / live)
    }
    for (const [step, share] of [1, 1.2, 0.55, 1.45, 0.8].entries()) {
      for (let i = step & 1; i < size; i += step === 0 ? 1 : 2) {
        lengths[i] = Math.floor(share * length)
        map.set(i, source.slice(0, lengths[i]))
      }
      check()
    }
    for (let i = 0; i < size; i++) if (i % 7 !== 0 && map.delete(i)) lengths[i] = 0
    check()
    map.clear()
    return { worst, left: resident() - empty }
  },

  /** What each of a few keys or values that were read keeps alive beyond itself, among short and long neighbours. */
  neighbours(half) {
    const size = 2 * Math.min(1000, sizeFor(50e6))
    const textAt = (i) => text(i, i % 2 ? length : 20)
    const options = { copyKeys: true, offHeapValues: true, [Symbol.for('avlmap.large')]: 1 }
    const map = half === 'members' ? new AvlPriorityMap(null, { backend: 'native' }) : new AvlMap(null, options)
    for (let i = 0; i < size; i++) {
      if (half === 'values') map.set(i, textAt(i))
      else map.set(half === 'tuples' ? [textAt(i)] : textAt(i), i)
    }
    const kept = [...(half === 'values' ? map.values() : map.keys())].filter((_, i) => i % 2 === 0).flat()
    kept.push(...[0, 1].map(() => map.popFirst()[half === 'values' ? 1 : 0]).slice(0, 1))
    map.destroy()
    const [count, withKept] = [kept.length, heap()]
    kept.length = 0
    return { each: (withKept - heap()) / count }
  },

  /** What each call allocates, on the heap and beside it, when it passes over one long value. Only `get` reads it. */
  unread() {
    const map = new AvlMap(null, { offHeapValues: true, backend: 'native' })
    for (let i = 0; i < 100; i++) map.set(i, i === 50 ? text(i) : 'short')
    const [cursor, long] = [map.cursor(), text(50)]
    const calls = {
      get: () => map.get(50),
      find: () => cursor.find(50),
      'a cursor that passes': () => cursor.find(45) && Array.from({ length: 10 }, () => cursor.next() && cursor.key),
      insert: () => map.insert(50, 'other'),
      keys: () => [...map.keys(), ...map.keys().toArray()],
      'values that stop short': () => [map.values().nextMany(50), map.values({ reverse: true }).nextMany(49)],
      firstKey: () => map.firstKey({ gte: 50 }),
      'find and delete': () => cursor.find(50) && cursor.delete() && map.set(50, long),
      'an overwrite with totals': () => map.totals(() => 1) && (() => map.set(50, long)),
    }
    const allocated = () => process.memoryUsage().heapUsed + process.memoryUsage().external
    const results = {}
    for (const [name, prepare] of Object.entries(calls)) {
      const call = name.endsWith('totals') ? prepare() : prepare
      const before = heap() && allocated()
      assert.notEqual(call(), undefined)
      results[name] = allocated() - before
    }
    return results
  },
}

console.log(JSON.stringify(await JOBS[job](...more)))
