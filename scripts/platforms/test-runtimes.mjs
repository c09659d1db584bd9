// Runs the behaviour tests on each supported Node.js, and a smoke test on Bun and Deno. For Linux on x64.
// Arguments are vitest filters.
import { join } from 'node:path'
import { run } from '../run.mjs'
import { chosenTests, installNode, installTool, runVitestOn } from './tools.mjs'

for (const major of [20, 22, 24, 26]) {
  runVitestOn([installNode(major, 'linux-64')], chosenTests('behaviour', 'process/lifetime'), {
    env: { EXPECT_RUNTIME: `node ${major} linux-x64/avlmap.glibc.node` },
  })
}

const smoke = ['test/support/smoke.mjs', 'native']
// Bun 1.3 takes a SharedArrayBuffer for an ArrayBuffer, unlike the later ones.
for (const version of ['1.3', '1']) {
  run(join(installTool(`@oven/bun-linux-x64@${version}`), '@oven/bun-linux-x64/bin/bun'), smoke)
}
const deno = join(installTool('@deno/linux-x64-glibc@2'), '@deno/linux-x64-glibc/deno')
run(deno, ['run', '--no-lock', '--allow-read', '--allow-env', '--allow-ffi', ...smoke])
run(deno, ['run', '--no-lock', '--no-prompt', '--allow-read', smoke[0], 'ts'])
