import { type Kind, type SortKey, STRING } from '../../keys/kind.js'
import { type Direction, FORWARD } from '../place.js'
import type { Core } from './core.js'
import { header, marks, RESULT } from './exchange.js'
import { unpack } from './unpack.js'

/**
 * The sort keys of a few neighbours in a stretch, end to end in one string from C. Strings are there as they are, and other
 * keys are packed. Cutting a string from another costs a third of what making it in C does.
 */
export class JoinedKeys {
  constructor(
    private readonly units: string,
    /** Where each key starts, and then where the last ends. */
    private readonly bounds: number[],
    /** The index in the stretch of the first key, and the direction in which the others follow. */
    readonly first: number,
    private readonly direction: Direction,
  ) {}

  covers(i: number): boolean {
    const at = (i - this.first) * this.direction
    return at >= 0 && at < this.bounds.length - 1
  }

  private positionOf(i: number): number {
    return this.direction === FORWARD ? i - this.first : this.first - i
  }

  sortKeyAt(i: number, kind: Kind): SortKey {
    const { units, bounds } = this
    const at = this.positionOf(i)
    return kind === STRING ? units.slice(bounds[at], bounds[at + 1]) : unpack(kind, units, bounds[at], bounds[at + 1])
  }

  /** Orders a key of its own and one of `other`, without making either. */
  compare(i: number, other: JoinedKeys, j: number): number {
    const ours = this.positionOf(i)
    const theirs = other.positionOf(j)
    const length = this.bounds[ours + 1] - this.bounds[ours]
    const otherLength = other.bounds[theirs + 1] - other.bounds[theirs]
    const shift = other.bounds[theirs] - this.bounds[ours]
    for (let at = this.bounds[ours], end = at + Math.min(length, otherLength); at < end; at++) {
      const order = this.units.charCodeAt(at) - other.units.charCodeAt(at + shift)
      if (order !== 0) return order
    }
    return length - otherLength
  }
}

function boundsOf(count: number): number[] {
  const bounds = new Array<number>(count + 1)
  bounds[0] = 0
  for (let i = 0; i < count; i++) bounds[i + 1] = marks[i]
  return bounds
}

export const NO_KEYS = new JoinedKeys('', boundsOf(0), 0, FORWARD)

/** The keys of at least one and at most `count` entries, from the one that has this index and slot. */
export function readJoined(core: Core, index: number, slot: number, direction: Direction, count: number): JoinedKeys {
  const units = core.readKeys(slot, direction, count)
  return new JoinedKeys(units, boundsOf(header[RESULT]), index, direction)
}
