// Shows that one map holds 100 million numbers or 50 million strings, that the limit on entries is an error, and how long the
// slowest `set` takes on the way to 10 million. Each step has a heap of 256 MB. Needs about 5 GB of memory and as much
// disk, for a file of over 4 GiB, so CI leaves it out.
// Arguments name steps to run alone.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { mkdtempSync, rmSync, statSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { AvlMap, AvlPriorityMap, AvlSet } from 'avlmap'
import { load, save } from 'avlmap/storage'

const scrambled = (i) => Math.imul(i, 0x9e3779b1) >>> 0
const megabytes = (bytes) => `${Math.round(bytes / 1e6)} MB`

function reportMemory(title, map) {
  gc()
  const { rss, heapUsed } = process.memoryUsage()
  const native = megabytes(map.stats().nativeBytes)
  console.log(`${title}: ${megabytes(rss)} resident, with ${native} in C and ${megabytes(heapUsed)} on the heap`)
}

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

function longestOf(count, step) {
  let longest = 0
  for (let i = 0; i < count; i++) {
    const start = performance.now()
    step(i)
    longest = Math.max(longest, performance.now() - start)
  }
  return `${longest.toFixed(1)} ms`
}

function usage() {
  gc()
  return process.memoryUsage()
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
    reportMemory('100,000,000 random numbers', map)
  },

  wordCount() {
    const WORDS = 5e7
    // The multiplier is odd, so no two are the same.
    const wordAt = (i) => `${scrambled(i).toString(36)}${i % 9 ? '-word' : '-wört'}`
    const counts = new AvlMap()
    const increment = (count = 0) => count + 1
    for (let i = 0; i < WORDS; i++) counts.update(wordAt(i), increment)
    for (let i = 0; i < WORDS; i += 10) counts.update(wordAt(i), increment)
    counts.validate()
    let [total, previous] = [0, '']
    for (const [word, count] of counts) {
      assert.ok(previous < word)
      previous = word
      total += count
    }
    assert.deepEqual([counts.size, total, counts.get(wordAt(10)), counts.get(wordAt(11))], [WORDS, 5.5e7, 2, 1])
    reportMemory('50,000,000 words, counted', counts)
  },

  priorities() {
    const SIZE = 6e6
    const letters = Buffer.alloc(12)
    const memberAt = (i) => {
      for (let at = 0, rest = scrambled(i); at < 12; at++, rest = Math.floor(rest / 26)) letters[at] = 97 + (rest % 26)
      return letters.toString('latin1')
    }
    const empty = usage()
    const map = new AvlPriorityMap()
    globalThis.map = map
    const growing = longestOf(SIZE, (i) => map.set(memberAt(i), scrambled(7 * i) % SIZE))
    const full = usage()
    const [resident, heap] = ['rss', 'heapUsed'].map((name) => (full[name] - empty[name]) / SIZE)
    map.validate()
    const shrinking = longestOf(SIZE - 1000, (i) => (i % 2 && map.delete(memberAt(i))) || map.popFirst())
    const left = usage().rss - empty.rss
    assert.ok(map.size === 1000 && resident <= 75 && heap < 1 && left < 64e6) // Half of that is V8's young generation.
    console.log(`6,000,000 members: ${resident.toFixed(1)} bytes each resident, and ${heap.toFixed(2)} on the heap`)
    console.log(
      `  The longest set took ${growing}, and the longest delete or pop ${shrinking}; 1,000 leave ${megabytes(left)}`,
    )
  },

  manyPriorities() {
    const map = new AvlPriorityMap()
    for (let i = 0; i < 5e7; i++) map.set(i, i >> 2)
    assert.deepEqual(
      [map.size, map.rank(4e7), map.set(5, -1).first(), map.last()],
      [5e7, 4e7, [5, -1], [5e7 - 1, 12_499_999]],
    )
    console.log(`50,000,000 members: ${megabytes(process.memoryUsage.rss())} resident`)
  },

  batch() {
    const keys = new Uint8Array(8e7)
    assert.deepEqual([...new AvlMap(null, { backend: 'native' }).setMany(keys, keys)], [[0, 0]])
    console.log('A batch of 80,000,000 equal keys works')
  },

  async file() {
    // Each entry is a window on one buffer, so that only the file and the loaded map are large.
    const bytes = randomBytes(2 ** 20 + 4200)
    const valueAt = (i) => bytes.subarray(i, i + 2 ** 20)
    const path = join(mkdtempSync(join(tmpdir(), 'avlmap-')), 'large.avl')
    try {
      await save(new AvlMap(Array.from({ length: 4200 }, (_, i) => [i, valueAt(i)])), path)
      const { size } = statSync(path)
      const loaded = await load(AvlMap, path)
      assert.ok(size > 2 ** 32 && loaded.size === 4200 && [...loaded].every(([i, value]) => value.equals(valueAt(i))))
      console.log(`A file of ${megabytes(size)} is saved and loaded`)
    } finally {
      rmSync(dirname(path), { recursive: true })
    }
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

const chosen = process.argv.slice(2)
const FLAGS = ['--expose-gc', '--max-old-space-size=256']
if (process.execArgv.includes(FLAGS[1])) {
  await STEPS[chosen[0]]()
} else {
  for (const name of chosen.length > 0 ? chosen : Object.keys(STEPS)) {
    execFileSync(process.execPath, [...FLAGS, fileURLToPath(import.meta.url), name], { stdio: 'inherit' })
  }
}
