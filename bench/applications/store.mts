// A key-value store of about `size` 16-byte keys. Of the steps, 40% get, 40% put, 10% delete, and 10% scan ten entries
// of a snapshot, which is replaced every 1,024 steps.
import type { Choice } from '../contenders/library.mts'
import { STEPS } from '../operations/data.mts'
import { KEYS } from '../operations/keys.mts'
import { sequence, shuffled } from '../random.mts'
import type { Trial } from '../worker/timing.mts'
import { digest, libraryFor, repeating } from './application.mts'

export async function start(choice: Choice, size: number): Promise<Trial | undefined> {
  const lib = await libraryFor<number>('store', 'bytes', choice)
  if (!lib.snapshot) return
  const random = sequence(24)
  const store = lib.create()
  // With four puts to a deletion, four in five of all keys are stored at any time.
  const total = Math.floor(1.25 * size)
  let requests: unknown[] = []
  let version = 0
  let sum = 0
  const note = (value: number): void => {
    sum = digest(sum, value)
  }

  for (const i of shuffled(total, 24).subarray(0, size)) lib.set(store, KEYS.bytes.at(i, total), version++)
  let snapshot = lib.snapshot(store)
  function run(): number {
    for (let step = 0; step < STEPS; step++) {
      const share = random()
      if (share < 0.4) note(lib.get(store, requests[step]) ?? -1)
      else if (share < 0.8) lib.set(store, requests[step], version++)
      else if (share < 0.9) lib.delete(store, requests[step])
      else lib.readFrom(snapshot, requests[step], 10, note)
      if (step % 1024 !== 0) continue
      lib.destroy?.(snapshot)
      snapshot = lib.snapshot(store)
    }
    return sum
  }
  function before(): void {
    requests = Array.from({ length: STEPS }, () => KEYS.bytes.at(Math.floor(random() * total), total))
  }
  return { ...repeating(STEPS, run), before }
}
