// Other runtimes and package managers, which are too large to be development dependencies.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { root, run } from '../run.mjs'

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

/** Installs conda-forge's Node.js for "linux-64" or "win-64" once, under .cache, and returns the program's path. */
export function installNode(major, platform) {
  const folder = join(root, '.cache/tools', `node-${major}-${platform}`)
  const program = join(folder, platform === 'win-64' ? 'node.exe' : 'bin/node')
  if (!existsSync(program)) {
    const source = ['--override-channels', '--channel', 'conda-forge', '--platform', platform]
    run('micromamba', ['create', '--yes', '--prefix', folder, ...source, `nodejs=${major}`], {
      advice: 'This needs micromamba on the PATH, to install Node.js from conda-forge.',
    })
  }
  return program
}

/** Runs vitest with the tests themselves on `command`, which starts a Node.js. */
export function runVitestOn(command, filters, { cwd = root, env = {} } = {}) {
  const wrapper = join(root, '.cache/test-node')
  mkdirSync(join(root, '.cache'), { recursive: true })
  writeFileSync(wrapper, `#!/bin/sh\nexec ${command.map((word) => `'${word}'`).join(' ')} "$@"\n`, { mode: 0o755 })
  const vitest = join(root, 'node_modules/vitest/vitest.mjs')
  run(process.execPath, [vitest, 'run', ...filters], { cwd, env: { ...env, TEST_NODE: wrapper } })
}

/**
 * Copies the built project to a folder under .cache whose dependencies are for another platform, so that vitest
 * itself can run there. `npmArgs` name the platform. Returns the folder.
 */
export function stageFor(name, ...npmArgs) {
  const folder = join(root, '.cache/stages', name)
  const installed = join(folder, 'node_modules/.installed-lock.json')
  const lock = readFileSync(join(root, 'package-lock.json'), 'utf8')
  const entriesOf = (path) => readdirSync(path).filter((entry) => !/^(\.|node_modules$|build$)/.test(entry))
  mkdirSync(folder, { recursive: true })
  for (const entry of entriesOf(folder)) rmSync(join(folder, entry), { recursive: true })
  for (const entry of entriesOf(root)) cpSync(join(root, entry), join(folder, entry), { recursive: true })
  if (!existsSync(installed) || readFileSync(installed, 'utf8') !== lock) {
    run('npm', ['ci', '--ignore-scripts', '--prefer-offline', '--loglevel', 'error', ...npmArgs], { cwd: folder })
    writeFileSync(installed, lock)
  }
  return folder
}

/** The vitest filters on the command line, or else `defaults`, with the test that checks the runtime. */
export function chosenTests(...defaults) {
  return ['behaviour/runtime', ...(process.argv.length > 2 ? process.argv.slice(2) : defaults)]
}
