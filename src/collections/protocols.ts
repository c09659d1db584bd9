/** How maps, sets and snapshots fit in with the language and its tools: tags, aliases, `using`, deep equality. */
import { DESTROYED } from '../engines/engine.js'
import { BACKWARD } from '../engines/place.js'
import { badArgument, failure } from '../errors.js'
import { ENTRIES } from '../operations/contents.js'
import { freeze } from '../operations/frozen.js'
import { contentsOf } from '../operations/iterators.js'
import type { Readable } from '../store/store.js'
import { INSPECT, type Inspect, type InspectOptions, inspectStore } from './inspect.js'
import { TRAITS, type Traits } from './traits.js'

type StoreOf = (receiver: never) => Readable

/** `prototype` is that of the class whose method was called. */
export function wrongReceiver(className: string, prototype: object, receiver: unknown): Error {
  const expected = `This method must be called on an ${className}`
  if (!Object.prototype.isPrototypeOf.call(prototype, receiver as object)) {
    const isTwin = Object(receiver)[Symbol.toStringTag] === className
    return badArgument(isTwin ? `${expected} from the same copy and entry of this package` : expected, receiver)
  }
  const cause = 'got a Proxy of one, or an object that only inherits from one, which lacks its private state'
  return failure('ERR_AVL_OPTION', `${expected} itself; ${cause}. Bind methods to the target, or keep it raw`)
}

/** `undefined` for a prototype or a Proxy. */
function tryStoreOf(storeOf: StoreOf, receiver: unknown): Readable | undefined {
  try {
    return storeOf(receiver as never)
  } catch {
    return undefined
  }
}

export function toArray<T>(store: Readable): T[] {
  return contentsOf<T>(store).toArray()
}

function traitsOf(store: Readable): Traits {
  const { direction, copyKeys, sortKey, compare } = store.settings
  return {
    descending: direction === BACKWARD,
    copyKeys,
    tiesByKey: false,
    hasOrder: sortKey !== undefined || compare !== undefined,
    origin: store.origin,
    freeze: () => freeze(store),
  }
}

function define(prototype: object, name: PropertyKey, value: unknown, writable = true): void {
  Object.defineProperty(prototype, name, { value, writable, configurable: true })
}

/** Adds a tag, and `Symbol.dispose` for the class's `destroy`. */
export function installDisposal(prototype: object, tag: string): void {
  define(prototype, Symbol.toStringTag, tag, false)
  // The fallback is the symbol that compilers use for `using` where the runtime has none.
  define(prototype, Symbol.dispose ?? Symbol.for('Symbol.dispose'), function (this: { destroy(): void }): void {
    this.destroy()
  })
}

/** Adds what a collection's class body cannot declare. `aliases` maps each new member to the method that it repeats. */
export function installProtocols(
  prototype: object,
  tag: string,
  storeOf: StoreOf,
  aliases: readonly (readonly [PropertyKey, string])[],
  ownTraits?: (receiver: never) => Partial<Traits>,
): void {
  installDisposal(prototype, tag)
  for (const [alias, name] of aliases) define(prototype, alias, Reflect.get(prototype, name))
  define(prototype, TRAITS, function (this: never): Traits {
    return { ...traitsOf(storeOf(this)), ...ownTraits?.(this) }
  })
  define(
    prototype,
    INSPECT,
    function (this: object, depth?: number | null, options?: InspectOptions, inspect?: Inspect): unknown {
      const store = tryStoreOf(storeOf, this)
      return store === undefined ? this : inspectStore(store, this.constructor?.name || tag, depth, options, inspect)
    },
  )
}

/** It takes a third of the time of `Object.defineProperty`, having no descriptor to read, which is 1.09 times as fast for a map of 8. */
const defineGetter = Reflect.get(Object.prototype, '__defineGetter__') as (name: string, get: () => unknown) => void

/**
 * Makes the function that gives an instance its one own property. Deep equality and `structuredClone` look only at
 * own, enumerable properties, so without it every map would equal every other, and be cloned as `{}`.
 */
export function entriesExposer(storeOf: StoreOf): (instance: object) => void {
  function entries(this: unknown): unknown {
    const store = tryStoreOf(storeOf, this)
    return store && (store.engine.health === DESTROYED ? 'destroyed' : toArray(store))
  }
  return (instance) => defineGetter.call(instance, ENTRIES, entries)
}
