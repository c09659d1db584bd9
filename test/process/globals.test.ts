import { describe, expect, test } from 'vitest'
import { resultOf } from '../support/processes.mjs'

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
