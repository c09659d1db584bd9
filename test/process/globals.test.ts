import { describe, expect, test } from 'vitest'
import { node, resultOf } from '../support/processes.mjs'

describe.each(['native', 'ts'])('%s', (backend) => {
  test.each([
    ['before', 'spy'],
    ['after', 'spy'],
    ['before', 'subclass'],
    ['after', 'subclass'],
  ])('Dates are read and copied rightly if the global is replaced %s loading by a %s', async (when, mock) => {
    const result = await resultOf('mocked-date.mjs', backend, when, mock)
    expect(result).toEqual({ times: [1, 2, 3, 1, 2, 3], real: true, lookAlike: false })
  })
})

test.each(['native', 'ts'])('%s: snapshots work with no FinalizationRegistry', async (backend) => {
  const program = `delete globalThis.FinalizationRegistry
    const map = new (require('avlmap').AvlMap)([[1, 'old']]), snapshot = map.snapshot()
    console.log(map.set(1, 'new').get(1), snapshot.get(1), snapshot.destroy())`
  expect(await node(['-e', program], { env: { AVLMAP_BACKEND: backend } })).toBe('new old undefined\n')
})
