import { nativeStatus } from 'avlmap'
import { expect, test } from 'vitest'

// A script that runs these tests elsewhere says where, as in "node 22 win32-x64/avlmap.node", so that it cannot
// silently test this machine's Node.js or another addon.
test.runIf(process.env.EXPECT_RUNTIME)('the tests are on the runtime and the prebuild that were asked for', () => {
  const name = process.versions.bun ? 'bun' : 'node'
  const major = process.versions[name]?.split('.')[0]
  const status = nativeStatus()
  const addon = status.available ? status.path.split(/[\\/]/).slice(-2).join('/') : status.reason
  expect(`${name} ${major} ${addon}`).toBe(process.env.EXPECT_RUNTIME)
})
