// Fills a map with keys of one kind and number values. Prints the heap bytes that an entry takes, the same once one value is
// an object, and the bytes that a key holds alive when the user keeps it and not its neighbours.
import { AvlMap } from 'avlmap'

const SIZE = 300_000
const scrambled = (i) => Math.imul(i, 0x9e3779b1) >>> 0
const KINDS = {
  number: (n) => n + 0.5,
  string: (n) => `https://example.com/items/${n}`,
  bigint: (n) => BigInt(n) << 40n,
  Date: (n) => new Date(n),
  Buffer: (n) => Buffer.from(`${n}`),
  tuple: (n) => [n % 7, `${n}`, Buffer.of(1)],
}

function heap() {
  gc()
  gc()
  return process.memoryUsage().heapUsed
}

const [kind] = process.argv.slice(2)
const keyAt = (i) => KINDS[kind](scrambled(i))
const map = new AvlMap(null, { copyKeys: typeof keyAt(0) === 'object' })
for (let i = 0; i < SIZE; i++) map.set(keyAt(i), i + 0.25)
const kept = []
let seen = 0
for (const key of map.keys()) if (seen++ % 100 === 0) kept.push(key)

// What is given back is measured, so that compiled code does not count.
const withKept = heap()
kept.length = 0
const withNumbers = heap()
map.set(keyAt(0), {})
const withObject = heap()
map.destroy()
const empty = heap()
const perEntry = (bytes) => (bytes - empty) / SIZE
console.log(
  JSON.stringify({
    numbers: perEntry(withNumbers),
    mixed: perEntry(withObject),
    key: (withKept - withNumbers) / (SIZE / 100),
  }),
)
