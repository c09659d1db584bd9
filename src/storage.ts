/** The entry for saving a collection to a file or a stream, and loading it again. For Node.js only. */
export { load } from './storage/load.js'
export { save } from './storage/save.js'
