/** The entry for browsers: the TypeScript engine only, with nothing from Node.js. It names every type in a public signature. */
export type { ChangingCursor, Cursor, EntryCursor, KeyCursor, SetCursor } from './collections/cursor-types.js'
export { AvlMap, type Snapshot } from './collections/map.js'
export { AvlPriorityMap } from './collections/priority-map.js'
export { AvlSet, type SetSnapshot } from './collections/set.js'
export type { KeySnapshot, MapSnapshot } from './collections/snapshot.js'
export type { Totals } from './collections/totals.js'
export type { NativeStatus } from './engines/choice.js'
export type { Stats } from './engines/engine.js'
export { MAX } from './keys/tuple.js'
export type { Bound, Key, KeyOrBound, ObjectBound, Prefix, TupleBound } from './keys/types.js'
export type { List } from './operations/batch.js'
export type { Cloned } from './operations/contents.js'
export type { Change } from './operations/diff.js'
export type { BuiltInIterator, OrderedIterator } from './operations/iterators.js'
export type { Range } from './operations/range.js'
export type { SetLike } from './operations/set-operand.js'
export type { PriorityOptions } from './priority/options.js'
export type { Options } from './store/options.js'

declare global {
  interface SymbolConstructor {
    // Declared here as well, so that the types compile with a `lib` from before `using`.
    readonly dispose: unique symbol
  }
}
