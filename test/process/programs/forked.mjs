// How much of a large native set lies in memory that a child process would inherit.
import { readFileSync } from 'node:fs'
import { AvlSet } from 'avlmap'

function inherited() {
  const mappings = readFileSync('/proc/self/smaps', 'utf8').matchAll(/^Anonymous: +(\d+) kB$.*?^VmFlags:(.*?)$/gms)
  return Array.from(mappings).reduce((sum, [, kB, flags]) => sum + (flags.includes(' dc') ? 0 : 1024 * kB), 0)
}

const keyOf = process.argv[2] === 'number' ? (i) => i : (i) => `${i}`.padStart(8, '0').padEnd(40, '.')
const set = new AvlSet([keyOf(0)])
const before = inherited()
for (let i = 0; i < Number(process.argv[3]); i++) set.add(keyOf(i))
globalThis.gc()
console.log(JSON.stringify({ grew: inherited() - before, held: set.stats().nativeBytes }))
