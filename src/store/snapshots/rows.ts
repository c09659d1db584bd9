/** Reading a snapshot in order: a few entries are copied from the live map, and the changes among them undone. */
import { references } from '../../engines/batch.js'
import {
  ABSENT,
  type Direction,
  KEY,
  MOST_ROWS,
  type Place,
  ROW,
  type Rows,
  startOf,
  VALUE,
} from '../../engines/engine.js'
import { ANY, type SortKey } from '../../keys/kind.js'
import type { Store } from '../store.js'
import type { Epoch, History } from './history.js'
import type { State, Trail } from './trail.js'

export const FIRST_ROWS = 16

export const NO_ROWS: Rows = references(1).slice(1)

/** Whether `sortKey` lies beyond `limit`, if there is one. */
function isBeyond(live: Store, sortKey: SortKey, limit: SortKey | undefined, direction: Direction): boolean {
  return limit !== undefined && live.compare(sortKey, limit) * direction > 0
}

/** Gives a key its old state in `rows`, at or after position `from`. Returns the position after it. */
function undo(live: Store, rows: Rows, from: number, sortKey: SortKey, state: State, direction: Direction): number {
  let at = from
  let order = 1
  for (; at < rows.length; at += ROW) {
    order = live.compare(rows[at] as SortKey, sortKey) * direction
    if (order >= 0) break
  }
  if (state.value === ABSENT) {
    if (order === 0) rows.splice(at, ROW)
    return at
  }
  if (order !== 0) rows.splice(at, 0, undefined, undefined, undefined)
  // With `compare` the sort key is the key itself, and the record may be under an equal one from another time.
  rows[at] = live.kind === ANY ? state.key : sortKey
  rows[at + KEY] = state.key
  rows[at + VALUE] = state.value
  return at + ROW
}

/**
 * Undoes the changes from the trail at `changed` up to `last`. It stops early, and drops the other rows, once `count`
 * are right; or once it has passed twice as many trails and any row is, since the reader may want no more.
 */
function undoTrails(
  live: Store,
  epoch: number,
  rows: Rows,
  changed: Place,
  direction: Direction,
  last: SortKey | undefined,
  count: number,
): void {
  let at = 0
  let budget = 2 * count
  do {
    const trail = changed.value() as Trail
    if (isBeyond(live, trail.sortKey, last, direction)) return
    if (budget-- <= 0) {
      while (at < rows.length && isBeyond(live, trail.sortKey, rows[at] as SortKey, direction)) at += ROW
      if (at !== 0) {
        rows.length = at
        return
      }
    }
    const state = trail.stateAt(epoch)
    if (state !== undefined) at = undo(live, rows, at, trail.sortKey, state, direction)
    if (at >= ROW * count) rows.length = at
  } while (at < ROW * count && changed.step(direction))
}

/** Drops the rows that do not come before `far`, except the first. */
function cutAt(live: Store, rows: Rows, far: SortKey, direction: Direction): void {
  let end = rows.length
  while (end > ROW && !isBeyond(live, far, rows[end - ROW] as SortKey, direction)) end -= ROW
  if (end !== rows.length) rows.length = end
}

/**
 * About `count` of the snapshot's entries, from the nearest beyond `from` or without that from the start; none only if
 * there are none up to `far`. All but the first come before `far`, and a first that is beyond it means nothing.
 */
export function readRows(
  epoch: Epoch,
  from: SortKey | undefined,
  direction: Direction,
  inclusive: boolean,
  count: number,
  far: SortKey | undefined,
): Rows {
  const { live, trails, unfiled } = epoch.history as History
  for (let start = from, includes = inclusive, wanted = count; ; wanted = Math.min(4 * wanted, MOST_ROWS)) {
    const rows = references(ROW * wanted)
    const end = live.engine.copyRows(start, direction, includes, rows, 0)
    const lastLive = end === rows.length ? (rows[end - ROW] as SortKey) : undefined
    if (lastLive === undefined) rows.length = end
    const isEnd = lastLive === undefined || isBeyond(live, lastLive, far, direction)
    const last = isEnd ? far : lastLive

    for (let record = unfiled; record !== undefined; record = record.earlier) {
      const order = start === undefined ? 1 : live.compare(record.sortKey, start) * direction
      if ((order > 0 || (order === 0 && includes)) && !isBeyond(live, record.sortKey, last, direction)) {
        undo(live, rows, 0, record.sortKey, record, direction)
      }
    }
    const changed =
      trails && (start === undefined ? startOf(trails, direction, wanted) : trails.seek(start, direction, includes))
    if (changed !== undefined) undoTrails(live, epoch.number, rows, changed, direction, last, wanted)
    if (far !== undefined) cutAt(live, rows, far, direction)
    if (rows.length !== 0 || isEnd) return rows
    start = lastLive
    includes = false
  }
}
