import type { SortKey } from '../../keys/kind.js'
import { type Direction, FORWARD, type Place, type Visit } from '../engine.js'
import type { Run } from './run.js'

/**
 * A run and an index in it, or `~gap` if it is not `found`. It also notes the entry's sort key, since a change may
 * shift the run under it. With no more fields than these, V8 always inlines the constructor.
 */
export class RunPlace implements Place {
  /** The sort key is `anchor`, or if that is `undefined` this, which holds a double without allocating. */
  private number = 0.5
  private anchor: SortKey | undefined = undefined

  constructor(
    public run: Run,
    public index: number,
  ) {}

  get found(): boolean {
    return this.index >= 0
  }

  /** Goes to an entry of its run. */
  arrive(run: Run, index: number): void {
    this.index = index
    if (run.numbers !== undefined) this.number = run.numbers[index]
    else this.anchor = (run.sortKeys as SortKey[])[index]
  }

  sortKey(): SortKey {
    return this.anchor === undefined ? this.number : this.anchor
  }

  key(): unknown {
    const { keys } = this.run
    return keys !== undefined ? keys[this.index] : this.sortKey()
  }

  value(): unknown {
    const { values } = this.run
    return values !== undefined ? values[this.index] : this.key()
  }

  pair(): unknown[] {
    return [this.key(), this.value()]
  }

  step(direction: Direction): boolean {
    const { run } = this
    const index = this.index + direction
    if (index >= run.end || index < run.start) return this.cross(direction)
    this.arrive(run, index)
    return true
  }

  /** Goes to the nearest entry of the next run, if there is one. */
  private cross(direction: Direction): boolean {
    const run = direction === FORWARD ? this.run.next : this.run.previous
    if (run === undefined) return false
    this.run = run
    this.arrive(run, direction === FORWARD ? run.start : run.end - 1)
    return true
  }

  visit(direction: Direction, visit: Visit, collection: unknown, map: { readonly version: number }): void {
    const { version } = map
    do this.visitRun(direction, visit, collection, map)
    while (map.version === version && this.cross(direction))
  }

  private visitRun(direction: Direction, visit: Visit, collection: unknown, map: { readonly version: number }): void {
    const { numbers, sortKeys, keys, values, start, end } = this.run
    const { version } = map
    const last = direction === FORWARD ? end - 1 : start
    let i = this.index
    if (numbers !== undefined) {
      for (; ; i += direction) {
        const number = numbers[i]
        const key = keys === undefined ? number : keys[i]
        visit(values === undefined ? key : values[i], key, collection)
        if (i !== last && map.version === version) continue
        this.number = number
        break
      }
    } else {
      for (; ; i += direction) {
        const sortKey = (sortKeys as SortKey[])[i]
        const key = keys === undefined ? sortKey : keys[i]
        visit(values === undefined ? key : values[i], key, collection)
        if (i !== last && map.version === version) continue
        this.anchor = sortKey
        break
      }
    }
    this.index = i
  }

  clone(): RunPlace {
    const copy = new RunPlace(this.run, this.index)
    copy.number = this.number
    copy.anchor = this.anchor
    return copy
  }

  release(): void {
    // Nothing refers to a place.
  }
}
