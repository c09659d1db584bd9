import type { Stats } from '../engine.js'
import { BACKWARD, type Direction } from '../place.js'
import { loaded } from './addon.js'
import { HANDLE, header, MODE, numbers, REVERSE, SERIAL } from './exchange.js'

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
