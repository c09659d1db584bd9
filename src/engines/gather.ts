import { NUMBER, sortsAs } from '../keys/kind.js'
import { weightOf } from '../keys/sort-key.js'
import { Batch, references } from './batch.js'
import type { Layout, Reader } from './engine.js'
import { atHand, type Direction, newPlace, type Stretch } from './place.js'

/**
 * Copies `count` entries, which exist, going in `direction` from the one at `rank`. It stops early once sort keys other than
 * numbers weigh `mostWeight`.
 */
export function gather(
  reader: Reader,
  layout: Layout,
  rank: number,
  direction: Direction,
  count: number,
  mostWeight?: number,
): Batch {
  const batch = new Batch(sortsAs(layout.kind) === NUMBER, count)
  const { isNumeric, numbers, sortKeys } = batch
  const keys = references(layout.hasKeys ? count : 0)
  const values = references(layout.hasValues ? count : 0)
  const place = newPlace()
  let done = 0
  let room = mostWeight ?? 1
  while (done < count && room > 0) {
    if (done === 0) reader.seekRank(place, rank, direction, count)
    else reader.onward(place, direction, count - done)
    const stretch = place.stretch as Stretch
    const end = Math.min(count, done + 1 + atHand(place, direction))
    let i = place.index - direction
    for (; done < end && room > 0; done++) {
      i += direction
      if (isNumeric) numbers[done] = stretch.sortKeyAt(i) as number
      else sortKeys[done] = stretch.sortKeyAt(i)
      if (!isNumeric && mostWeight !== undefined) room -= weightOf(sortKeys[done])
      if (done < keys.length) keys[done] = stretch.keyAt(i)
      if (done < values.length) values[done] = stretch.valueAt(i)
    }
    place.index = i
  }
  batch.length = done
  batch.keys = keys
  batch.values = values
  return batch
}
