import { MAX } from 'avlmap'
import { upTo } from '../helpers.mjs'
import { Oracle } from '../oracle.mjs'

/** Random arguments, among the first `count` keys of a kind. Each key is a new object. Set `random` first. */
export class Choices {
  constructor(kind, count, isMap) {
    this.kind = kind
    this.count = count
    this.isMap = isMap
    this.sortKey = kind.options?.sortKey ?? ((key) => key)
    this.numbered = new Oracle(kind.compare)
    for (let n = 0; n < count; n++) this.numbered.set(kind.key(n), n)
  }

  among = (items) => items[this.random(items.length)]
  key = () => this.kind.key(this.random(this.count))
  value = () =>
    this.isMap
      ? this.among([{}, 0, undefined, 'text', '\ud800'.repeat(this.random(40)), 1.5, -0, Number.NaN, this.random(1000)])
      : undefined

  /** A number of entries, up to this share of all the keys. */
  some = (share) => this.random(Math.ceil(share * this.count) + 2)

  keys(share) {
    const start = this.random(this.count)
    const keys = upTo(this.some(share)).map((i) => this.kind.key((this.random(4) ? start + i : i) % this.count))
    if (this.random(3)) return keys
    return this.random(3) ? keys.sort(this.kind.compare) : keys.sort(this.kind.compare).reverse()
  }

  /** The key that `move`, such as 'higher', finds from `key` among all the keys, if any. */
  neighbour(key, move) {
    const entry = this.numbered[move](key)
    return entry && this.kind.key(entry[1])
  }

  /** A key for a bound or an ordered query: a tuple may be cut short, and may have MAX in it. */
  bound() {
    const key = this.key()
    const tuple = this.sortKey(key)
    if (Array.isArray(tuple) && this.random(3) === 0) {
      tuple.length = this.random(tuple.length + 1)
      if (this.random(3)) tuple.splice(this.random(4) ? tuple.length : 0, 0, MAX)
    }
    return key
  }

  prefix() {
    const sortKey = this.sortKey(this.key())
    if (this.kind.options?.compare || sortKey.slice === undefined) return undefined
    return sortKey.slice(0, this.random(2) ? this.random(sortKey.length + 1) : -this.random(3) || undefined)
  }

  range() {
    const range = {}
    const prefix = this.random(3) ? undefined : this.prefix()
    if (prefix !== undefined) range.prefix = prefix
    for (const name of ['gt', 'gte', 'lt', 'lte']) if (this.random(prefix ? 8 : 4) === 0) range[name] = this.bound()
    if (this.random(2)) range.reverse = true
    if (this.random(3) === 0) range.offset = this.some(prefix ? 0.002 : 0.07)
    if (this.random(3) === 0) range.limit = this.some(0.15)
    return range
  }
}
