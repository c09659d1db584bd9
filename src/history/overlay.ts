import type { Engine } from '../engines/engine.js'
import type { Bookmark, Direction, Place, Stretch } from '../engines/place.js'
import type { SortKey } from '../keys/kind.js'
import type { UndoLog } from './undo-log.js'

/**
 * What a snapshot's walk stands on. It goes through the map's entries and the changed keys side by side, and reads from
 * whichever it is on: a stretch of the map, or the old states.
 */
export class Overlay implements Stretch {
  current!: Stretch
  /** The way that it last went, or 0 if the next step must seek. */
  direction: Direction = 0

  /** `live` is on the map's next entry and `changed` on the next changed key, or either on nothing. */
  constructor(
    readonly engine: Engine,
    readonly undo: UndoLog | undefined,
    readonly live: Place,
    readonly changed: Place,
  ) {}

  on(stretch: Stretch, direction: Direction): this {
    this.current = stretch
    this.direction = direction
    return this
  }

  keyAt(i: number): unknown {
    return this.current.keyAt(i)
  }

  valueAt(i: number): unknown {
    return this.current.valueAt(i)
  }

  storedAt(i: number): unknown {
    return this.current.storedAt(i)
  }

  sortKeyAt(i: number): SortKey {
    return this.current.sortKeyAt(i)
  }

  bookmark(mark: Bookmark, i: number): void {
    this.current.bookmark(mark, i)
  }

  bookmarked(mark: Bookmark, i: number): SortKey {
    return this.current.bookmarked(mark, i)
  }

  distanceTo(i: number, sortKey: SortKey, isPast: boolean): number | undefined {
    return this.current.distanceTo?.(i, sortKey, isPast)
  }

  copy(): Overlay {
    return new Overlay(this.engine, this.undo, this.live, this.changed).on(this.current.copy?.() ?? this.current, 0)
  }
}
