import { expect, test } from 'vitest'
import { outputOf } from '../support/processes.mjs'

test.runIf(process.platform === 'linux')('under a memory cap the addon gives an error and loses nothing', async () => {
  const command = 'ulimit -d 450000 && exec "$0" test/process/programs/no-memory.mjs'
  const { backend, count } = JSON.parse(await outputOf('sh', ['-c', command, process.execPath]))
  expect(backend).toBe('native')
  expect(count).toBeGreaterThan(1e6)
})
