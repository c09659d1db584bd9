// Fills a set with 100 MB of strings of the given length and destroys it. Prints the MiB that it held and that the
// process fell by. Free memory lies between live Buffers meanwhile, which only a pass over malloc's heap returns.
import { setTimeout as sleep } from 'node:timers/promises'
import { AvlSet } from 'avlmap'

async function resident() {
  gc()
  gc()
  await sleep(100) // V8 frees on another thread.
  return process.memoryUsage.rss() / 2 ** 20
}

const length = Number(process.argv[2])
const buffers = Array.from({ length: 30_000 }, () => Buffer.allocUnsafeSlow(12_000).fill(1))
const set = new AvlSet([], { backend: 'native' })
for (let i = 0; i < 1e8 / length; i++) set.add(String(Math.imul(i, 0x9e3779b1)).padEnd(length))
for (let i = 0; i < buffers.length; i += 2) buffers[i] = undefined
const before = await resident()
const held = set.stats().nativeBytes / 2 ** 20
set.destroy()
const fell = before - process.memoryUsage.rss() / 2 ** 20
console.log(JSON.stringify({ held, fell, buffers: buffers.length }))
