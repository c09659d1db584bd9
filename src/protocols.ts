/** How maps and sets fit in with the language: tags, aliases, `using` and `util.inspect`. */
import { badArgument } from './errors.js'
import { entriesOf } from './iterators.js'
import type { Store } from './store.js'

interface InspectOptions {
  maxArrayLength?: number | null
  stylize(text: string, style: string): string
}

type Inspect = (value: unknown, options: object) => string

const INSPECT = Symbol.for('nodejs.util.inspect.custom')

const inspecting = new Set<Store>()

/** Has Node format a built-in collection of the entries to be shown, and corrects its name and counts. */
function inspectStore(store: Store, name: string, depth: number | null, options: InspectOptions, inspect: Inspect) {
  if (store.destroyed) return `${name} ${options.stylize('<destroyed>', 'special')}`
  if (depth !== null && depth < 0) return options.stylize(`[${name}]`, 'special')
  if (inspecting.has(store)) return options.stylize('[Circular]', 'special')
  const shown = Math.min(store.size, Math.max(0, Math.trunc(options.maxArrayLength ?? store.size)))
  const hidden = store.size - shown
  // One object can be the key of several entries, if it was changed in between, so each gets a stand-in.
  const entries = Array.from(entriesOf<[unknown, unknown]>(store, { limit: shown + 1 }), ([key, value]) => {
    return [typeof key === 'object' && key !== null ? { [INSPECT]: () => key } : key, value] as const
  })
  const sample = store.hasValues ? new Map(entries) : new Set(entries.map(([key]) => key))
  inspecting.add(store)
  try {
    const text = inspect(sample, { ...options, depth }).replace(/^\w+\(\d+\)/, () => `${name}(${store.size})`)
    return hidden > 1 ? text.replace(/1 more item(\s*\})$/, `${hidden} more items$1`) : text
  } finally {
    inspecting.delete(store)
  }
}

export function wrongReceiver(className: string, receiver: unknown): Error {
  return badArgument(`This method must be called on an ${className}`, receiver)
}

/** Adds what a class body cannot declare. `aliases` maps each new member to the method that it repeats. */
export function installProtocols(
  prototype: object,
  tag: string,
  storeOf: (receiver: never) => Store,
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
  define(INSPECT, function (this: object, depth: number | null, options: InspectOptions, inspect: Inspect): unknown {
    let store: Store
    try {
      store = storeOf(this as never)
    } catch {
      return this // A prototype or a Proxy: let Node show it as a plain object.
    }
    return inspectStore(store, this.constructor?.name || tag, depth, options, inspect)
  })
}
