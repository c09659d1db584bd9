// Whether the tools that build the package are here, and what to do if not.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../run.mjs'

/** rolldown's `engines`. On other versions npm silently leaves out its native part. */
export const NODE_RANGE = '^20.19.0 || >=22.12.0'
export const NODE_VERSIONS = 'Node.js 20.19 or a later 20, or 22.12 or later'

function isNodeInRange() {
  const [major, minor] = process.versions.node.split('.').map(Number)
  return major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19)
}

/** The end of a sentence that says which of rolldown and `others` are lacking, and the cure. Undefined if none is. */
export async function lackOfTools(...others) {
  const missing = others.filter((name) => !existsSync(join(root, 'node_modules', name)))
  // rolldown's native part is an optional dependency, so only loading it tells.
  await import('rolldown').catch(() => missing.push('rolldown'))
  if (missing.length === 0) return undefined
  const cure = isNodeInRange()
    ? `Run "npm ci --include=dev --include=optional" in ${root}.`
    : `Building needs ${NODE_VERSIONS}, and this is ${process.versions.node}. ` +
      'Install again with one of those. A packed tarball works on any Node.js from 20 on.'
  return `it lacks ${missing.join(', ')}. ${cure}`
}

/** Why the package cannot be built, or undefined if it can. */
export async function whyUnbuildable() {
  const lack = await lackOfTools('typescript', 'prebuildify')
  return lack && `avlmap was not built, because ${lack}`
}
