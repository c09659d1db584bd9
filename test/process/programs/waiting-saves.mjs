// Forty times rewrites a fifth of a collection and saves it to one path, without waiting. Prints the most copies of it that were held.
import { setTimeout as sleep } from 'node:timers/promises'
import { AvlMap, AvlPriorityMap, nativeStatus } from 'avlmap'
import { load, save } from 'avlmap/storage'
import { interceptFiles } from '../../support/files.mjs'
import { internals } from '../../support/internals.mjs'

const { census } = internals(nativeStatus().path)
const [kind, path] = process.argv.slice(2)
const SIZE = 50_000
const options = kind === 'compare' ? { compare: (a, b) => a - b } : {}
const Class = kind === 'priorities' ? AvlPriorityMap : AvlMap

function used() {
  gc()
  return process.memoryUsage().heapUsed + census().bytes
}

// The disk is stalled until the last call.
let resume
const stalled = new Promise((resolve) => {
  resume = resolve
})
await interceptFiles((_, perform) => stalled.then(perform))

const map = new Class(null, options)
for (let key = 0; key < SIZE; key++) map.set(key, 0)
const saves = []
const grown = []
const before = used()
for (let round = 1; round <= 40; round++) {
  const saved = kind === 'snapshots' ? map.snapshot() : map
  saves.push(save(saved, path))
  if (saved !== map) saved.destroy()
  for (let key = 0; key < SIZE; key += 5) map.set(key, round + 1)
  if (round % 4 === 0) await sleep(10)
  grown.push(used() - before)
}
resume()
await Promise.all(saves)
console.log(JSON.stringify({ copies: Math.max(...grown) / grown[0], last: (await load(Class, path, options)).get(5) }))
