import { NUMBER, sortsAs } from '../keys/kind.js'
import { Batch, references } from './batch.js'
import { type Layout, type Reader, stepOn } from './engine.js'
import { type Direction, keyAt, newPlace, sortKeyAt, valueAt } from './place.js'

/** Copies `count` entries, which exist, going in `direction` from the one at `rank`. */
export function gather(reader: Reader, layout: Layout, rank: number, direction: Direction, count: number): Batch {
  const batch = new Batch(sortsAs(layout.kind) === NUMBER, count)
  const keys = references(layout.hasKeys ? count : 0)
  const values = references(layout.hasValues ? count : 0)
  const place = newPlace()
  for (let i = 0; i < count; i++) {
    if (i === 0) reader.seekRank(place, rank, direction, count)
    else stepOn(reader, place, direction, count - i)
    batch.push(sortKeyAt(place))
    if (i < keys.length) keys[i] = keyAt(place)
    if (i < values.length) values[i] = valueAt(place)
  }
  batch.keys = keys
  batch.values = values
  return batch
}
