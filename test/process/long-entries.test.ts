// The promises about memory, with long keys, two-byte strings, and values on both sides of each size at which C allocates differently.
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { node, root } from '../support/processes.mjs'

const MiB = 2 ** 20

/** Each is the bytes of a unit, and a length. */
const KEYS = [
  [1, 4000],
  [2, 4000],
]
const VALUES = [
  [1, 30_000],
  [1, 50_000],
  [2, 15_000],
  [2, 17_000],
  [1, 200_000],
  [1, 2 * MiB - 1000],
  [2, MiB + 1000],
]

/** With a young generation of one size, so that resident memory is the map's. */
const FLAGS = ['--expose-gc', '--single-threaded', '--min-semi-space-size=1', '--max-semi-space-size=1']

async function measured(backend, ...args) {
  const program = join(root, 'test/process/programs/long-entries.mjs')
  return JSON.parse(await node([...FLAGS, program, ...args.map(String)], { env: { AVLMAP_BACKEND: backend } }))
}

describe.concurrent.each(['native', 'ts'])('%s: one more copy, and a history of half that', (backend) => {
  test.each([...KEYS.map((size) => [...size, 'string']), [2, 4000, 'tuple'], [1, 4000, 'bigint']])(
    'a snapshot of keys of %i × %i bytes, as a %s',
    async (...args) => {
      const { had, most } = await measured(backend, 'snapshot of keys', ...args)
      expect(most / had).toBeLessThan(2.5)
    },
  )

  test.each(KEYS)('a stalled save of a priority map with keys of %i × %i bytes', async (...size) => {
    const { had, most } = await measured(backend, 'stalled save', ...size)
    expect(most / had).toBeLessThan(2.5)
  })
})

describe.concurrent('in C', () => {
  test.each(VALUES)('a snapshot brings back about an eighth of values of %i × %i bytes', async (width, length) => {
    const { had, most, onHeap } = await measured('native', 'snapshot of values', width, length)
    expect(most / had).toBeLessThan(2.5)
    expect(onHeap - width * length).toBeLessThan(had / 7)
  })

  test.each([
    ...VALUES.map((size) => [...size, 'values']),
    [1, 30_000, 'new values'],
    [1, 30_000, 'batches'],
    ...KEYS.map((size) => [...size, 'keys']),
    [1, 500_000, 'members'],
  ])('the move copies a few megabytes, with %i × %i bytes in %s', async (width, length, half) => {
    const { moved, live, inC, onHeap } = await measured('auto', 'growth', width, length, half)
    expect(moved).toBeLessThan(17 * MiB)
    expect(inC).toBeGreaterThan(0.95 * live)
    if (half !== 'keys') expect(onHeap).toBeLessThan(MiB)
  })

  test.runIf(process.platform === 'linux').each(VALUES)(
    'values of %i × %i bytes are resident at most 1.5 times, and go back to the system',
    async (...size) => {
      const { worst, left } = await measured('native', 'resident', ...size)
      expect(worst).toBeLessThan(1.5)
      expect(left).toBeLessThan(24 * MiB) // With the exchange, and V8's own growth.
    },
  )

  test.each([
    ...['keys', 'tuples', 'members'].flatMap((half) => KEYS.map((size) => [...size, half])),
    ...[[1, 400], [2, 200], ...VALUES.slice(1, 3)].map((size) => [...size, 'values']),
  ])('what was read beside %i × %i bytes of %s keeps at most 1 KB more alive', async (...args) => {
    expect((await measured('auto', 'neighbours', ...args)).each).toBeLessThan(1000)
  })

  test.each([1, 2])('a long value of %i bytes a unit is copied only for a call that gives it', async (width) => {
    const { get, ...others } = await measured('native', 'unread', width, 5e6)
    expect(get).toBeGreaterThan(4e6)
    expect(Object.entries(others).filter(([, bytes]) => bytes > 1e6)).toEqual([])
  })
})
