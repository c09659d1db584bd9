import { describe, expect, test } from 'vitest'
import { resultOf } from '../support/processes.mjs'

const MiB = 2 ** 20

describe.each(['native', 'ts'])('%s', (backend) => {
  test.concurrent.each(['map', 'set'])('30,000 forgotten %ss stay under 512 MiB without yielding', async (what) => {
    const { entries, peak } = await resultOf('forgotten.mjs', backend, what)
    expect(entries).toBe(30_000 * 5000)
    expect(peak).toBeLessThan(512)
  })

  test.concurrent('memory is steady over 50 million operations', async () => {
    const { right, samples } = await resultOf('steady.mjs', backend)
    expect(right).toBe(10_000_000)
    expect(samples.at(-1).rss).toBeLessThan(samples[1].rss + 32 * MiB)
    expect(samples.at(-1).native).toBeLessThanOrEqual(samples[1].native * 1.25)
  })

  test.concurrent.each(['number', 'string'])('a map of %ss that shrinks gives most memory back', async (kind) => {
    const { full, shrunk } = await resultOf('shrink.mjs', backend, kind)
    expect([full.size, shrunk.size]).toEqual([5_000_000, 1000])
    expect(shrunk.native).toBeLessThanOrEqual(full.native / 100)
    expect(shrunk.rss).toBeLessThan(full.rss / 3)
  })
})
