import { expect, test } from 'vitest'
import { sized } from '../support/helpers.mjs'
import { resultOf } from '../support/processes.mjs'

test.each([
  ['native', 13],
  ['ts', 0],
])('%s: what a map lets go of is collected, and so is a forgotten map', async (backend, trees) => {
  expect(await resultOf('collected.mjs', backend)).toEqual({ survivors: ['kept'], trees, treesAtLast: 0 })
})

test('auto: the same holds after the move to C, and at the ends of the map', async () => {
  expect(await resultOf('collected.mjs', 'auto', '100')).toMatchObject({ survivors: ['kept'], treesAtLast: 0 })
})

test.each(['auto', 'ts'])('%s: a queue that is only appended to and popped lets go of its values', async (backend) => {
  expect(await resultOf('queue-collected.mjs', backend)).toEqual({ survivors: 0, sizes: [1, 1, 1, 1] })
})

test.each(['native', 'ts'])('%s: a released or forgotten snapshot lets go of old values', async (backend) => {
  expect(await resultOf('snapshots-collected.mjs', backend)).toEqual({
    survivors: ['kept'],
    read: ['kept', 'kept', 'kept'],
  })
})

test("a forgotten snapshot does not stop the process's finalizers, and a released one lets go of its map", async () => {
  expect(await resultOf('snapshot-and-map-forgotten.mjs', 'auto')).toEqual({ finalized: true, mapCollected: true })
})

test.each(['native', 'ts'])(
  '%s: a released snapshot, and its walks that are on no entry, do not keep its map alive',
  async (backend) => {
    expect(await resultOf('released-snapshots.mjs', backend)).toEqual({ survivors: [], kept: 16 })
  },
)

test.each(['native', 'ts'])('%s: a priority map lets go of keys that have come back many times', async (backend) => {
  expect(await resultOf('priorities-collected.mjs', backend)).toEqual({ survivors: 0, size: 5000 })
})

test.each(['native', 'ts'])('%s: a priority map lets go of long keys at once', async (backend) => {
  const { held, size } = await resultOf('long-keys-collected.mjs', backend)
  expect([held < 2 ** 24, size], `${held}`).toEqual([true, 1])
})

const inWorkers = sized(['native'], ['native', 'ts'])

test.each(inWorkers)('%s: maps work in several workers, and terminating one harms nothing', async (backend) => {
  const result = await resultOf('workers.mjs', backend, sized('3', '12'))
  expect(result).toEqual({ backends: new Array(4).fill(backend), size: 5000 })
})

test.each(['native', 'ts'])('%s: the package can be loaded several times in one process', async (backend) => {
  const results = [0, 1, 2, 3].map((n) => [backend, 3000, n])
  expect(await resultOf('twice.cjs', backend)).toEqual({ results, realmCollected: true })
})
