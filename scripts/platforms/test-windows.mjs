// Builds the Windows prebuild and tests it under Wine, on Node.js 20 and 22 for Windows. For Debian on x64.
// Arguments are vitest filters.
import { spawnSync } from 'node:child_process'
import { closeSync, copyFileSync, existsSync, openSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import '../build/js.mjs'
import { WARNINGS } from '../build/c-build.mjs'
import { root, run } from '../run.mjs'
import { windows } from './cross-build.mjs'
import { aptInstall } from './debian.mjs'
import { chosenTests, installNode, stageFor } from './tools.mjs'

aptInstall('python3', 'wine', 'wine64', ...windows.packages)
await windows.build()
const cwd = stageFor('windows', '--os=win32', '--cpu=x64')

const prefix = join(root, '.cache/wine')
// The overrides keep Wine from offering to download Mono and Gecko.
const wineEnv = { WINEPREFIX: prefix, WINEDEBUG: '-all', WINEDLLOVERRIDES: 'mscoree,mshtml=' }
const random = join(prefix, 'drive_c/windows/system32/bcryptprimitives.dll')
if (!existsSync(random)) {
  run('wine', ['winecfg', '-v', 'win10'], { env: wineEnv })
  const source = join(root, 'scripts/platforms/shims/wine-random.c')
  if (!existsSync(random)) run('x86_64-w64-mingw32-gcc-win32', ['-shared', ...WARNINGS, source, '-o', random])
}

/** Node.js under Wine cannot write to a Unix pipe, so its output goes through a file. */
function runUnderWine(args, env = {}) {
  const log = join(cwd, 'output.log')
  const file = openSync(log, 'w')
  const options = { cwd, env: { ...process.env, ...wineEnv, ...env }, stdio: ['ignore', file, file] }
  const { status } = spawnSync('wine', args, options)
  closeSync(file)
  console.log(readFileSync(log, 'utf8'))
  if (status !== 0) process.exitCode = 1
}

const nodeExe = (major) => installNode(major, 'win-64')

const tests = chosenTests('behaviour', 'limits/keys', 'process/lifetime', 'process/storage', 'loading/fallback')
for (const major of [20, 22]) {
  console.log(`Testing on Node.js ${major} under Wine. The output comes at the end.`)
  runUnderWine([nodeExe(major), 'node_modules/vitest/vitest.mjs', 'run', ...tests], {
    EXPECT_RUNTIME: `node ${major} win32-x64/avlmap.node`,
  })
}

console.log('Testing in a host that is not called node.exe.')
copyFileSync(nodeExe(20), join(cwd, 'renamed.exe'))
runUnderWine(['renamed.exe', 'test/support/smoke.mjs', 'native'])
