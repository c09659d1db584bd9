/** The entry for browsers: the TypeScript engine only, with nothing from Node.js. */
export type { Cursor, SetCursor } from './collections/cursor-types.js'
export { AvlMap, type Snapshot } from './collections/map.js'
export { AvlPriorityMap } from './collections/priority-map.js'
export { AvlSet, type SetSnapshot } from './collections/set.js'
export type { Totals } from './collections/totals.js'
export type { NativeStatus } from './engines/choice.js'
export type { Stats } from './engines/engine.js'
export { MAX } from './keys/tuple.js'
export type { Bound, Key } from './keys/types.js'
export type { Change } from './operations/diff.js'
export type { Range } from './operations/range.js'
export type { Options } from './store/options.js'

declare global {
  interface SymbolConstructor {
    // Declared here as well, so that the types compile with a `lib` from before `using`.
    readonly dispose: unique symbol
  }
}
