import type { SortKey } from '../keys/kind.js'
import { isLess } from '../keys/order.js'
import type { Batch } from './batch.js'
import {
  BACKWARD,
  type Direction,
  type Engine,
  FORWARD,
  type Health,
  type Layout,
  type Part,
  type Place,
  type Reader,
  type Rows,
  SOUND,
  startOf,
} from './engine.js'
import type { Tail } from './tail.js'
import { TsEngine } from './ts/engine.js'
import { RunPlace } from './ts/place.js'

/** A front, a body and a back, in key order and each perhaps empty, read as one map. */
export class Parts implements Reader {
  health: Health = SOUND
  size: number
  protected front: TsEngine
  /** While keys are only appended they gather here, and `backTree` is empty. */
  protected tail: Tail | undefined = undefined

  constructor(
    protected readonly layout: Layout,
    protected readonly body: Part,
    protected backTree: TsEngine,
  ) {
    this.size = body.size + backTree.size
    this.front = new TsEngine(layout)
  }

  recover(): void {
    const parts = [this.front, this.body, this.back]
    for (const part of parts) part.recover()
    const size = parts.reduce((sum, part) => sum + part.size, 0)
    if (size === this.size && parts.every((part) => part.health === SOUND)) this.health = SOUND
  }

  // ---- Finding a part ----

  /** A read may come here too, so the tail's entries change hands in one step. */
  protected get back(): TsEngine {
    const { tail } = this
    if (tail !== undefined && tail.size !== 0) {
      this.backTree = tail.toTree()
      tail.clear()
    }
    return this.backTree
  }

  /** The end that `sortKey` belongs to, or `undefined` for the body. */
  protected endFor(sortKey: SortKey): TsEngine | undefined {
    const { front, back } = this
    if (back.size !== 0 && !isLess(sortKey, back.outermost(BACKWARD))) return back
    return front.size !== 0 && !isLess(front.outermost(FORWARD), sortKey) ? front : undefined
  }

  protected partOf(place: Place): Engine {
    return place instanceof RunPlace ? (this.endFor(place.sortKey()) as TsEngine) : this.body
  }

  /** The end at which a walk in `direction` starts. */
  protected endAt(direction: Direction): TsEngine {
    return direction === FORWARD ? this.front : this.back
  }

  /** The next part in `direction` that has entries. */
  private partAfter(part: Engine, direction: Direction): Engine | undefined {
    const farEnd = this.endAt(-direction)
    if (part === farEnd) return undefined
    if (part !== this.body && this.body.size !== 0) return this.body
    return farEnd.size !== 0 ? farEnd : undefined
  }

  private startAfter(part: Engine, direction: Direction, ahead: number): Place | undefined {
    const next = this.partAfter(part, direction)
    return next && startOf(next, direction, ahead)
  }

  // ---- Reading ----

  get(sortKey: SortKey): unknown {
    const end = this.endFor(sortKey)
    return end === undefined ? this.body.get(sortKey) : end.get(sortKey)
  }

  has(sortKey: SortKey): boolean {
    const end = this.endFor(sortKey)
    return end === undefined ? this.body.has(sortKey) : end.has(sortKey)
  }

  lookUpMany(batch: Batch, results: unknown[], at: number): void {
    this.body.lookUpMany(batch, results, at)
    for (let i = 0; this.size !== this.body.size && i < batch.length; i++) {
      const sortKey = batch.sortKeyAt(i)
      const end = this.endFor(sortKey)
      if (end !== undefined) results[at + i] = this.layout.hasValues ? end.get(sortKey) : end.has(sortKey)
    }
  }

  rank(sortKey: SortKey, inclusive: boolean): number {
    const end = this.endFor(sortKey)
    if (end === undefined) return this.front.size + this.body.rank(sortKey, inclusive)
    return end.rank(sortKey, inclusive) + (end === this.back ? this.size - end.size : 0)
  }

  at(rank: number): unknown {
    const inBody = rank - this.front.size
    if (inBody < 0) return this.front.at(rank)
    return inBody < this.body.size ? this.body.at(inBody) : this.back.at(inBody - this.body.size)
  }

  nearest(sortKey: SortKey, direction: Direction, inclusive: boolean): unknown {
    const end = this.endFor(sortKey)
    const entry =
      end === undefined ? this.body.nearest(sortKey, direction, inclusive) : end.nearest(sortKey, direction, inclusive)
    if (entry !== undefined) return entry
    const next = this.partAfter(end ?? this.body, direction)
    return next?.at(direction === FORWARD ? 0 : next.size - 1)
  }

  locate(sortKey: SortKey): Place {
    return (this.endFor(sortKey) ?? this.body).locate(sortKey)
  }

  seek(sortKey: SortKey, direction: Direction, inclusive: boolean, ahead: number): Place | undefined {
    const part: Engine = this.endFor(sortKey) ?? this.body
    return part.seek(sortKey, direction, inclusive, ahead) ?? this.startAfter(part, direction, ahead)
  }

  seekRank(rank: number, direction: Direction, ahead: number): Place | undefined {
    const inBody = rank - this.front.size
    if (inBody < 0) return this.front.seekRank(rank)
    if (inBody >= this.body.size) return this.back.seekRank(inBody - this.body.size)
    return this.body.seekRank(inBody, direction, ahead)
  }

  onward(place: Place, direction: Direction, ahead: number): Place | undefined {
    const part = this.partOf(place)
    return part.onward(place, direction, ahead) ?? this.startAfter(part, direction, ahead)
  }

  copyRows(from: SortKey | undefined, direction: Direction, inclusive: boolean, rows: Rows, at: number): number {
    let part: Engine | undefined = from === undefined ? this.endAt(direction) : (this.endFor(from) ?? this.body)
    let end = part.copyRows(from, direction, inclusive, rows, at)
    while (end < rows.length) {
      part = this.partAfter(part, direction)
      if (part === undefined) break
      end = part.copyRows(undefined, direction, true, rows, end)
    }
    return end
  }
}
