/** The entry for browsers: the TypeScript engine only, with nothing from Node.js. */
export type { Cursor } from './collections/cursor-types.js'
export { AvlMap, type Snapshot } from './collections/map.js'
export type { Options } from './collections/options.js'
export type { Range } from './collections/range.js'
export { AvlSet, type SetSnapshot } from './collections/set.js'
export { MAX } from './keys/tuple.js'
export type { Key } from './keys/types.js'

declare global {
  interface SymbolConstructor {
    // Declared here as well, so that the types compile with a `lib` from before `using`.
    readonly dispose: unique symbol
  }
}
