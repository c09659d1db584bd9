import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import * as main from 'avlmap'
import * as pure from 'avlmap/pure'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { expectError } from '../support/helpers.mjs'

const compare = (a, b) => a - b

afterEach(() => vi.unstubAllEnvs())

test.each([
  ['AvlMap', main.AvlMap, 'descending, copyKeys or offHeapValues'],
  ['AvlSet', main.AvlSet, 'descending or copyKeys'],
  ['AvlPriorityMap', main.AvlPriorityMap, 'ties or descending'],
])("an unknown option's error names each option of an %s once", (_, Class, others) => {
  const message = new RegExp(`Unknown option "tie"; write sortKey, compare or backend, or else ${others}$`)
  for (const backend of ['native', 'ts']) expectError(() => new Class(null, { tie: 'key', backend }), 'OPTION', message)
})

describe.each([main.AvlMap, main.AvlSet])('$name', (Class) => {
  test.each([
    [{ compare, sortKey: String }, /either sortKey or compare/],
    [{ compare, backend: 'native' }, /use sortKey/],
    [{ comparator: compare }, /Unknown option "comparator"; write sortKey, compare or backend/],
    [{ backend: 'c' }, /'auto', 'native' or 'ts'; got "c"/],
    [{ backend: null }, /got null/],
    [{ compare: true }, /compare must be a function/],
    [{ sortKey: 'id' }, /sortKey must be a function/],
    [compare, /\{ compare: fn \}/],
    ['ts', /must be an object/],
  ])('refuses the options %o', (options, message) => {
    expectError(() => new Class(null, options), 'OPTION', message)
  })

  test('says what to write when the options come first', () => {
    expectError(() => new Class(compare), 'OPTION', `new ${Class.name}(null, { compare: fn })`)
    expectError(() => new Class({ compare }), 'OPTION', `new ${Class.name}(null, options)`)
  })

  test('AVLMAP_BACKEND is the default backend', () => {
    for (const [value, backend] of [
      ['', 'native'],
      ['auto', 'native'],
      ['native', 'native'],
      ['ts', 'ts'],
    ]) {
      vi.stubEnv('AVLMAP_BACKEND', value)
      expect([new Class().backend, new Class(null, { backend: undefined }).backend]).toEqual([backend, backend])
      expect([new Class(null, { backend: 'auto' }).backend, new Class(null, { compare }).backend]).toEqual([
        'native',
        'ts',
      ])
    }
    vi.stubEnv('AVLMAP_BACKEND', 'fast')
    expectError(() => new Class(), 'OPTION', /AVLMAP_BACKEND.*"fast"/)
  })
})

test('nativeStatus gives the path of the addon', () => {
  expect(main.nativeStatus()).toEqual({ available: true, path: expect.stringMatching(/\.node$/) })
  expect(existsSync(main.nativeStatus().path)).toBe(true)
})

test('avlmap/pure stays on the TypeScript engine beside the main entry', () => {
  vi.stubEnv('AVLMAP_BACKEND', 'native')
  expect([new main.AvlMap().backend, new pure.AvlMap([[1, 1]]).clone().backend]).toEqual(['native', 'ts'])
  expectError(() => new pure.AvlSet(null, { backend: 'native' }), 'NO_NATIVE', /avlmap\/pure/)
})

test('import and require give the same classes, and nothing more', () => {
  const require = createRequire(import.meta.url)
  expect({ ...main }).toEqual({ ...require('avlmap') })
  expect({ ...pure }).toEqual({ ...require('avlmap/pure') })
  expect([Object.keys(main), Object.keys(pure)]).toEqual([
    ['AvlMap', 'AvlPriorityMap', 'AvlSet', 'MAX', 'nativeStatus'],
    ['AvlMap', 'AvlPriorityMap', 'AvlSet', 'MAX'],
  ])
})
