import type { Stats } from '../engine.js'
import { BACKWARD, type Direction } from '../place.js'
import { loaded } from './addon.js'
import { COUNT, FROM, HANDLE, header, MODE, numbers, RESULT, REVERSE, SERIAL } from './exchange.js'

// The shapes of tree that the addon makes.
export const WORD_INDEX = 0
export const BYTE_INDEX = 1
export const PRIORITIES_BY_ARRIVAL = 2
export const PRIORITIES_BY_MEMBER = 3

export function modeOf(direction: Direction): number {
  return direction === BACKWARD ? REVERSE : 0
}

/** A tree in C. It lives until `destroy`, or until this object is collected. */
export class Handle {
  private readonly handle: number
  private readonly serial: number

  /** Makes an empty one of this shape, or a copy. */
  constructor(source: number | Handle) {
    if (typeof source === 'number') {
      header[MODE] = source
      loaded.addon.create(this)
    } else {
      source.select()
      loaded.addon.copy(this)
    }
    this.handle = header[HANDLE]
    this.serial = header[SERIAL]
  }

  /** Makes it the tree of the next call. */
  select(): void {
    header[HANDLE] = this.handle
    header[SERIAL] = this.serial
  }

  protected aim(from: number, mode: number, count: number): void {
    this.select()
    header[FROM] = from
    header[MODE] = mode
    header[COUNT] = count
  }

  // csrc/addon/reads.h describes these. Each read leaves in RESULT how many entries it gave.

  readAt(rank: number, mode: number, count: number): string | undefined {
    this.aim(rank, mode, count)
    return loaded.addon.readAt()
  }

  readAfter(slot: number, mode: number, count: number): void {
    this.aim(slot, mode, count)
    loaded.addon.readAfter()
  }

  readKeys(slot: number, mode: number, count: number): string | undefined {
    this.aim(slot, mode, count)
    return loaded.addon.readKeys()
  }

  /** `text` is the argument for a key that is in the exchange, with BOUNDED. */
  pop(mode: number, text?: string): string | undefined {
    this.aim(0, mode, 0)
    return loaded.addon.pop(text)
  }

  rankOf(slot: number): number {
    this.aim(slot, 0, 0)
    loaded.addon.rankOf()
    return header[RESULT]
  }

  clear(): void {
    this.select()
    loaded.addon.clear()
  }

  destroy(): void {
    this.select()
    loaded.addon.destroy()
  }

  stats(): Stats {
    this.select()
    loaded.addon.stats()
    const [size, nodes, height, rotations, nativeBytes] = numbers
    return { size, nodes, height, rotations, nativeBytes }
  }

  verify(): string | undefined {
    this.select()
    return loaded.addon.verify()
  }
}
