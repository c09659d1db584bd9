import { describe, expect, test } from 'vitest'
import { sized } from '../support/helpers.mjs'
import { outputOf, resultOf } from '../support/processes.mjs'

const MiB = 2 ** 20

/** What a program prints with its data capped at 450,000 KiB. */
async function resultUnderCap(program) {
  const command = `ulimit -d 450000 && exec "$0" --expose-gc test/process/programs/${program}`
  return JSON.parse(await outputOf('sh', ['-c', command, process.execPath]))
}

describe.runIf(process.platform === 'linux')('under a memory cap', () => {
  test('the addon gives an error and loses nothing', async () => {
    const { backend, count } = await resultUnderCap('no-memory.mjs')
    expect(backend).toBe('native')
    expect(count).toBeGreaterThan(1e6)
  })

  test('a map that cannot move to C loses nothing, and moves when there is room', async () => {
    expect(await resultUnderCap('no-memory-to-move.mjs')).toEqual({ moved: [true, true, true] })
  })

  test('a write that fails leaves the snapshots as they were', async () => {
    expect(await resultUnderCap('no-memory-under-snapshots.mjs')).toEqual({ backend: 'native' })
  })
})

test.each(['native', 'ts'])('%s: looking up 5,000 keys of 100 KB takes little memory', async (backend) => {
  const { found, grown } = await resultOf('long-lookups.mjs', backend)
  expect(found).toEqual([5000, 5000, 5000])
  expect(grown).toBeLessThan(100 * MiB)
})

test.each(['native', 'ts'])('%s: beside one old snapshot, short ones leave no memory behind', async (backend) => {
  const { right, grown } = await resultOf('short-snapshots.mjs', backend, String(sized(200_000, 1_000_000)))
  expect(right).toBe(true)
  expect(grown).toBeLessThan(1.5 * MiB)
})
