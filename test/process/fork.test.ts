import { expect, test } from 'vitest'
import { resultOf } from '../support/processes.mjs'

// Numbers fill whole pages of runs. Strings fill slabs as well.
test.runIf(process.platform === 'linux').each([
  ['number', 8_000_000],
  ['string', 2_000_000],
])('a child process does not inherit the memory of native %ss', async (kind, count) => {
  const { grew, held } = await resultOf('forked.mjs', 'native', kind, String(count))
  expect(held).toBeGreaterThan(2 ** 26)
  expect(grew).toBeLessThan(held / 3)
})
