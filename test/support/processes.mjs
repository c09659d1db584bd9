import { execFile } from 'node:child_process'
import { mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, expect } from 'vitest'
import { root } from '../../scripts/run.mjs'

export { root }

/** Runs a command to its end. `env` adds to the environment. */
export function attempt(command, args, { cwd = root, env = {} } = {}) {
  return new Promise((resolve) => {
    const options = { cwd, env: { ...process.env, AVLMAP_BACKEND: '', ...env }, timeout: 280_000, maxBuffer: 2 ** 26 }
    execFile(command, args, options, (error, stdout, stderr) => {
      resolve({ status: error ? (error.signal ?? error.code) : 0, stdout, stderr })
    })
  })
}

/** The output of a command that must succeed. */
export async function outputOf(command, args, options) {
  const { status, stdout, stderr } = await attempt(command, args, options)
  expect(status, `${command} ${args.join(' ')}\n${stdout}\n${stderr}`).toBe(0)
  return stdout
}

export const node = (args, options) => outputOf(process.execPath, args, options)

/** What one of test/process/programs prints, run on `backend`. */
export async function resultOf(program, backend, ...args) {
  const path = join(root, 'test/process/programs', program)
  return JSON.parse(await node(['--expose-gc', path, ...args], { env: { AVLMAP_BACKEND: backend } }))
}

/** A folder outside the checkout, removed after the file's tests. Call it at the top level. */
export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'avlmap-')))
  afterAll(() => rmSync(folder, { recursive: true, force: true }))
  return folder
}
