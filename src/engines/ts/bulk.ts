/** Copying entries between runs and a batch or rows. */
import { Batch, references } from '../batch.js'
import { type Direction, KEY, type Place, ROW, type Rows, VALUE } from '../engine.js'
import type { Run } from './run.js'

/** The `count` entries from `index` in `first` on, through as many runs as it takes. */
export function gather(first: Run, index: number, count: number): Batch {
  const batch = new Batch(first.numbers !== undefined, count)
  const keys = references(first.keys === undefined ? 0 : count)
  const values = references(first.values === undefined ? 0 : count)
  for (let run = first, i = index, done = 0; done < count; done++, i++) {
    if (i === run.end) {
      run = run.next as Run
      i = run.start
    }
    if (run.numbers !== undefined) batch.numbers[done] = run.numbers[i]
    else batch.sortKeys[done] = run.sortKeyAt(i)
    if (run.keys !== undefined) keys[done] = run.keys[i]
    if (run.values !== undefined) values[done] = run.values[i]
  }
  batch.length = count
  batch.keys = keys
  batch.values = values
  return batch
}

/** Fills `rows` from position `at` with the entries from `place` on, and returns the position after the last. */
export function copyRows(place: Place, direction: Direction, rows: Rows, at: number): number {
  let i = at
  do {
    rows[i] = place.sortKey()
    rows[i + KEY] = place.key()
    rows[i + VALUE] = place.value()
    i += ROW
  } while (i < rows.length && place.step(direction))
  return i
}

function copyReferences(source: ArrayLike<unknown>, from: number, target: unknown[], to: number, count: number): void {
  for (let i = 0; i < count; i++) target[to + i] = source[from + i]
}

/** Adds as many of the batch's entries from `from` on as fit at the end of `run`, and says how many. */
export function topUp(run: Run, batch: Batch, from: number): number {
  const { numbers, sortKeys, keys, values, end } = run
  const count = Math.min(batch.length - from, run.room - end)
  const source = batch.numbers
  if (numbers === undefined) copyReferences(batch.sortKeys, from, sortKeys as unknown[], end, count)
  else for (let i = 0; i < count; i++) numbers[end + i] = source[from + i] + 0 // Turns -0 into 0.
  if (keys !== undefined) copyReferences(batch.keys, from, keys, end, count)
  if (values !== undefined) copyReferences(batch.values, from, values, end, count)
  run.end = end + count
  return count
}
