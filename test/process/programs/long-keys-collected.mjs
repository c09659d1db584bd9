// Has 40 keys of 4 MB come to a priority map and leave. Prints the bytes of heap that it then holds.
import { AvlPriorityMap } from 'avlmap'

function used() {
  gc()
  return process.memoryUsage().heapUsed
}

const map = new AvlPriorityMap([['stays', 0]])
const before = used()
for (let i = 1; i <= 40; i++) {
  const key =
    i % 2
      ? Buffer.alloc(2 ** 19, i)
          .toString('hex')
          .repeat(4)
      : BigInt(i) << (2n ** 25n)
  map.set(key, i).delete(key)
}
console.log(JSON.stringify({ held: used() - before, size: map.size }))
