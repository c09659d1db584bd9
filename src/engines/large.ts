/**
 * The engine of a map in C: a native body between two short ends in TypeScript.
 *
 * Queues take from an end, where no search is needed and the calls into C would be most of the cost. So a pop pulls many
 * entries out of the body at once. Keys that land in an end stay there until it is crowded, and are then spilled into the
 * body together. An entry is in exactly one part, and only an insertion spills, so nothing else can fail for memory.
 */
import { NUMBER, type SortKey, sortsAs, TUPLE } from '../keys/kind.js'
import { MAX_ENTRIES } from '../keys/limits.js'
import type { Batch } from './batch.js'
import { ABSENT, CHANGING, DESTROYED, type Engine, type Layout, SOUND, type Stats } from './engine.js'
import { gather } from './gather.js'
import { Parts } from './parts.js'
import { BACKWARD, type Direction, FORWARD, type Place, sortKeyAt, valueAt } from './place.js'
import { TsEngine } from './ts/engine.js'

/** The most entries that cross between an end and the body together. An end holds up to twice as many. */
const MOST_CROSSING = 256
/** A pull ends once its keys weigh this much, since it may have to make them on the heap. */
const MOST_PULLED = 2 ** 16

export class LargeEngine extends Parts implements Engine {
  /** How many entries the next pull takes. It doubles, so that entries are pulled only as fast as they are used. */
  private pulling = 1
  private readonly crossing: number

  /** Below the size `large`, which only a map made with backend 'native' is for long, everything stays in the body. */
  constructor(
    layout: Layout,
    body: Engine,
    private large: number,
    back = new TsEngine(layout),
  ) {
    super(layout, body, back)
    this.crossing = Math.min(MOST_CROSSING, Math.max(1, large >> 2))
  }

  // ---- Between the parts ----

  /** Moves up to `count` entries from the body to the empty end at which a walk in `direction` starts. */
  private pull(direction: Direction, count: number): void {
    const { body, layout } = this
    const isFront = direction === FORWARD
    const batch = gather(body, layout, isFront ? 0 : body.size - 1, direction, count, MOST_PULLED)
    const { length, keys, values } = batch
    const end = this.endAt(direction)
    for (let i = isFront ? 0 : length - 1; i >= 0 && i < length; i += direction)
      end.push(batch.sortKeyAt(i), layout.hasKeys ? keys[i] : undefined, layout.hasValues ? values[i] : undefined)
    body.removeRanks(isFront ? 0 : body.size - length, length)
  }

  /** Moves the innermost `count` entries of `end` to the body, in the outward order that C takes fastest. */
  private spill(end: TsEngine, count: number): void {
    const outward = end === this.front ? BACKWARD : FORWARD
    this.body.putMany(gather(end, this.layout, outward === FORWARD ? 0 : end.size - 1, outward, count))
    end.removeRanks(outward === FORWARD ? 0 : end.size - count, count)
  }

  /** Spills all of `end` if a key of the batch belongs to it. */
  private spillFor(batch: Batch, end: TsEngine): void {
    if (end.size === 0) return
    // Only C keeps to the limit on entries in mid-batch, so near it C must have them all.
    let isNeeded = this.size + batch.length > MAX_ENTRIES
    for (let i = 0; i < batch.length && !isNeeded; i++) isNeeded = this.endFor(batch.sortKeyAt(i)) === end
    if (!isNeeded) return
    this.spill(end, end.size)
    this.pulling = 1
  }

  /** Tuples and hidden sort keys cost more to compare and to take out of C than the calls that an end saves. */
  private usesEnds(): boolean {
    const { kind, hasKeys } = this.layout
    if (this.size >= this.large) this.large = 0 // Once large, always large.
    return this.large === 0 && (sortsAs(kind) === NUMBER || (!hasKeys && kind !== TUPLE))
  }

  // ---- Inserting and changing ----

  /** The end, if any, that must spill before `end` or the body takes another key. */
  private crowded(end: TsEngine | undefined): TsEngine | undefined {
    return end !== undefined && end.size >= 2 * this.crossing ? end : undefined
  }

  put(sortKey: SortKey, key: unknown, value: unknown, overwrite: boolean): unknown {
    let end = this.endFor(sortKey)
    const crowded = this.crowded(end)
    this.health = CHANGING
    if (crowded !== undefined && !this.has(sortKey)) {
      this.spill(crowded, Math.min(this.crossing, crowded.size))
      end = this.endFor(sortKey)
    }
    const old = (end ?? this.body).put(sortKey, key, value, overwrite)
    if (old === ABSENT) this.size++
    this.health = SOUND
    return old
  }

