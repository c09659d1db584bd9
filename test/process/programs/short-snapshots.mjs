// Keeps one snapshot open while many short ones, three at a time, come and go over writes to 100 keys.
// Prints how much the heap grew after the first tenth of them.
import { AvlMap } from 'avlmap'

const COUNT = Number(process.argv[2])
const map = new AvlMap(Array.from({ length: 10_000 }, (_, key) => [key, 'first']))
const oldest = map.snapshot()
const short = []

function used() {
  gc()
  const { heapUsed, arrayBuffers } = process.memoryUsage()
  return heapUsed + arrayBuffers + map.stats().nativeBytes
}

let start
let right = true
for (let i = 0; i < COUNT; i++) {
  if (i === COUNT / 10) start = used()
  const key = 7 * (i % 100)
  short[i % 3]?.destroy()
  short[i % 3] = map.snapshot()
  map.set(key, { i })
  right &&= i < 100 || short[i % 3].get(key).i === i - 100
}
const grown = used() - start
right &&= oldest.size === 10_000 && [...oldest.values()].every((value) => value === 'first')
console.log(JSON.stringify({ right, grown }))
