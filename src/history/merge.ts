import type { Engine } from '../engines/engine.js'
import type { Direction, Note, Place, Stretch } from '../engines/place.js'
import type { SortKey } from '../keys/kind.js'
import type { Records } from './records.js'

/**
 * What a snapshot's walk stands on. It goes through the map's entries and the changed keys side by side, and reads from
 * whichever it is on: a stretch of the map, or the old states.
 */
export class Merge implements Stretch {
  current!: Stretch
  /** The way that it last went, or 0 if the next step must seek. */
  direction: Direction = 0

  /** `live` is on the map's next entry and `changed` on the next changed key, or either on nothing. */
  constructor(
    readonly engine: Engine,
    readonly records: Records | undefined,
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

  sortKeyAt(i: number): SortKey {
    return this.current.sortKeyAt(i)
  }

  note(note: Note, i: number): void {
    this.current.note(note, i)
  }

  noted(note: Note, i: number): SortKey {
    return this.current.noted(note, i)
  }

  distanceTo(i: number, sortKey: SortKey, isPast: boolean): number | undefined {
    return this.current.distanceTo?.(i, sortKey, isPast)
  }

  copy(): Merge {
    return new Merge(this.engine, this.records, this.live, this.changed).on(this.current.copy?.() ?? this.current, 0)
  }
}
