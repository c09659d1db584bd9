// The `prepare` script, which npm runs in a clone, for a git URL and in any folder that it installs.
// With --check it is `prepack`, and only fails if it could not build. pnpm prepares a git URL with an install that
// looks like a clone's own, and then runs that. Yarn from version 2 never runs `prepare`, so there `prepack` builds.
import { existsSync, realpathSync } from 'node:fs'
import { join, sep } from 'node:path'
import { root, run } from '../run.mjs'

const { npm_command, npm_config_local_prefix, INIT_CWD } = process.env
const isPrepack = process.argv.includes('--check')
const isModernYarn = /^yarn\/(?!1\.)/.test(process.env.npm_config_user_agent ?? '')

/** Whether the command was given for this folder, rather than for a project that depends on it. */
function isOwnCommand() {
  const project = npm_config_local_prefix ?? INIT_CWD ?? root
  return existsSync(project) && `${realpathSync(project)}${sep}`.startsWith(`${root}${sep}`)
}

/** A clone's own install can do without the build. A tarball cannot, nor can a project that would get no dist/. */
function mayGoUnbuilt() {
  if (isPrepack || ['pack', 'publish'].includes(npm_command)) return false
  return isOwnCommand() || existsSync(join(root, 'dist/index.js'))
}

// An unpacked tarball has no src/, and is already built.
if (existsSync(join(root, 'src'))) {
  const { whyUnbuildable } = await import('./tools.mjs')
  const reason = await whyUnbuildable()
  if (reason !== undefined) {
    console.error(reason)
    if (!isOwnCommand()) console.error('Or run "npm pack" in a clone of avlmap, and install the tarball.')
    if (!mayGoUnbuilt()) process.exitCode = 1
  } else if (!isPrepack || isModernYarn) {
    run(process.execPath, [join(root, 'scripts/build/all.mjs'), '--optional'])
  }
}
