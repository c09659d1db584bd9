/** V8's `Map` has room for 2²⁴ entries, deleted ones included, and clears those out only once they are half of them. */
const HALF = 2 ** 23

export const MOST_KEYS = 2 * HALF

/** A `Map` that takes new keys for as long as it has fewer than MOST_KEYS, whatever has been deleted. No value is `undefined`. */
export class WideMap<V> {
  private readonly first = new Map<unknown, V>()
  private second: Map<unknown, V> | undefined = undefined

  get size(): number {
    return this.second === undefined ? this.first.size : this.first.size + this.second.size
  }

  get(key: unknown): V | undefined {
    return this.first.get(key) ?? this.second?.get(key)
  }

  set(key: unknown, value: V): void {
    const { first } = this
    if (this.second?.has(key) || (first.size >= HALF && !first.has(key))) {
      this.second ??= new Map()
      this.second.set(key, value)
    } else {
      first.set(key, value)
    }
  }

  delete(key: unknown): boolean {
    return this.first.delete(key) || this.second?.delete(key) === true
  }

  *values(): Generator<V> {
    yield* this.first.values()
    yield* this.second?.values() ?? []
  }
}
