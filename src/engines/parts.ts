import type { SortKey } from '../keys/kind.js'
import { isLess } from '../keys/order.js'
import type { Batch } from './batch.js'
import { type Engine, type Health, type Layout, type Reader, SOUND, seekEnd } from './engine.js'
import { BACKWARD, type Direction, FORWARD, type Place, sortKeyAt } from './place.js'
import { TsEngine } from './ts/engine.js'
import { Run } from './ts/run.js'

/** A front, a body and a back, in key order and each perhaps empty, read as one map. */
export class Parts implements Reader {
  health: Health = SOUND
  size: number
  protected front: TsEngine

  constructor(
    protected readonly layout: Layout,
    protected readonly body: Engine,
    protected readonly back: TsEngine,
  ) {
    this.size = body.size + back.size
    this.front = new TsEngine(layout)
  }

  recover(): void {
    const parts = [this.front, this.body, this.back]
    for (const part of parts) part.recover()
    const size = parts.reduce((sum, part) => sum + part.size, 0)
    if (size === this.size && parts.every((part) => part.health === SOUND)) this.health = SOUND
  }

  // ---- Finding a part ----

  /** The end that `sortKey` belongs to, or `undefined` for the body. */
  protected endFor(sortKey: SortKey): TsEngine | undefined {
    const { front, back } = this
    if (back.size !== 0 && !isLess(sortKey, back.outermost(BACKWARD))) return back
    return front.size !== 0 && !isLess(front.outermost(FORWARD), sortKey) ? front : undefined
  }

  protected partFor(sortKey: SortKey): Engine {
    return this.endFor(sortKey) ?? this.body
  }

  protected partOf(place: Place): Engine {
    return place.stretch instanceof Run ? this.partFor(sortKeyAt(place)) : this.body
  }

  /** The end at which a walk in `direction` starts. */
  protected endAt(direction: Direction): TsEngine {
    return direction === FORWARD ? this.front : this.back
  }

  /** Goes to the first entry beyond `part`. */
  private cross(place: Place, part: Engine, direction: Direction, ahead: number): boolean {
    const farEnd = this.endAt(-direction)
    if (part === farEnd) return false
    return seekEnd(part === this.body || this.body.size === 0 ? farEnd : this.body, place, direction, ahead)
  }

  // ---- Reading ----

  get(sortKey: SortKey): unknown {
    return this.partFor(sortKey).get(sortKey)
  }

  has(sortKey: SortKey): boolean {
    return this.partFor(sortKey).has(sortKey)
  }

  lookUpMany(batch: Batch, wantsValues: boolean, results: unknown[], at: number): void {
    this.body.lookUpMany(batch, wantsValues, results, at)
    for (let i = 0; this.size !== this.body.size && i < batch.length; i++) {
      const sortKey = batch.sortKeyAt(i)
      const end = this.endFor(sortKey)
      if (end !== undefined) results[at + i] = wantsValues ? end.get(sortKey) : end.has(sortKey)
    }
  }

  rank(sortKey: SortKey, inclusive: boolean): number {
    const end = this.endFor(sortKey)
    if (end === undefined) return this.front.size + this.body.rank(sortKey, inclusive)
    return end.rank(sortKey, inclusive) + (end === this.back ? this.size - end.size : 0)
  }

  rankOf(place: Place): number {
    const part = this.partOf(place)
    return part.rankOf(place) + (part === this.front ? 0 : part === this.body ? this.front.size : this.size - part.size)
  }

  locate(place: Place, sortKey: SortKey): boolean {
    return this.partFor(sortKey).locate(place, sortKey)
  }

  seek(place: Place, sortKey: SortKey, direction: Direction, inclusive: boolean, ahead: number): boolean {
    const part = this.partFor(sortKey)
    return part.seek(place, sortKey, direction, inclusive, ahead) || this.cross(place, part, direction, ahead)
  }

  seekRank(place: Place, rank: number, direction: Direction, ahead: number): boolean {
    const inBody = rank - this.front.size
    if (inBody < 0) return this.front.seekRank(place, rank)
    if (inBody >= this.body.size) return this.back.seekRank(place, inBody - this.body.size)
    return this.body.seekRank(place, inBody, direction, ahead)
  }

  onward(place: Place, direction: Direction, ahead: number): boolean {
    const part = this.partOf(place)
    return part.onward(place, direction, ahead) || this.cross(place, part, direction, ahead)
  }
}
