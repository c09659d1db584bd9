// Shows that one map holds 100 million keys, that the limit on entries is an error, and how long the slowest
// `set` takes on the way to 10 million. Needs about 4 GB, so CI leaves it out.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { AvlMap, AvlSet } from 'avlmap'

const scrambled = (i) => Math.imul(i, 0x9e3779b1) >>> 0
const megabytes = (bytes) => `${Math.round(bytes / 1e6)} MB`

function reportStalls(name, keyOf) {
  const map = new AvlMap(null, { backend: 'auto' })
  // As a server would hold it. What only a local variable reaches, V8 marks in one long pause at the end.
  globalThis.map = map
  let [longest, size, over20] = [0, 0, 0]
  for (let i = 0; i < 1e7; i++) {
    const key = keyOf(i)
    const start = performance.now()
    map.set(key, i)
    const elapsed = performance.now() - start
    if (elapsed > longest) [longest, size] = [elapsed, i]
    if (elapsed > 20) over20++
  }
  console.log(
    `10,000,000 ${name}: the longest set took ${longest.toFixed(1)} ms, at size ${size}; ${over20} took over 20 ms`,
  )
}

/** The calls of `set` around a default map's move to C, in a process that has yet to compile that code. */
function reportMove(name, keyOf) {
  const map = new AvlMap(null, { backend: 'auto' })
  let longest = 0
  for (let i = 0; i < 17_000; i++) {
    const key = keyOf(i)
    const start = performance.now()
    map.set(key, i)
    if (i >= 16_000) longest = Math.max(longest, performance.now() - start)
    if (i === 16_000) assert.equal(map.stats().nativeBytes, 0)
  }
  assert.ok(map.stats().nativeBytes > 8 * map.size)
  console.log(`Moving ${name} to C: the longest set took ${longest.toFixed(1)} ms`)
}

const STEPS = {
  moveNumbers: () => reportMove('numbers', scrambled),
  moveStrings: () => reportMove('strings', (i) => scrambled(i).toString(36)),
  moveTuples: () => reportMove('tuples', (i) => [i % 100, scrambled(i).toString(36)]),
  ascending: () => reportStalls('ascending numbers', (i) => i),
  random: () => reportStalls('random numbers', scrambled),
  strings: () => reportStalls('random strings', (i) => scrambled(i).toString(36)),

  large() {
    const map = new AvlMap(null, { backend: 'native' })
    for (let i = 0; i < 1e8; i++) map.set(scrambled(i), i)
    map.validate()
    assert.equal(map.size, 1e8)
    for (let i = 0; i < 1e8; i += 997) assert.equal(map.get(scrambled(i)), i)
    const { rss, heapUsed } = process.memoryUsage()
    console.log(`100,000,000 random numbers: ${megabytes(rss)} resident, ${megabytes(heapUsed)} of it on the heap`)
  },

  batch() {
    const keys = new Uint8Array(8e7)
    assert.deepEqual([...new AvlMap(null, { backend: 'native' }).setMany(keys, keys)], [[0, 0]])
    console.log('A batch of 80,000,000 equal keys works')
  },

  limit() {
    const set = new AvlSet(null, { backend: 'native' })
    const limit = 2 ** 28
    for (let i = 0; i < limit - 1; i++) set.add(i)
    const tooMany = { name: 'RangeError', code: 'ERR_AVL_LIMIT' }
    assert.throws(() => set.addMany([-1, -2]), tooMany)
    assert.deepEqual([set.size, set.first(), set.add(-3).add(-3).size], [limit - 1, 0, limit])
    assert.throws(() => set.add(-4), tooMany)
    console.log(`${limit.toLocaleString('en-US')} keys fit, and the next is ERR_AVL_LIMIT`)
  },
}

const [step] = process.argv.slice(2)
if (step) {
  STEPS[step]()
} else {
  for (const name of Object.keys(STEPS)) {
    execFileSync(process.execPath, [fileURLToPath(import.meta.url), name], { stdio: 'inherit' })
  }
}
