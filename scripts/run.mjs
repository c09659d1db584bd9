// What every script needs: the project's root, and running a command.
import { spawnSync } from 'node:child_process'
import { existsSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'

export const root = dirname(dirname(fileURLToPath(import.meta.url)))

/** Runs a command with its output shown, and ends this process if it fails. `env` adds to the environment. */
export function run(command, args = [], { cwd = root, env = {}, advice = '' } = {}) {
  const { status, signal, error } = spawnSync(command, args, { cwd, env: { ...process.env, ...env }, stdio: 'inherit' })
  if (status === 0) return
  console.error(`${command} failed: ${error?.message ?? signal ?? `exit code ${status}`}. ${advice}`)
  process.exit(1)
}

/** The folder that this Node.js is installed in, which on most systems has its headers under include/node. */
export const nodePrefix = dirname(dirname(process.execPath))

const isPlain = (path) => /^[\w./@+-]+$/.test(path)

/** Another name for `folder`, with no space or punctuation in it, that lasts as long as this process. */
function plainLinkTo(folder) {
  const parent = mkdtempSync(join(isPlain(tmpdir()) ? tmpdir() : '/tmp', 'avlmap-'))
  process.once('exit', () => rmSync(parent, { recursive: true }))
  symlinkSync(folder, join(parent, 'node'))
  return join(parent, 'node')
}

/** Points node-gyp at those headers, or the user's, so that it downloads nothing. Its makefiles do not quote the path. */
export function headersEnv() {
  const folder = process.env.npm_config_nodedir || nodePrefix
  if (process.platform === 'win32' || !existsSync(join(folder, 'include/node/common.gypi'))) return {}
  return { npm_config_nodedir: isPlain(folder) ? folder : plainLinkTo(resolve(folder)) }
}
