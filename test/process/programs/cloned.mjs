// Copies a tree of a million numbers 300 times without yielding, and prints the peak resident MiB. With "quiet" it
// calls the addon itself, with owners made beforehand, so that the loop allocates nothing on the JavaScript heap.
import { AvlSet, nativeStatus } from 'avlmap'
import { internals } from '../../support/internals.mjs'

const COPIES = 300
const keys = Float64Array.from({ length: 1_000_000 }, (_, i) => i)

function cloneSets() {
  const set = new AvlSet(keys, { backend: 'native' })
  for (let i = 0; i < COPIES; i++) set.clone()
}

function copyTrees() {
  const { operations, buffer } = internals(nativeStatus().path)
  const tree = new Int32Array(buffer, 8, 2)
  operations.create(keys)
  operations.load(keys, undefined, new Int32Array(keys.length))
  const original = tree.slice()
  const owners = Array.from({ length: COPIES }, () => ({}))
  gc()
  for (let i = 0; i < COPIES; i++) {
    tree.set(original)
    operations.copy(owners[i])
    owners[i] = undefined
  }
}

if (process.argv[2] === 'quiet') copyTrees()
else cloneSets()
console.log(JSON.stringify({ peak: process.resourceUsage().maxRSS / 1024 }))
