// Prints how many popped values were not collected from queues that nothing but appends and pops has touched.
import { AvlMap } from 'avlmap'
import { collectUntil } from '../../support/collect.cjs'

const popped = []

function drainedQueue(length) {
  const queue = new AvlMap(null, { [Symbol.for('avlmap.large')]: 16 })
  for (let i = 0; i < length; i++) queue.set(i, {})
  while (queue.size > 1) popped.push(new WeakRef(queue.popFirst()[1]))
  return queue
}

const queues = [100, 101, 102, 103].map(drainedQueue)
const surviving = () => popped.filter((ref) => ref.deref()).length
await collectUntil(() => surviving() === 0)
console.log(JSON.stringify({ survivors: surviving(), sizes: queues.map((queue) => queue.size) }))
