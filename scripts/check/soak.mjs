// The runs that are too long for `npm test`: the memory soaks, and every test that has a larger size.
// Arguments are vitest filters, which run those tests alone.
import { join } from 'node:path'
import { root, run } from '../run.mjs'

const env = { SOAK: '1' }
const chosen = process.argv.slice(2)
const files = [
  'soak/',
  'process/memory',
  'process/lifetime',
  'process/types',
  'process/storage',
  'behaviour/storage-changes',
  'behaviour/model',
  'behaviour/history',
  'behaviour/priority-model',
  'behaviour/orders',
  'behaviour/large',
]
run(process.execPath, ['scripts/build/all.mjs'])
if (chosen.length === 0) run(process.execPath, ['scripts/check/test-c.mjs'], { env })
run(process.execPath, [join(root, 'node_modules/vitest/vitest.mjs'), 'run', ...(chosen.length > 0 ? chosen : files)], {
  env,
})
