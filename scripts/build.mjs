// Builds dist/ and, if it is out of date, this machine's prebuild. With --optional, as when installing, failing
// to compile is no error: the package then uses its TypeScript engine.
import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import './build-js.mjs'
import { prebuildify, prebuildPath } from './prebuildify.mjs'
import { root } from './run.mjs'

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0
const sources = readdirSync(join(root, 'csrc'), { recursive: true }).map((name) => join('csrc', name))
const newest = Math.max(...[...sources, 'package.json'].map((path) => modified(join(root, path))))

const failure = modified(prebuildPath(process.arch)) < newest ? prebuildify(process.arch) : undefined
if (failure !== undefined && process.argv.includes('--optional')) {
  console.error('avlmap: the addon did not build, so the TypeScript engine will be used. "npm run build" shows why.')
} else if (failure !== undefined) {
  console.error(failure)
  process.exit(1)
}
