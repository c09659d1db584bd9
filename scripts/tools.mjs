// Other runtimes and package managers, which are too large to be development dependencies.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { root, run } from './run.mjs'

/** Installs an npm package such as "pnpm@12" once, under .cache, and returns that node_modules folder. */
export function installTool(spec, ...npmArgs) {
  const folder = join(root, '.cache/tools', spec)
  const modules = join(folder, 'node_modules')
  if (!existsSync(join(modules, '.package-lock.json'))) {
    mkdirSync(folder, { recursive: true })
    writeFileSync(join(folder, 'package.json'), '{}')
    run('npm', ['install', '--loglevel', 'error', ...npmArgs, spec], { cwd: folder })
  }
  return modules
}

/** Runs vitest with the tests themselves on `command`, which starts a Node.js. */
export function runVitestOn(command, filters, { cwd = root, env = {} } = {}) {
  const wrapper = join(root, '.cache/test-node')
  mkdirSync(join(root, '.cache'), { recursive: true })
  writeFileSync(wrapper, `#!/bin/sh\nexec ${command.map((word) => `'${word}'`).join(' ')} "$@"\n`, { mode: 0o755 })
  const vitest = join(root, 'node_modules/vitest/vitest.mjs')
  run(process.execPath, [vitest, 'run', ...filters], { cwd, env: { ...env, TEST_NODE: wrapper } })
}
