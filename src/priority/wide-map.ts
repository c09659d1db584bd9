/** V8's `Map` has room for 2²⁴ entries, deleted ones included, and clears those out only once they are half of them. */
const MOST_IN_ONE = 2 ** 23

/** A `Map` with no limit on its size, made of as many as it takes. No value is `undefined`. */
export class WideMap<V> {
  private readonly own = new Map<unknown, V>()
  private rest: WideMap<V> | undefined = undefined

  get size(): number {
    return this.rest === undefined ? this.own.size : this.own.size + this.rest.size
  }

  get(key: unknown): V | undefined {
    const value = this.own.get(key)
    return value === undefined ? this.rest?.get(key) : value
  }

  set(key: unknown, value: V): void {
    const { own } = this
    if (this.rest?.get(key) !== undefined || (own.size >= MOST_IN_ONE && !own.has(key))) {
      this.rest ??= new WideMap()
      this.rest.set(key, value)
    } else {
      own.set(key, value)
    }
  }

  delete(key: unknown): void {
    if (!this.own.delete(key)) this.rest?.delete(key)
  }

  each(visit: (value: V) => unknown): void {
    this.own.forEach(visit)
    this.rest?.each(visit)
  }
}
