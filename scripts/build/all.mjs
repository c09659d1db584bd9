// Builds dist/ and, if it is out of date, this machine's prebuild. With --optional, as when installing, failing
// to compile is no error: the package then uses its TypeScript engine.
import './js.mjs'
import { isStale, prebuildify } from './prebuildify.mjs'

const failure = isStale(process.arch) ? prebuildify(process.arch) : undefined
if (failure !== undefined && process.argv.includes('--optional')) {
  console.error('avlmap: the addon did not build, so the TypeScript engine will be used. "npm run build" shows why.')
} else if (failure !== undefined) {
  console.error(failure)
  process.exit(1)
}
