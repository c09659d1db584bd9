import { NUMBER, sortsAs } from '../keys/kind.js'
import { Batch, references } from './batch.js'
import type { Layout, Reader } from './engine.js'
import { FORWARD, newPlace, type Stretch } from './place.js'

/** Copies `count` entries, which exist, from the one at `rank` on. */
export function gather(reader: Reader, layout: Layout, rank: number, count: number): Batch {
  const batch = new Batch(sortsAs(layout.kind) === NUMBER, count)
  const keys = references(layout.hasKeys ? count : 0)
  const values = references(layout.hasValues ? count : 0)
  const { isNumeric, numbers, sortKeys } = batch
  const place = newPlace()
  // It runs once for a map, and so mostly before V8 has compiled it: every call for each entry counts.
  for (let done = 0; done < count; place.index = place.end - 1) {
    if (done === 0) reader.seekRank(place, rank, FORWARD, count)
    else reader.onward(place, FORWARD, count - done)
    const stretch = place.stretch as Stretch
    for (let i = place.index; i < place.end && done < count; i++, done++) {
      if (isNumeric) numbers[done] = stretch.sortKeyAt(i) as number
      else sortKeys[done] = stretch.sortKeyAt(i)
      if (layout.hasKeys) keys[done] = stretch.storedAt(i)
      if (layout.hasValues) values[done] = stretch.valueAt(i)
    }
  }
  batch.length = count
  batch.keys = keys
  batch.values = values
  return batch
}
