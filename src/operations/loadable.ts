/**
 * Checking that what a save writes can be loaded. A key that is kept by reference is written as it then is, and may have been
 * changed in place since it was stored: into something that is no key, or into the equal of another.
 */
import { ABSENT, KEEP } from '../engines/engine.js'
import { keyAt, type Place, sortKeyAt } from '../engines/place.js'
import { TsEngine } from '../engines/ts/engine.js'
import { failure, show } from '../errors.js'
import type { SortKey } from '../keys/kind.js'
import { STORING, sortKeyOf } from '../store/derive.js'
import type { Readable } from '../store/store.js'

/** A chunk's keys as a load will find them. */
export interface Serialized {
  /** A copy of the last one. */
  last(): unknown
  /** Copies of all, made from the bytes that were written. */
  all(): unknown[]
}

export interface Check {
  /** Takes in an entry that is about to be written. */
  add(place: Place): void
  /** Checks those since the last call, in the turn that serializes them. `keys` is `undefined` if they were encoded. */
  endChunk(keys: Serialized | undefined): void
  /** Takes a short step of what must wait for the last chunk, and says whether there is more. */
  finish(): boolean
}

export function isObject(value: unknown): boolean {
  return typeof value === 'object' ? value !== null : typeof value === 'function'
}

function collision(key: unknown): Error {
  const reason = 'it equals another key now that one has been changed in place, so the two could not be loaded'
  return failure('ERR_AVL_OPTION', `The key ${show(key)} cannot be saved: ${reason}. Store copies, as with copyKeys`)
}

function keySet({ kind, comparator }: Readable): TsEngine {
  return new TsEngine({ kind, hasKeys: false, hasValues: false }, comparator)
}

function isNew(keys: TsEngine, sortKey: SortKey): boolean {
  return keys.put(sortKey, undefined, undefined, KEEP) === ABSENT
}

/** For a snapshot whose keys had their order captured. It is exact, and remembers only the keys that have changed. */
export class CapturedKeys implements Check {
  private captured: SortKey[] = []
  private keys: unknown[] = []
  /** The sort keys that the changed keys were written with, and those that they were stored with. */
  private readonly taken: TsEngine
  private readonly vacated: TsEngine

  constructor(private readonly store: Readable) {
    this.taken = keySet(store)
    this.vacated = keySet(store)
  }

  add(place: Place): void {
    this.captured.push(sortKeyAt(place))
    this.keys.push(keyAt(place))
  }

  endChunk(): void {
    const { captured, keys } = this
    this.captured = []
    this.keys = []
    for (let i = 0; i < keys.length; i++) if (this.collides(keys[i], captured[i])) throw collision(keys[i])
  }

  private collides(key: unknown, captured: SortKey): boolean {
    const { store, taken, vacated } = this
    const present = isObject(key) ? sortKeyOf(store, key, STORING) : captured
    const shift = store.compare(present, captured) * store.settings.direction
    if (shift === 0) return taken.has(present)
    isNew(vacated, captured)
    // A key that is still to be written will look in `taken` itself.
    return !isNew(taken, present) || (shift < 0 && store.engine.has(present) && !vacated.has(present))
  }

  finish(): boolean {
    return false
  }
}

/**
 * For a map with `compare`, which has no record of what its keys were. If they are written in order they all differ. If not,
 * the check ends with a rehearsal of the load, which puts them all in a tree.
 */
export class ComparedKeys implements Check {
  private keys: SortKey[] = []
  /** For each chunk, its keys as they were written; or where copies will not do, as they are when it is called. */
  private readonly chunks: (() => unknown[])[] = []
  private last: SortKey | undefined = undefined
  private isInOrder = true
  private readonly rehearsed: TsEngine
  private chunksRehearsed = 0

  constructor(private readonly store: Readable) {
    this.rehearsed = keySet(store)
  }

  add(place: Place): void {
    this.keys.push(sortKeyAt(place))
  }

  endChunk(serialized: Serialized | undefined): void {
    const { keys, store } = this
    const canChange = keys.some(isObject)
    this.keys = []
    for (let i = 0; this.isInOrder && i < (canChange ? keys.length : 1); i++) {
      const before = i === 0 ? this.last : keys[i - 1]
      this.isInOrder = before === undefined || store.compare(before, keys[i]) * store.settings.direction < 0
    }
    const last = keys[keys.length - 1]
    const copy = canChange && serialized !== undefined ? this.equalCopy(last, serialized) : undefined
    this.last = copy ?? last
    this.chunks.push(copy === undefined ? constant(keys) : (serialized as Serialized).all)
  }

  /** `undefined` if `compare` needs something that a copy lacks, such as a method. Such a load has a `decode`. */
  private equalCopy(last: SortKey, serialized: Serialized): SortKey | undefined {
    try {
      const copy = serialized.last() as SortKey
      return this.store.compare(copy, last) === 0 ? copy : undefined
    } catch {
      return undefined
    }
  }

  finish(): boolean {
    if (this.isInOrder || this.chunksRehearsed === this.chunks.length) return false
    for (const key of this.chunks[this.chunksRehearsed++]()) {
      if (!isNew(this.rehearsed, key as SortKey)) throw collision(key)
    }
    return true
  }
}

function constant<T>(value: T): () => T {
  return () => value
}
