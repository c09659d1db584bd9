// Runs maps in several workers at once, then terminates workers that are busy inside the addon.
// The argument is how many to terminate.
import assert from 'node:assert/strict'
import { once } from 'node:events'
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads'
import { AvlMap } from 'avlmap'

function work(salt) {
  const map = new AvlMap()
  const keys = Array.from({ length: 5000 }, (_, i) => `worker ${salt}, key ${(i * 7919) % 5000}`)
  for (const key of keys) map.set(key, key)
  assert.deepEqual(map.clone().getMany(keys), keys)
  assert.deepEqual([...map.keys()], keys.sort())
  assert.throws(() => map.set(1, 1), { code: 'ERR_AVL_KEY' })
  for (let i = 0; i < 300; i++) new AvlMap([[i, i]])
  return map
}

if (isMainThread) {
  const rounds = Number(process.argv[2])
  const own = work('main')
  const start = (salt, endless) => new Worker(new URL(import.meta.url), { workerData: { salt, endless, rounds } })
  const backends = await Promise.all([0, 1, 2, 3].map(async (salt) => (await once(start(salt, false), 'message'))[0]))
  for (let round = 0; round < rounds; round++) {
    const worker = start(round, true)
    await once(worker, 'message')
    await new Promise((resolve) => setTimeout(resolve, round * 3))
    await worker.terminate()
    work('between')
  }
  own.validate()
  console.log(JSON.stringify({ backends, size: own.size }))
} else {
  for (let i = 0; i < (workerData.endless ? 0 : workerData.rounds - 2); i++) work(workerData.salt)
  parentPort.postMessage(work(workerData.salt).backend)
  while (workerData.endless) work(workerData.salt)
}
