import {
  type Direction,
  FORWARD,
  KEY,
  MOST_ROWS,
  type Place,
  ROW,
  type Rows,
  VALUE,
  type Visit,
} from '../../engines/engine.js'
import type { SortKey } from '../../keys/kind.js'
import type { Epoch, Tie } from './history.js'
import { FIRST_ROWS, NO_ROWS, readRows } from './rows.js'

/** A place in a snapshot. It has a copy of the next few entries, which no write to the map can outdate. */
export class SnapshotPlace implements Place {
  found = true
  /** Where its entry starts in `rows`. */
  private at = 0
  /** Its sort key, while it has no rows. */
  private anchor: SortKey = 0

  constructor(
    private readonly tie: Tie,
    private rows: Rows,
    private direction: Direction,
  ) {}

  private get epoch(): Epoch {
    return this.tie.epoch as Epoch
  }

  /** The place of the first entry that `readRows` gives, if there is one. */
  static seek(
    epoch: Epoch,
    from: SortKey | undefined,
    direction: Direction,
    inclusive: boolean,
    count: number,
    far: SortKey | undefined,
  ): SnapshotPlace | undefined {
    const rows = readRows(epoch, from, direction, inclusive, count, far)
    if (rows.length === 0) return undefined
    const place = new SnapshotPlace(epoch.tie, rows, direction)
    epoch.hold(place)
    return place
  }

  /** Reads grow while they are used up. */
  onward(direction: Direction, ahead: number, far: SortKey | undefined): SnapshotPlace | undefined {
    const count = Math.min(ahead, MOST_ROWS, FIRST_ROWS + this.at)
    return SnapshotPlace.seek(this.epoch, this.sortKey(), direction, false, count, far)
  }

  /** Reads its entry again if it has been released. */
  private refresh(): void {
    if (this.rows !== NO_ROWS) return
    const rows = readRows(this.epoch, this.anchor, FORWARD, true, 1, undefined)
    this.epoch.hold(this)
    this.rows = rows
    this.direction = FORWARD
  }

  key(): unknown {
    this.refresh()
    return this.rows[this.at + KEY]
  }

  value(): unknown {
    this.refresh()
    return this.rows[this.at + VALUE]
  }

  pair(): unknown[] {
    return [this.key(), this.value()]
  }

  sortKey(): SortKey {
    return this.rows === NO_ROWS ? this.anchor : (this.rows[this.at] as SortKey)
  }

  step(direction: Direction): boolean {
    const at = direction === this.direction ? this.at + ROW : this.at - ROW
    if (at < 0 || at >= this.rows.length) return false
    this.at = at
    return true
  }

  visit(direction: Direction, visit: Visit, collection: unknown): void {
    do visit(this.value(), this.key(), collection)
    while (this.step(direction))
  }

  clone(): SnapshotPlace {
    const copy = new SnapshotPlace(this.tie, NO_ROWS, this.direction)
    copy.anchor = this.sortKey()
    return copy
  }

  /** Lets go of its entries. Unlike other places, it may still be used. */
  release(): void {
    this.anchor = this.sortKey()
    this.rows = NO_ROWS
    this.at = 0
  }
}
