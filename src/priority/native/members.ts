/**
 * A priority map's keys as the members that C holds. Strings, numbers and bigints are there whole. Any other key, or a longer
 * one, stays on the heap, and is in C as a small number, its id.
 */
import { bytes, header, KEY_IS_ARGUMENT, KEY_LENGTH, KIND_SHIFT, MODE, numbers } from '../../engines/native/exchange.js'
import { pack } from '../../engines/native/pack.js'
import { SlotArray } from '../../engines/native/slot-array.js'
import { unpack } from '../../engines/native/unpack.js'
import { bytesToLatin1 } from '../../keys/bytes.js'
import { BIGINT } from '../../keys/kind.js'
import { MAX_KEY_SIZE } from '../../keys/limits.js'
import { Directory } from '../directory.js'

// The kinds of member. To C the first two are strings, and the others numbers.
export const STRING_MEMBER = 0
const BIGINT_MEMBER = 1
export const NUMBER_MEMBER = 2
export const ID_MEMBER = 3

/** Takes in every bigint that can break a tie, and leaves room for what packing adds. */
const MOST_BITS = 8 * (MAX_KEY_SIZE - 8) + 1

/** Whether C holds the key itself. */
export function isMember(key: unknown): boolean {
  if (typeof key === 'string') return key.length <= MAX_KEY_SIZE
  return typeof key === 'number' || (typeof key === 'bigint' && BigInt.asIntN(MOST_BITS, key) === key)
}

/** Puts such a key in the exchange, with the call's mode, and returns the call's argument. Each kind keeps its order in C. */
export function passMember(key: unknown, mode: number): string | undefined {
  if (typeof key === 'number') {
    numbers[0] = key
    header[MODE] = mode | (NUMBER_MEMBER << KIND_SHIFT)
    return undefined
  }
  header[KEY_LENGTH] = KEY_IS_ARGUMENT
  header[MODE] = typeof key === 'string' ? mode : mode | (BIGINT_MEMBER << KIND_SHIFT)
  return typeof key === 'string' ? key : bytesToLatin1(bytes, pack(key as bigint, BIGINT, 0))
}

export function passId(id: number, mode: number): undefined {
  numbers[0] = id
  header[MODE] = mode | (ID_MEMBER << KIND_SHIFT)
  return undefined
}

/** The key of a member that C gave as a string. */
export function keyFromString(kind: number, member: string): unknown {
  return kind === STRING_MEMBER ? member : unpack(BIGINT, member, 0, member.length)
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
