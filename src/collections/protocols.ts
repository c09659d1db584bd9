/** How maps, sets and snapshots fit in with the language and its tools: tags, aliases, `using`, deep equality. */
import { DESTROYED } from '../engines/engine.js'
import { badArgument } from '../errors.js'
import { isMap } from '../operations/entries.js'
import { entriesOf, keysOf } from '../operations/iterators.js'
import type { Readable } from '../store/store.js'
import { INSPECT, type Inspect, type InspectOptions, inspectStore } from './inspect.js'

type StoreOf = (receiver: never) => Readable

export function wrongReceiver(className: string, receiver: unknown): Error {
  return badArgument(`This method must be called on an ${className}`, receiver)
}

/** `undefined` for a prototype or a Proxy. */
function tryStoreOf(storeOf: StoreOf, receiver: unknown): Readable | undefined {
  try {
    return storeOf(receiver as never)
  } catch {
    return undefined
  }
}

/** The entries of a map, or the keys of a set. */
export function toArray<T>(store: Readable): T[] {
  return [...(isMap(store) ? entriesOf<T>(store, undefined) : keysOf<T>(store, undefined))]
}

/** Adds what a class body cannot declare. `aliases` maps each new member to the method that it repeats. */
export function installProtocols(
  prototype: object,
  tag: string,
  storeOf: StoreOf,
  aliases: readonly (readonly [PropertyKey, string])[],
): void {
  const define = (name: PropertyKey, value: unknown, writable = true): void => {
    Object.defineProperty(prototype, name, { value, writable, configurable: true })
  }
  define(Symbol.toStringTag, tag, false)
  for (const [alias, name] of aliases) define(alias, Reflect.get(prototype, name))
  // The fallback is the symbol that compilers use for `using` where the runtime has none.
  define(Symbol.dispose ?? Symbol.for('Symbol.dispose'), function (this: { destroy(): void }): void {
    this.destroy()
  })
  define(INSPECT, function (this: object, depth?: number | null, options?: InspectOptions, inspect?: Inspect): unknown {
    const store = tryStoreOf(storeOf, this)
    return store === undefined ? this : inspectStore(store, this.constructor?.name || tag, depth, options, inspect)
  })
}

/** It takes a third of the time of `Object.defineProperty`, having no descriptor to read. */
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
  return (instance) => defineGetter.call(instance, '[[Entries]]', entries)
}
