// What the addon's allocator and its reports to the collector promise, seen from outside the process.
import { expect, test } from 'vitest'
import { resultOf } from '../support/processes.mjs'

test.each(['sets', 'quiet'])('300 forgotten copies of 10 MB stay under 512 MiB without yielding: %s', async (how) => {
  const { peak } = await resultOf('cloned.mjs', 'native', how)
  expect(peak).toBeLessThan(512)
})

// Keys of these lengths give their runs heaps from slabs and from malloc.
test.runIf(process.platform === 'linux').each([100, 2000])(
  'destroying a set of strings of %i units gives back its own memory and leaves the rest of the heap alone',
  async (length) => {
    const { held, fell } = await resultOf('dropped.mjs', 'native', String(length))
    expect(fell).toBeGreaterThan(held * 0.6)
    expect(fell).toBeLessThan(held * 1.3)
  },
)
