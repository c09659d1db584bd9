// Builds dist/ and, if it is out of date, this machine's prebuild. With --optional, as when installing, failing
// to compile is no error: the package then uses its TypeScript engine.
import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../run.mjs'
import { whyUnbuildable } from './tools.mjs'

const reason = await whyUnbuildable()
if (reason !== undefined) {
  console.error(reason)
  process.exit(1)
}

// These import the tools.
await import('./js.mjs')
const { isStale, prebuildify } = await import('./prebuildify.mjs')

/** Ruled off, because npm follows it with a long list of files. */
function warningForTarball() {
  const folder = join(root, 'prebuilds')
  const hasOthers =
    existsSync(folder) && readdirSync(folder, { recursive: true }).some((name) => name.endsWith('.node'))
  const rule = '='.repeat(80)
  return `${rule}
WARNING: this tarball will have NO ADDON ${hasOthers ? `for this machine (${process.platform}-${process.arch})` : 'for any platform'}.
The addon did not build, so whoever installs it gets the TypeScript engine.
"npm run build" shows why. Usually a C++ compiler, make or Python 3 is missing.
${rule}`
}

const failure = isStale(process.arch) ? prebuildify(process.arch) : undefined
if (failure !== undefined && process.argv.includes('--optional')) {
  console.error(
    ['pack', 'publish'].includes(process.env.npm_command)
      ? warningForTarball()
      : 'avlmap: the addon did not build, so the TypeScript engine will be used. "npm run build" shows why.',
  )
} else if (failure !== undefined) {
  console.error(failure)
  process.exit(1)
}
