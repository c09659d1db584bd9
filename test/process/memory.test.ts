import { describe, expect, test } from 'vitest'
import { sized } from '../support/helpers.mjs'
import { node, outputOf, resultOf } from '../support/processes.mjs'

const MiB = 2 ** 20

/** V8 ends the process if it has to grow its young generation just when C has taken the last of the memory. */
const FIXED_HEAP = '--predictable --no-memory-reducer --min-semi-space-size=2 --max-semi-space-size=2'

/** What a program prints with its data capped at 450,000 KiB. */
async function resultUnderCap(program) {
  const command = `ulimit -d 450000 && exec "$0" --expose-gc ${FIXED_HEAP} test/process/programs/${program}`
  return JSON.parse(await outputOf('sh', ['-c', command, process.execPath]))
}

describe.runIf(process.platform === 'linux')('under a memory cap', () => {
  test('the addon gives an error and loses nothing', async () => {
    const { backend, count } = await resultUnderCap('no-memory.mjs')
    expect(backend).toBe('native')
    expect(count).toBeGreaterThan(1e6)
  })

  const kinds = sized(['string'], ['string', 'tuple', 'sortKey'])

  test.each(kinds)('%s: a map with no room to move to C loses nothing', async (kind) => {
    expect(await resultUnderCap(`no-memory-to-move.mjs ${kind}`)).toEqual({ moved: true })
  })

  test('a write that fails leaves the snapshots as they were', async () => {
    expect(await resultUnderCap('no-memory-under-snapshots.mjs')).toEqual({ backend: 'native' })
  })

  test('a priority map that cannot store a value keeps both of its halves', async () => {
    expect(await resultUnderCap('no-memory-for-priorities.mjs')).toEqual({ rank: 1 })
  })

  test.each(['plain', 'totals'])(
    '%s: a priority map of numbers that cannot store a key loses nothing',
    async (kind) => {
      expect(await resultUnderCap(`no-memory-for-scores.mjs ${kind}`)).toEqual({ rank: 1 })
    },
  )

  test('a string that C has no room for leaves the old value, also in a batch', async () => {
    expect(await resultUnderCap('no-memory-for-values.mjs')).toEqual({ isStored: true })
  })

  test('totals stay right when a write fails', async () => {
    expect(await resultUnderCap('no-memory-for-totals.mjs')).toEqual({ sum: 101 })
  })

  test('a history with no room for its copy goes on recording', async () => {
    expect(await resultUnderCap('no-memory-to-seal.mjs')).toEqual({ size: 900 })
  })
})

test.concurrent.each(['number', 'string', 'bigint', 'Date', 'Buffer', 'tuple'])(
  'a vast map from %s to number is off the heap, and a key that is kept holds little else',
  async (kind) => {
    // V8's background threads move `heapUsed` by some 250 KB, which is more than is allowed here.
    const output = await node(['--expose-gc', '--single-threaded', 'test/process/programs/off-heap.mjs', kind])
    const { numbers, mixed, key } = JSON.parse(output)
    expect(numbers).toBeLessThan(0.5)
    expect(mixed).toBeLessThan(1.5) // One page of cells.
    expect(key).toBeLessThan(700)
  },
)

test('records and a priority map are off the heap, and what is read from them holds little else', async () => {
  const output = await node(['--expose-gc', '--single-threaded', 'test/process/programs/off-heap-service.mjs'])
  for (const { entry, read } of Object.values(JSON.parse(output)))
    expect([entry < 1, read < 1000], output).toEqual([true, true])
})

test.each(['set', 'deleteRange', 'deleteMany', 'constructor'])(
  '%s does not bring strings in C back to the heap, even under a snapshot',
  async (action) => {
    expect(await node(['--max-old-space-size=80', 'test/process/programs/off-heap-copies.mjs', action])).toBe('2000\n')
  },
)

const lookups = ['native', 'ts'].flatMap((backend) => ['string', 'bytes', 'tuple'].map((kind) => [backend, kind]))

test.each(sized(lookups.slice(0, 1), lookups))(
  '%s: 5,000 %s lookups of 100 KB take little memory',
  async (backend, kind) => {
    const { found, grown } = await resultOf('long-lookups.mjs', backend, kind)
    expect(found).toBe(5000)
    expect(grown).toBeLessThan(128 * MiB)
  },
)

test.each(['native', 'ts'])('%s: beside one old snapshot, short ones leave no memory behind', async (backend) => {
  const { right, grown } = await resultOf('short-snapshots.mjs', backend, String(sized(200_000, 1_000_000)))
  expect(right).toBe(true)
  expect(grown).toBeLessThan(1.5 * MiB)
})

describe.each(['auto', 'ts'])('%s: snapshots', (backend) => {
  test.each([
    ['clear', 1],
    ['deleteRange', 1.1],
    ['deleteMany', 1.1],
    ['setMany', 2.1],
    ['queue', 2],
    ['forgotten', 2],
    ['only read', 1],
    ['held by its values', 0],
    ['undo stack', 1],
    ['one by one', 2.6],
    ['clones', 1],
    ['writes that change nothing', 1],
  ])('%s leaves at most %d times the memory that the map had', async (load, times) => {
    const { had, has } = await resultOf('snapshot-loads.mjs', backend, load)
    expect(has).toBeLessThan(times * had + 2 * MiB)
  })
})
