// Builds the musl prebuild and tests it on Bun for musl, since npm has no Node.js for musl. For Debian on x64.
// Arguments are vitest filters.
import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import '../build/js.mjs'
import { workFolder } from '../build/c-build.mjs'
import { root, run } from '../run.mjs'
import { musl } from './cross-build.mjs'
import { aptInstall } from './debian.mjs'
import { chosenTests, installTool, stageFor } from './tools.mjs'

aptInstall('python3', ...musl.packages)
await musl.build()
const cwd = stageFor('musl', '--libc=musl')

const libraries = workFolder('musl-libraries')
const archive = execFileSync('g++', ['-print-file-name=libstdc++.a'], { encoding: 'utf8' }).trim()
run('musl-gcc', [
  ...['-shared', '-fPIC', '-Wall', '-Werror', join(root, 'scripts/platforms/shims/musl-libstdcxx.c')],
  ...['-Wl,--whole-archive', archive, '-Wl,--no-whole-archive', '-o', join(libraries, 'libstdc++.so.6')],
])

const bun = join(installTool('@oven/bun-linux-x64-musl@1', '--force'), '@oven/bun-linux-x64-musl/bin/bun')
// The tests of the format read what V8 serialized, which Bun cannot. `test:runtimes` checks that it says so.
const tests = [
  ...chosenTests('behaviour', 'limits/keys', 'process/storage', 'loading/fallback'),
  '--exclude',
  '**/storage-format.test.ts',
]
run(bun, ['node_modules/vitest/vitest.mjs', 'run', ...tests], {
  cwd,
  env: {
    EXPECT_RUNTIME: 'bun 1 linux-x64/avlmap.musl.node',
    LD_LIBRARY_PATH: libraries,
    // rolldown, which vitest uses, would go by the system's libc.
    NAPI_RS_NATIVE_LIBRARY_PATH: join(cwd, 'node_modules/@rolldown/binding-linux-x64-musl'),
  },
})
