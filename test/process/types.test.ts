import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { AvlMap, AvlPriorityMap, AvlSet } from 'avlmap'
import { expect, test } from 'vitest'
import { sized } from '../support/helpers.mjs'
import { node, root, scratchFolder } from '../support/processes.mjs'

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

/** A module that exports each member of each public type, its parameters and its result, and leaves all their types to be inferred. */
function libraryOf(entry, compiler) {
  const [map, set, priorities] = [new AvlMap([[1, 1]]), new AvlSet([1]), new AvlPriorityMap()]
  const samples = {
    'new AvlMap<K, V>()': map,
    'new AvlSet<K>()': set,
    'new AvlPriorityMap<K, V>()': priorities,
    'new AvlMap<K, V>().snapshot()': map.snapshot(),
    'new AvlSet<K>().snapshot()': set.snapshot(),
    'new AvlMap<K, V>().cursor()': map.cursor(),
    'new AvlSet<K>().cursor()': set.cursor(),
    'new AvlMap<K, V>().snapshot().cursor()': map.snapshot().cursor(),
    'new AvlSet<K>().snapshot().cursor()': set.snapshot().cursor(),
    'new AvlMap<K, V>().totals(() => 1)': map.totals(() => 1),
  }
  const lines = [
    `import { AvlMap, AvlPriorityMap, AvlSet } from '${entry}'`,
    "import { load, save } from 'avlmap/storage'",
    'declare function partsOf<A extends unknown[], R>(member: (...given: A) => R): [A, R]',
    'declare function optionsOf<A extends unknown[]>(Class: new (...given: A) => unknown): A',
    'export const grouping = <K, V>() => partsOf(AvlMap.groupBy<K, V>)',
  ]
  for (const [name, types] of Object.entries({ AvlMap: 'K, V', AvlSet: 'K', AvlPriorityMap: 'K, V' })) {
    lines.push(`export const optionsOf${name} = <K, V>() => optionsOf(${name}<${types}>)`)
    lines.push(`export const tuplesOf${name} = optionsOf(${name}<${types.replace(/[KV]/g, '[string, Date]')}>)`)
    lines.push(`export class My${name}<K, V> extends ${name}<${types}> { override keys() { return super.keys() } }`)
    // TypeScript 7 lets no class that has private state be extended by one that has no name.
    if (compiler !== 'typescript')
      lines.push(`export const mixinOf${name} = <K, V>() => class extends ${name}<${types}> {}`)
  }
  if (entry === 'avlmap') {
    lines.push('export const storage = [save.bind(null), load.bind(null), partsOf(save)] as const')
    lines.push('export const loading = <K, V>() => partsOf(load<AvlMap<K, V>>)')
    lines.push('export const saving = <K, V>() => [partsOf(save<K, V>), partsOf(save<K>)] as const')
  }
  for (const [i, [made, sample]] of Object.entries(samples).entries()) {
    lines.push(`export const whole${i} = <K, V>() => ${made}`)
    for (let from = Object.getPrototypeOf(sample); from !== Object.prototype; from = Object.getPrototypeOf(from)) {
      for (const name of Object.getOwnPropertyNames(from).filter((name) => /^(?!constructor)\w/.test(name))) {
        const member = `${made}.${name}`
        const parts = typeof sample[name] === 'function' ? `partsOf(${member}), ${member}.bind(null)` : member
        lines.push(`export const ${name}${lines.length} = <K, V>() => [${parts}] as const`)
      }
    }
  }
  return lines.join('\n')
}

// Outside the checkout and installed, so that the compiler cannot name a type by a path into dist/.
const scratch = scratchFolder()

test.each(['typescript', 'typescript5'])(
  'a library that uses every public member can emit its declarations with %s',
  async (compiler) => {
    const cwd = join(scratch, compiler)
    for (const name of ['package.json', 'dist'])
      cpSync(join(root, name), join(cwd, 'node_modules/avlmap', name), { recursive: true })
    const files = { 'main.mts': 'avlmap', 'required.cts': 'avlmap', 'pure.mts': 'avlmap/pure' }
    for (const [name, entry] of Object.entries(files)) writeFileSync(join(cwd, name), libraryOf(entry, compiler))
    const types = ['--types', 'node', '--typeRoots', join(root, 'node_modules/@types'), '--skipLibCheck']
    const args = [
      '--strict',
      '--declaration',
      '--emitDeclarationOnly',
      '--module',
      'node16',
      '--target',
      'es2022',
      ...types,
    ]
    const tsc = join(root, 'node_modules', compiler, 'bin/tsc')
    expect(await node([tsc, ...args, ...Object.keys(files)], { cwd })).toBe('')
    const emitted = readFileSync(join(cwd, 'main.d.mts'), 'utf8')
    expect(emitted.match(/^export declare const/gm).length).toBeGreaterThan(200)
    expect(emitted).not.toMatch(/node_modules|dist\//)
  },
)
