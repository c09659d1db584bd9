// Runs the behaviour tests on each supported Node.js, and a smoke test on Bun and Deno; then has each load what the others
// have saved. For Linux on x64. Arguments are vitest filters.
import { join } from 'node:path'
import { workFolder } from '../build/c-build.mjs'
import { run } from '../run.mjs'
import { chosenTests, installNode, installTool, runVitestOn } from './tools.mjs'

/** The command for each. */
const runtimes = {}

for (const major of [20, 22, 24, 26]) {
  runtimes[`node ${major}`] = [installNode(major, 'linux-64')]
  runVitestOn(
    runtimes[`node ${major}`],
    chosenTests('behaviour', 'limits/keys', 'process/lifetime', 'process/storage'),
    {
      env: { EXPECT_RUNTIME: `node ${major} linux-x64/avlmap.glibc.node` },
    },
  )
}

const smoke = ['test/support/smoke.mjs', 'native']
// Bun 1.3 takes a SharedArrayBuffer for an ArrayBuffer, unlike the later ones.
for (const version of ['1.3', '1']) {
  const bun = join(installTool(`@oven/bun-linux-x64@${version}`), '@oven/bun-linux-x64/bin/bun')
  runtimes[`bun ${version}`] = [bun]
  run(bun, smoke)
}
const deno = join(installTool('@deno/linux-x64-glibc@2'), '@deno/linux-x64-glibc/deno')
runtimes.deno = [deno, 'run', '--no-lock', '--allow-read', '--allow-write', '--allow-env']
run(deno, ['run', '--no-lock', '--allow-read', '--allow-env', '--allow-ffi', ...smoke])
run(deno, ['run', '--no-lock', '--no-prompt', '--allow-read', smoke[0], 'ts'])

const folder = workFolder('saved')
for (const job of ['save', 'load']) {
  for (const [name, [command, ...flags]] of Object.entries(runtimes)) {
    run(command, [...flags, 'test/support/saved-elsewhere.mjs', job, folder, name])
  }
}
