// What every script needs: the project's root, and running a command.
import { spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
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

/** Points node-gyp at those headers, if they are there, so that it downloads nothing. */
export function headersEnv() {
  const usable = process.platform !== 'win32' && existsSync(join(nodePrefix, 'include/node/common.gypi'))
  return usable && !process.env.npm_config_nodedir ? { npm_config_nodedir: nodePrefix } : {}
}
