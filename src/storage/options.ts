/** The arguments that `save` and `load` share. */
import { TRAITS, type Traits } from '../collections/traits.js'
import { badArgument, failure, requireFunction, show } from '../errors.js'

/** The type of what a collection's iterator gives. */
export type EntryOf<C> = C extends Iterable<infer Entry> ? Entry : never

/** `functions` names the options that must be one. */
export function checkOptions(options: unknown, functions: readonly string[], others: readonly string[] = []): void {
  if (typeof options !== 'object' || options === null || 'aborted' in options || Array.isArray(options)) {
    throw badArgument('The options must be an object such as { signal }', options)
  }
  const names = [...functions, 'signal', ...others]
  const unknown = Object.keys(options).find((name) => !names.includes(name))
  if (unknown !== undefined)
    throw failure('ERR_AVL_OPTION', `Unknown option ${show(unknown)}; there are ${names.join(', ')}`)
  const given = options as Record<string, unknown>
  for (const name of functions) if (given[name] !== undefined) requireFunction(given[name], name)
  if (given.signal !== undefined && typeof Object(given.signal).throwIfAborted !== 'function') {
    throw badArgument('signal must be an AbortSignal', given.signal)
  }
}

/** The prototype of avlmap's own that `object` inherits from, of either entry, if it does. */
export function baseOf(object: unknown): Record<PropertyKey, unknown> | undefined {
  for (let base = object; typeof base === 'object' && base !== null; base = Object.getPrototypeOf(base)) {
    if (Object.hasOwn(base, TRAITS)) return base as Record<PropertyKey, unknown>
  }
  return undefined
}

export function traitsOf(collection: object): Traits {
  return (collection as { [TRAITS](): Traits })[TRAITS]()
}
