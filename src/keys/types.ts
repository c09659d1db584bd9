/** The public types of keys. */
import type { MAX } from './tuple.js'

/** What a map can order without help. */
export type Key = number | string | bigint | Date | Uint8Array | readonly (Key | null | boolean)[]

/** What `sortKey` may give. For a bound or an ordered query, a tuple may have `MAX` in it. */
export type KeyOrBound = Key | readonly (KeyOrBound | null | boolean | typeof MAX)[]

export type Prefix = Exclude<Key, number | bigint | Date>

/** For tuple keys: a tuple of their elements that may be shorter, and may have `MAX` in it. */
export type TupleBound<K> = K extends readonly (infer Element)[]
  ? readonly (Element | TupleBound<Element> | typeof MAX)[]
  : never

/** For objects that are ordered by `sortKey` or `compare`: just the fields that it reads, each of which may be `MAX`. */
export type ObjectBound<K> = K extends Key | readonly unknown[] | ((...args: never[]) => unknown)
  ? never
  : K extends object
    ? { readonly [Field in keyof K]?: Bound<K[Field]> | typeof MAX }
    : never

/** What a bound or an ordered query takes. */
export type Bound<K> = K | TupleBound<K> | ObjectBound<K>
