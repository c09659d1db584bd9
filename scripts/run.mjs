// What every script needs: the project's root, and running a command.
import { spawnSync } from 'node:child_process'
import { dirname } from 'node:path'
import { fileURLToPath } from 'node:url'

export const root = dirname(dirname(fileURLToPath(import.meta.url)))

/** Runs a command with its output shown, and ends this process if it fails. `env` adds to the environment. */
export function run(command, args = [], { cwd = root, env = {} } = {}) {
  const { status, signal, error } = spawnSync(command, args, { cwd, env: { ...process.env, ...env }, stdio: 'inherit' })
  if (status === 0) return
  console.error(`${command} failed: ${error?.message ?? signal ?? `exit code ${status}`}`)
  process.exit(1)
}
