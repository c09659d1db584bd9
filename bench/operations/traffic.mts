// Watching a long task, such as a save, while a server goes on working in every turn of the event loop.
import { setImmediate as nextTurn } from 'node:timers/promises'
import { getHeapStatistics } from 'node:v8'

export interface Watched {
  /** In nanoseconds: all of the task, and the longest turn, with the server's work and the collector's pauses in it. */
  elapsed: number
  turn: number
  /** The most bytes in use on the heap, garbage included. */
  peakHeap: number
}

export async function underTraffic(task: () => Promise<unknown>, serve: () => void): Promise<Watched> {
  let [isDone, turn, peakHeap] = [false, 0, 0]
  const start = performance.now()
  const done = task().finally(() => {
    isDone = true
  })
  let last = start
  while (!isDone) {
    serve()
    peakHeap = Math.max(peakHeap, getHeapStatistics().used_heap_size)
    await nextTurn()
    const now = performance.now()
    turn = Math.max(turn, now - last)
    last = now
  }
  await done
  return { elapsed: 1e6 * (last - start), turn: 1e6 * turn, peakHeap }
}
