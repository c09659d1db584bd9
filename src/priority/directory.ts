/**
 * Entries by key, for keys that may keep leaving and coming back, as a recurring timer's does.
 *
 * V8's `Map` passes every deleted copy of a key at each lookup until it rehashes, so a key that leaves is only marked as gone,
 * and the marks are swept out when they are half of the table. An object must be free to be collected, so it does leave; but at
 * one deletion in 64 it gets a stand-in, which can be marked, so an object that keeps coming back soon has one.
 */
import { bytesOfPrimitive } from '../keys/size.js'
import { WideMap } from './wide-map.js'

/** A small table is not swept for fewer marks than this. */
const LEAST_MARKS = 64
/** V8's WeakMap is fifty times as slow beyond two million keys. */
const MOST_STAND_INS = 2 ** 20

const GONE = null

/** Its multiples spread evenly, so no rhythm of deletions hides a key from the one in 64. A stand-in for every object would make fresh ones 2.5 times as slow. */
const GOLDEN_RATIO = 0x9e3779b9

let symbolsAreWeak: boolean | undefined

function takesSymbols(): boolean {
  try {
    return new WeakSet<object>().add(Symbol() as never) !== undefined
  } catch {
    return false
  }
}

function canBeWeak(key: unknown): key is object {
  if (typeof key !== 'symbol') return typeof key === 'object' ? key !== null : typeof key === 'function'
  symbolsAreWeak ??= takesSymbols()
  return symbolsAreWeak && Symbol.keyFor(key) === undefined
}

/** Random, so that nobody can choose keys whose names collide. */
const [MULTIPLIER, MODULUS] = [1, 2].map((least) => BigInt(Math.floor((least + Math.random()) * 2 ** 51)) | 1n)

/** V8 hashes only a bigint's lowest 64 bits. This mixes the others into those, and gives no two bigints one name. */
function nameOf(key: unknown): unknown {
  if (typeof key !== 'bigint' || BigInt.asUintN(64, key) === key) return key
  return key ^ BigInt.asUintN(64, ((key >> 64n) * MULTIPLIER) % MODULUS)
}

/** An entry comes or goes in one step, which no stack overflow or timeout can leave half done. Only `size` may then be wrong. */
export class Directory<Entry extends { readonly key: unknown }> {
  size = 0
  private table = new WideMap<Entry | typeof GONE>()
  private standIns: WeakMap<object, object> | undefined = undefined
  private standInCount = 0
  private objectsDeleted = 0
  private bulk = 0

  private filedAs(key: unknown): unknown {
    return this.standIns?.get(key as object) ?? nameOf(key)
  }

  get(key: unknown): Entry | undefined {
    return this.table.get(this.filedAs(key)) ?? undefined
  }

  /** Its key is absent. */
  add(entry: Entry): void {
    this.replace(entry)
    this.size++
  }

  replace(entry: Entry): void {
    this.table.set(this.filedAs(entry.key), entry)
  }

  /** The key is present. */
  delete(key: unknown): void {
    const name = this.filedAs(key)
    if (name === key && canBeWeak(key)) {
      this.table.delete(key)
      this.objectsDeleted = (this.objectsDeleted + 1) & 0x3fffffff
      if (Math.imul(this.objectsDeleted, GOLDEN_RATIO) >>> 26 === 0) this.addStandIn(key)
    } else {
      this.table.set(name, GONE)
      this.bulk += bytesOfPrimitive(key) >> 9 // A mark keeps its key alive, so a long one counts as several.
    }
    this.size--
    if (this.table.size + this.bulk > 2 * this.size + LEAST_MARKS || this.standInCount === MOST_STAND_INS) this.sweep()
  }

  private addStandIn(key: object): void {
    this.standIns ??= new WeakMap()
    this.standIns.set(key, {})
    this.standInCount++
  }

  each(visit: (entry: Entry) => unknown): void {
    this.table.each((entry) => entry === GONE || visit(entry))
  }

  /** Makes the table again, with no stand-ins, and counts them. */
  sweep(): void {
    const table = new WideMap<Entry>()
    let size = 0
    this.each((entry) => {
      table.set(nameOf(entry.key), entry)
      size++
    })
    this.table = table
    this.size = size
    this.standIns = undefined
    this.standInCount = this.bulk = 0
  }
}
