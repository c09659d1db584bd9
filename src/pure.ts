/** The entry for browsers: the TypeScript engine only, with nothing from Node.js. */
export type { Cursor } from './cursor.js'
export { AvlMap } from './map.js'
export type { Key, Options } from './options.js'
export type { Range } from './range.js'
export { AvlSet } from './set.js'

declare global {
  interface SymbolConstructor {
    // Declared here as well, so that the types compile with a `lib` from before `using`.
    readonly dispose: unique symbol
  }
}
