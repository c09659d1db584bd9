import { cpSync, mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { root } from './processes.mjs'

/** Makes `cwd` a project with avlmap installed, and with `files` as its only addons. */
export function projectAt(cwd, files) {
  const installed = join(cwd, 'node_modules/avlmap')
  for (const path of ['package.json', 'dist']) cpSync(join(root, path), join(installed, path), { recursive: true })
  for (const name of ['bindings', 'file-uri-to-path']) {
    cpSync(join(root, 'node_modules', name), join(cwd, 'node_modules', name), { recursive: true })
  }
  for (const [path, bytes] of Object.entries(files)) {
    mkdirSync(dirname(join(installed, path)), { recursive: true })
    writeFileSync(join(installed, path), bytes)
  }
  cpSync(join(root, 'test/support/smoke.mjs'), join(cwd, 'smoke.mjs'))
  return cwd
}

/** The flags that turn on Node's permission model, which lost its "experimental" after Node.js 20. */
export const PERMISSION = [
  process.allowedNodeEnvironmentFlags.has('--permission') ? '--permission' : '--experimental-permission',
  '--no-warnings',
]
