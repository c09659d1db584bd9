// Saves a map of ones over the file at the path given, and kills itself at its nth request of the file system. Prints how many
// there were, if that was too few.
import { AvlMap } from 'avlmap'
import { save } from 'avlmap/storage'
import { interceptFiles } from '../../support/files.mjs'

const [path, n] = process.argv.slice(2)
let requests = 0
await interceptFiles(async (name, perform, [bytes], file) => {
  if (++requests < Number(n)) return perform()
  if (name === 'writeFile') await file.write(bytes.subarray(0, bytes.length >> 1))
  process.kill(process.pid, 'SIGKILL')
  return new Promise(() => setInterval(() => {}, 1000))
})
await save(new AvlMap(Array.from({ length: 10_000 }, (_, key) => [key, 1])), path)
console.log(requests)
