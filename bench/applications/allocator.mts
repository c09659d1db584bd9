// An allocator with about `size` free intervals. A step frees a block, merging it with its free neighbours, and splits a
// new one off the first interval that fits, looking from a random address on.
import type { Choice } from '../contenders/library.mts'
import { STEPS } from '../operations/data.mts'
import { sequence } from '../random.mts'
import type { Trial } from '../worker/timing.mts'
import { digest, libraryFor, repeating } from './application.mts'

/** Its key is `start`, so that only a change of that touches the map. */
interface Interval {
  start: number
  end: number
}

export async function start(choice: Choice, size: number): Promise<Trial | undefined> {
  const lib = await libraryFor<Interval>('allocator', 'integer', choice)
  if (!lib.finger) return
  const random = sequence(25)
  const anyLength = (): number => 1 + Math.floor(random() * 16)
  const free = lib.create()
  const starts = new Int32Array(2 * size)
  const lengths = starts.map(anyLength)

  // Two blocks in use, then a gap, and so on. An empty interval at each end gives every other one two neighbours.
  let top = 0
  lib.set(free, -1, { start: -1, end: -1 })
  for (let block = 0; block < starts.length; block++) {
    starts[block] = top
    top += lengths[block]
    if (block % 2 === 0) continue
    const gap = { start: top, end: top + anyLength() + anyLength() }
    lib.set(free, top, gap)
    top = gap.end
  }
  lib.set(free, top + 1, { start: top + 1, end: top + 1 })
  const finger = lib.finger(free)

  function allocate(length: number, near: number): number {
    let found = finger.floor(near)
    while (found.end - found.start < length) found = found.start > top ? finger.floor(0) : finger.next(found.start)
    found.end -= length
    if (found.end === found.start) finger.delete(found.start)
    return found.end
  }

  function release(from: number, to: number): void {
    const below = finger.floor(from)
    const above = finger.next(below.start)
    if (below.end === from) {
      below.end = above.start === to ? above.end : to
      if (above.start === to) finger.delete(to)
    } else if (above.start === to) {
      finger.move(to, from, above)
      above.start = from
    } else {
      lib.set(free, from, { start: from, end: to })
    }
  }

  return repeating(STEPS, () => {
    let sum = 0
    for (let step = 0; step < STEPS; step++) {
      const block = Math.floor(random() * starts.length)
      release(starts[block], starts[block] + lengths[block])
      lengths[block] = anyLength()
      starts[block] = allocate(lengths[block], Math.floor(random() * top))
      sum = digest(sum, starts[block])
    }
    return digest(sum, lib.size(free))
  })
}
