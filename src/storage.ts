/** The entry for saving a collection to a file or a stream, and loading it again. For Node.js only. */
export { type LoadOptions, load, type OrderedBy } from './storage/load.js'
export type { EntryOf } from './storage/options.js'
export { type AnyCollection, type SaveOptions, type SaveTarget, save } from './storage/save.js'
