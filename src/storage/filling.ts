/** Making the collection that a file describes, and storing its chunks there. */
import { failure } from '../errors.js'
import { checkEntry } from './chunks.js'
import type { Column } from './columns.js'
import type { Description } from './format.js'
import { baseOf, traitsOf } from './options.js'

interface Given {
  readonly decode?: ((entry: never) => unknown) | undefined
  readonly sortKey?: unknown
  readonly compare?: unknown
  readonly backend?: unknown
  readonly offHeapValues?: unknown
}

type Members = Record<PropertyKey, unknown>
type Method = (this: object, ...given: unknown[]) => unknown

function mismatch(message: string): Error {
  return failure('ERR_AVL_OPTION', message)
}

export class Filling {
  readonly instance: object
  readonly isMap: boolean
  /** How many entries it has been given. */
  count = 0
  /** How many more keys may be there already, because a subclass's constructor stored some. */
  private mayMerge: number
  /** avlmap's own prototype, whose members a subclass may have replaced. */
  private readonly base: Members
  private readonly decode: ((entry: unknown) => unknown) | undefined

  constructor(
    Class: new (entries: null, options: object) => object,
    private readonly saved: Description,
    { decode, sortKey, compare, backend, offHeapValues }: Given,
  ) {
    this.base = baseOf(Class.prototype) as Members
    this.isMap = saved.collection !== 'AvlSet'
    this.decode = decode as typeof this.decode
    const collection = this.base[Symbol.toStringTag]
    if (collection !== saved.collection)
      throw mismatch(`What was saved is an ${saved.collection}, and not an ${collection}`)
    const { descending, copyKeys, tiesByKey } = saved
    const own = collection === 'AvlPriorityMap' ? { ties: tiesByKey ? 'key' : 'arrival' } : { copyKeys }
    const hint = offHeapValues === undefined ? undefined : { offHeapValues } // Only an AvlMap takes it.
    this.instance = new Class(null, { descending, ...own, ...hint, sortKey, compare, backend })
    this.mayMerge = this.size
    this.checkTraits(Class.name)
  }

  /** A subclass may choose options of its own. */
  private checkTraits(className: string): void {
    const traits = traitsOf(this.instance)
    if (this.saved.hasOrder && !traits.hasOrder) {
      throw mismatch(`The saved ${this.saved.collection} had a sortKey or a compare, so give load one again`)
    }
    const flag = (['descending', 'copyKeys', 'tiesByKey'] as const).find((name) => traits[name] !== this.saved[name])
    if (flag === undefined) return
    const option = flag === 'tiesByKey' ? 'ties' : flag
    throw mismatch(
      `${className} does not have the saved option ${option}; its constructor must pass (entries, options) on`,
    )
  }

  private get size(): number {
    return Reflect.get(this.base, 'size', this.instance) as number
  }

  private decodeAll(keys: Column, values: Column | undefined): [Column, Column | undefined] {
    const decode = this.decode as (entry: unknown) => unknown
    if (values === undefined) return [Array.from(keys, (key) => decode(key)), undefined]
    const entries = Array.from(keys, (key, i) => {
      const entry = decode([key, values[i]])
      checkEntry(entry, 'decode')
      return entry
    })
    return [entries.map((entry) => entry[0]), entries.map((entry) => entry[1])]
  }

  add(savedKeys: Column, savedValues: Column | undefined): void {
    const [keys, values] = this.decode === undefined ? [savedKeys, savedValues] : this.decodeAll(savedKeys, savedValues)
    this.mayMerge -= this.store(keys, values)
    this.count += keys.length
    if (this.mayMerge < 0) {
      throw mismatch(
        'Two saved keys have become one. Load with the sortKey or compare that they had, and a decode that keeps them apart',
      )
    }
  }

  /** Says how many of the keys were there already. */
  private store(keys: Column, values: Column | undefined): number {
    const { instance, base, size } = this
    const name = this.isMap ? 'set' : 'add'
    const [one, many] = [(instance as Members)[name] as Method, base[`${name}Many`] as Method | undefined]
    // As in a constructor, a subclass's own method is called for each entry. It may drop entries, so its size tells nothing.
    const isReplaced = one !== base[name]
    let known = 0
    if (many !== undefined && !isReplaced) {
      many.call(instance, keys, values)
    } else {
      for (let i = 0; i < keys.length; i++) {
        if (isReplaced && (base.has as Method).call(instance, keys[i])) known++
        if (values === undefined) one.call(instance, keys[i])
        else one.call(instance, keys[i], values[i])
      }
    }
    return isReplaced ? known : size + keys.length - this.size
  }

  discard(): void {
    ;(this.base.destroy as Method).call(this.instance)
  }
}
