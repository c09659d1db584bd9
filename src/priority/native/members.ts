/**
 * A priority map's keys as the members that C holds. Strings, numbers and bigints are there whole. Any other key, or a longer
 * one, stays on the heap, and is in C as a small number, its id.
 */
import { byteView, header, KEY_IS_ARGUMENT, KEY_LENGTH, KIND, MODE, numbers } from '../../engines/native/exchange.js'
import type { Handle } from '../../engines/native/handle.js'
import { PackedKeys } from '../../engines/native/keys.js'
import { pack } from '../../engines/native/pack.js'
import { SlotArray } from '../../engines/native/slot-array.js'
import { unpackKey, unpackSortKey } from '../../engines/native/unpack.js'
import type { Window } from '../../engines/native/window.js'
import { type Bookmark, FORWARD } from '../../engines/place.js'
import { BIGINT, type SortKey, STRING } from '../../keys/kind.js'
import { MAX_KEY_SIZE } from '../../keys/limits.js'
import { Tuple } from '../../keys/tuple.js'
import { Directory } from '../directory.js'
import { Ranked, type Tie } from '../ranked.js'

// The kinds of member.
const STRING_MEMBER = 0
const BIGINT_MEMBER = 1
const NUMBER_MEMBER = 2
const ID_MEMBER = 3
/** How the first two are packed. */
const KINDS = [STRING, BIGINT] as const

/** Takes in every bigint that can break a tie, and leaves room for what packing adds. */
const MOST_BITS = 8 * (MAX_KEY_SIZE - 8) + 1

/** Whether C holds the key itself. */
export function isMember(key: unknown): boolean {
  if (typeof key === 'string') return key.length <= MAX_KEY_SIZE
  return typeof key === 'number' || (typeof key === 'bigint' && BigInt.asIntN(MOST_BITS, key) === key)
}

/** Puts such a key in the exchange, with the call's mode, and returns the call's argument. Each kind keeps its order in C. */
export function passMember(key: unknown, mode: number): string | undefined {
  header[MODE] = mode
  if (typeof key === 'number') {
    numbers[0] = key
    header[KIND] = NUMBER_MEMBER
    return undefined
  }
  const isString = typeof key === 'string'
  header[KEY_LENGTH] = isString ? KEY_IS_ARGUMENT : pack(key as bigint, BIGINT, 0)
  header[KIND] = isString ? STRING_MEMBER : BIGINT_MEMBER
  return isString ? key : undefined
}

export function passId(id: number, mode: number): undefined {
  passMember(id, mode)
  header[KIND] = ID_MEMBER
  return undefined
}

/** No member has this id. */
export const NO_ID = -1

/** The keys that stay on the heap. */
export class Ids {
  private byKey = new Directory<{ readonly key: unknown; readonly id: number }>()
  private keys = new SlotArray(undefined)
  /** Those below `count` that are not in use. */
  private vacant: number[] = []
  private count = 0

  get isEmpty(): boolean {
    return this.vacant.length === this.count
  }

  of(key: unknown): number {
    return this.byKey.get(key)?.id ?? NO_ID
  }

  keyOf(id: number): unknown {
    return this.keys.get(id | 0)
  }

  /** For a key that has none. */
  give(key: unknown): number {
    const id = this.vacant.pop() ?? this.count++
    this.keys.set(id, key)
    this.byKey.add({ key, id })
    return id
  }

  /** Call once C has removed it. */
  release(id: number): void {
    this.byKey.delete(this.keyOf(id))
    this.keys.set(id | 0, undefined)
    this.vacant.push(id | 0)
    if (this.vacant.length === this.count && this.count > 64) this.clear()
  }

  clear(): void {
    this.byKey = new Directory()
    this.keys = new SlotArray(undefined)
    this.vacant = []
    this.count = 0
  }

  copy(): Ids {
    const copy = new Ids()
    this.byKey.each((entry) => copy.byKey.add(entry))
    copy.keys = this.keys.copy()
    copy.vacant = this.vacant.slice()
    copy.count = this.count
    return copy
  }
}

/** How the members are read. A row has an entry's arrival for its number, and its score for its word. */
export class Members extends PackedKeys {
  constructor(
    core: Handle,
    readonly ids: Ids,
    readonly tiesByKey: boolean,
  ) {
    super({ kind: STRING, hasKeys: false, hasValues: false }, undefined, core)
  }

  /** An id is given in an array, and not as its key, which a window must not keep alive. */
  protected override make(start: number, end: number): unknown {
    const kind = header[KIND]
    if (kind < NUMBER_MEMBER) return unpackKey(KINDS[kind], start, end, '')
    return kind === NUMBER_MEMBER ? byteView.getFloat64(start) : [byteView.getFloat64(start)]
  }

  idAt(window: Window, i: number): number | undefined {
    const member = super.keyAt(window, i)
    return typeof member === 'object' ? (member as number[])[0] : undefined
  }

  override keyAt(window: Window, i: number): unknown {
    const member = super.keyAt(window, i)
    return typeof member === 'object' ? this.ids.keyOf((member as number[])[0]) : member
  }

  override sortKeyAt(window: Window, i: number): Ranked {
    const [key, score] = [this.keyAt(window, i), window.wordAt(i)]
    return new Ranked(score, this.tiesByKey ? (key as Tie) : window.numberAt(i), key, score)
  }

  override bookmark(window: Window, _mark: Bookmark, i: number): void {
    if (this.tiesByKey) window.pack(i)
    else window.secure(0, FORWARD, window.length)
  }

  override bookmarked(window: Window, _mark: Bookmark, i: number): SortKey {
    const { packed, keys } = window
    let tie = this.tiesByKey ? keys.items[i] : window.numberAt(i)
    if (tie === undefined && packed !== undefined) {
      const end = packed.restore(i)
      tie = packed.kind === NUMBER_MEMBER ? byteView.getFloat64(0) : unpackSortKey(KINDS[packed.kind], end)
    }
    return new Tuple(window.wordAt(i), tie as Tie, undefined)
  }

  popped(text: string | undefined): unknown {
    const member = this.alone(text)
    if (typeof member !== 'object') return member
    const [id] = member as number[]
    const key = this.ids.keyOf(id)
    this.ids.release(id)
    return key
  }
}
