/** How this copy of avlmap is being run. Asked only when the addon has failed to load, since some of it is slow. */
import { readFile } from './files.js'

/** A question that this runtime cannot answer has the answer no. */
function holds(question: () => boolean): boolean {
  try {
    return question()
  } catch {
    return false
  }
}

export function isBuildingSnapshot(): boolean {
  return holds(() => (require('node:v8') as typeof import('node:v8')).startupSnapshot.isBuildingSnapshot())
}

export function isSingleExecutable(): boolean {
  return holds(() => {
    // Before Node.js 20.12 there is no such module, and bundlers of that time refuse its name.
    const { createRequire } = require('node:module') as typeof import('node:module')
    return (createRequire(process.execPath)('node:sea') as typeof import('node:sea')).isSea()
  })
}

/** A bundler gives each module a stand-in for `module`, which has no file. */
export function isBundled(): boolean {
  return !holds(() => module.filename === __filename)
}

/** Whether this very file can be read. If not, `fs` is mocked or the package has been removed. */
export function seesItself(): boolean {
  return holds(() => readFile(__filename).includes('any text that is in this file'))
}
