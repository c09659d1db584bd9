import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { sized } from '../support/helpers.mjs'
import { node, root } from '../support/processes.mjs'

const OLDEST_AND_NEWEST = [
  ['typescript5.0', 'es2022', []],
  ['typescript', 'esnext', ['esnext.mts', '--ignoreConfig']],
]
const BETWEEN = [
  ['typescript5', 'es2022', []],
  ['typescript5', 'esnext', ['esnext.mts']],
]
const compilers = [...OLDEST_AND_NEWEST, ...sized([], BETWEEN)]

test.each(compilers)('the declarations compile strictly with %s and lib %s', async (compiler, lib, more) => {
  // Without @types/node, which would supply Symbol.dispose.
  const strict = ['--strict', '--exactOptionalPropertyTypes', '--noEmit', '--typeRoots', 'none', '--module', 'node16']
  const args = [
    ...strict,
    '--skipDefaultLibCheck',
    '--target',
    lib,
    '--lib',
    lib,
    'usage.mts',
    'queries.mts',
    'snapshots.mts',
    'priorities.mts',
    'library.mts',
    'required.cts',
    ...more,
  ]
  expect(
    await node([join(root, 'node_modules', compiler, 'bin/tsc'), ...args], { cwd: join(root, 'test/types') }),
  ).toBe('')
})

test.each(sized(['typescript'], ['typescript', 'typescript5']))(
  'those of avlmap/storage compile strictly with %s',
  async (compiler) => {
    const args = [
      '--strict',
      '--noEmit',
      '--skipLibCheck',
      '--types',
      'node',
      '--module',
      'node16',
      '--target',
      'es2022',
      'storage.mts',
    ]
    if (compiler === 'typescript') args.push('--ignoreConfig')
    expect(
      await node([join(root, 'node_modules', compiler, 'bin/tsc'), ...args], { cwd: join(root, 'test/types') }),
    ).toBe('')
  },
)

const declarations = (name) => readFileSync(join(root, 'dist', name), 'utf8')

test('no declaration has `any`', () => {
  const names = readdirSync(join(root, 'dist'), { recursive: true }).filter((name) => name.endsWith('.d.ts'))
  expect(names.length).toBeGreaterThan(5)
  for (const name of names) expect(declarations(name).replace(/\/\*[\s\S]*?\*\//g, ''), name).not.toMatch(/\bany\b/)
})

test.each(['map', 'set', 'priority-map', 'snapshot', 'cursor-types'])(
  'each member in %s.d.ts has a comment that gives its cost',
  (name) => {
    const published = declarations(`collections/${name}.d.ts`)
    const members = [...published.matchAll(/^(.*)\n {4}(?![ /#]|constructor\(store)(.+);$/gm)]
    expect(members.length).toBeGreaterThan(10)
    for (const [, comment, member] of members) expect(comment, member).toMatch(/O\(.*\*\/$/)
  },
)
