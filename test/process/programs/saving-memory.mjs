// Saves a map of the size given to the path given, and loads it. Prints the most bytes in use, beyond the maps', during each.
import { createReadStream } from 'node:fs'
import { AvlMap } from 'avlmap'
import { load, save } from 'avlmap/storage'

const [size, path] = process.argv.slice(2)
const map = new AvlMap()
for (let i = 0; i < size; i++) map.set(`key ${1e8 + i}`, i)

function used() {
  gc()
  gc() // The first only begins to free dead buffers, on another thread.
  const { heapUsed, arrayBuffers } = process.memoryUsage()
  return heapUsed + arrayBuffers
}

/** Looks ten times, through the function that `action` is to call with each entry. */
async function mostDuring(action) {
  const samples = []
  let seen = 0
  const result = await action((entry) => {
    if (++seen % (size / 10) === 0) samples.push(used())
    return entry
  })
  // Until its keys leave the heap, a map that is being loaded holds them there.
  return [Math.max(...samples.slice(-3)) - used(), result]
}

const [saving] = await mostDuring((encode) => save(map, path, { encode }))
const [loading, loaded] = await mostDuring((decode) => load(AvlMap, createReadStream(path), { decode }))
console.log(JSON.stringify({ saving, loading, isSame: loaded.size === map.size }))
