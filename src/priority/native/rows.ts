import { marks, numberMembers, numbers, slots, values } from '../../engines/native/exchange.js'
import { type Direction, FORWARD, type Stretch } from '../../engines/place.js'
import { Ranked, type Tie } from '../../keys/ranked.js'
import { ID_MEMBER, type Ids, keyFromString, NUMBER_MEMBER } from './members.js'

/** A row is an entry's score, its arrival, its member's kind, and the member if that is a number or else where it starts and ends. */
const ROW = 5

/**
 * Entries that were read from C, copied out of the exchange. They never change, so
 * a walk needs no bookmark, and they keep no removed key alive.
 */
export class Rows implements Stretch {
  private readonly rows: number[]

  /** Takes the `length` entries that were just read in `direction`. The least of them has `rank` before it. */
  constructor(
    readonly rank: number,
    readonly length: number,
    direction: Direction,
    private readonly joined: string,
    private readonly ids: Ids,
    private readonly tiesByKey: boolean,
  ) {
    const rows = new Array<number>(ROW * length)
    for (let i = 0; i < length; i++) {
      const row = ROW * (direction === FORWARD ? i : length - 1 - i)
      rows[row] = numbers[i]
      rows[row + 1] = values[i]
      rows[row + 2] = slots[i]
      rows[row + 3] = slots[i] >= NUMBER_MEMBER ? numberMembers[i] : i === 0 ? 0 : marks[i - 1]
      rows[row + 4] = marks[i]
    }
    this.rows = rows
  }

  /** The id of the entry's key, if it has one. */
  idAt(i: number): number | undefined {
    return this.rows[ROW * i + 2] === ID_MEMBER ? this.rows[ROW * i + 3] : undefined
  }

  storedAt(): undefined {
    return undefined
  }

  keyAt(i: number): unknown {
    const { rows } = this
    const row = ROW * i
    const kind = rows[row + 2]
    if (kind < NUMBER_MEMBER) return keyFromString(kind, this.joined.slice(rows[row + 3] | 0, rows[row + 4] | 0))
    return kind === NUMBER_MEMBER ? rows[row + 3] : this.ids.keyOf(rows[row + 3])
  }

  valueAt(i: number): number {
    return this.rows[ROW * i]
  }

  sortKeyAt(i: number): Ranked {
    const key = this.keyAt(i)
    const score = this.valueAt(i)
    return new Ranked(score, this.tiesByKey === true ? (key as Tie) : this.rows[ROW * i + 1], key, score)
  }

  bookmark(): void {
    // The rows have all of each sort key.
  }

  /** Its key may by now be another that has taken the id, but only its score and tie are searched for. */
  bookmarked(_: unknown, i: number): Ranked {
    return this.sortKeyAt(i)
  }
}