  /** All of it goes to the body, so that a failure has one part to undo. */
  putMany(batch: Batch): void {
    this.health = CHANGING
    this.spillFor(batch, this.front)
    this.spillFor(batch, this.back)
    this.body.putMany(batch)
    this.recount()
  }

  insertAt(place: Place, sortKey: SortKey, key: unknown, value: unknown): void {
    const end = this.endFor(sortKey)
    // Spilling moves entries, which `place` would not survive.
    if (this.crowded(end) !== undefined) {
      this.put(sortKey, key, value, false)
      this.locate(place, sortKey)
      return
    }
    this.health = CHANGING
    ;(end ?? this.body).insertAt(place, sortKey, key, value)
    this.size++
    this.health = SOUND
  }

  setValueAt(place: Place, value: unknown): void {
    this.partOf(place).setValueAt(place, value)
  }

  setKeyAt(place: Place, sortKey: SortKey, key: unknown): boolean {
    const part = this.partFor(sortKey)
    if (part === this.partOf(place)) {
      this.health = CHANGING
      const moved = part.setKeyAt(place, sortKey, key)
      this.health = SOUND
      return moved
    }
    const old = sortKeyAt(place)
    if (this.put(sortKey, key, valueAt(place), false) !== ABSENT) return false
    this.health = CHANGING
    this.size-- // The parts have one more until the old entry is gone, so an interruption shows.
    this.remove(old)
    return this.locate(place, sortKey)
  }

  // ---- Removing ----

  /** Ends a change that the parts have counted. */
  private recount(): void {
    this.size = this.front.size + this.body.size + this.back.size
    this.health = SOUND
  }

  remove(sortKey: SortKey): boolean {
    this.health = CHANGING
    const removed = this.partFor(sortKey).remove(sortKey)
    this.recount()
    return removed
  }

  removeMany(batch: Batch): void {
    this.health = CHANGING
    for (let i = 0; this.size !== this.body.size && i < batch.length; i++) {
      const sortKey = batch.sortKeyAt(i)
      this.endFor(sortKey)?.remove(sortKey)
    }
    this.body.removeMany(batch)
    this.recount()
  }

  removeAt(place: Place): void {
    this.health = CHANGING
    this.partOf(place).removeAt(place)
    this.recount()
  }

  removeRanks(rank: number, count: number): void {
    this.health = CHANGING
    let end = this.size
    for (const part of [this.back, this.body, this.front]) {
      const start = end - part.size
      const from = Math.max(start, rank)
      const to = Math.min(end, rank + count)
      if (from < to) part.removeRanks(from - start, to - from)
      end = start
    }
    this.recount()
  }

  pop(direction: Direction): unknown {
    const end = this.endAt(direction)
    this.health = CHANGING
    const entry = end.size !== 0 ? end.pop(direction) : this.popBeyond(end, direction)
    this.size--
    this.health = SOUND
    return entry
  }

  /** `pop`, when `end` is empty. */
  private popBeyond(end: TsEngine, direction: Direction): unknown {
    if (this.body.size === 0) return this.endAt(-direction).pop(direction)
    const count = Math.min(this.pulling, this.body.size)
    if (this.usesEnds()) this.pulling = Math.min(2 * this.pulling, this.crossing)
    if (count === 1) return this.body.pop(direction)
    this.pull(direction, count)
    return end.pop(direction)
  }

  // ---- The whole ----

  copy(): LargeEngine {
    const copy = new LargeEngine(this.layout, this.body.copy(undefined), 4 * this.crossing, this.back.copy(undefined))
    copy.large = this.large
    copy.front = this.front.copy(undefined)
    copy.size = this.size
    return copy
  }

  clear(): void {
    this.health = CHANGING
    for (const part of [this.front, this.body, this.back]) part.clear()
    this.recount()
  }

  destroy(): void {
    this.clear()
    this.body.destroy()
    this.health = DESTROYED
  }

  /** The tree is the body's. The ends are outside it. */
  stats(): Stats {
    return { ...this.body.stats(), size: this.size }
  }

  verify(): string | undefined {
    const { front, body, back } = this
    const fault = front.verify() ?? body.verify() ?? back.verify()
    if (fault !== undefined) return fault
    if (front.size + body.size + back.size !== this.size) return 'the size is wrong'
    const overlaps =
      (front.size !== 0 && body.rank(front.outermost(FORWARD), true) !== 0) ||
      (back.size !== 0 && [front, body].some((part) => part.rank(back.outermost(BACKWARD), false) !== part.size))
    return overlaps ? 'an end overlaps the rest' : undefined
  }
}
