// Compiles and runs every code sample in the README and docs/. A comment after `console.log(…)` is its output.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { AvlMap, AvlPriorityMap, AvlSet } from 'avlmap'
import { beforeAll, describe, expect, test } from 'vitest'
import { node, outputOf, root } from '../support/processes.mjs'

const read = (path) => readFileSync(join(root, path), 'utf8')
const docs = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md'))
const pages = ['README.md', 'CONTRIBUTING.md', ...docs.map((name) => `docs/${name}`)]
const blocks = pages.flatMap((page) =>
  Array.from(read(page).matchAll(/^```(\w*)\n([\s\S]*?)^```$/gm), ([, language, code], i) => ({
    page,
    i,
    language,
    code,
  })),
)
const samples = blocks.filter(({ language }) => language === 'js' || language === 'ts')

// Inside the checkout, where `import 'avlmap'` finds this package.
const folder = join(root, '.cache/samples')

beforeAll(async () => {
  rmSync(folder, { recursive: true, force: true })
  mkdirSync(folder, { recursive: true })
  for (const [n, { language, code }] of samples.entries()) writeFileSync(join(folder, `${n}.m${language}`), code)
  const compilerOptions = {
    strict: true,
    checkJs: true,
    module: 'node16',
    target: 'es2022',
    types: ['node'],
    rootDir: '.',
    outDir: 'out',
  }
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }))
  await node(['node_modules/typescript/bin/tsc', '-p', folder])
})

test('every block is a sample, shell commands or plain text', () => {
  expect(samples.length).toBeGreaterThan(5)
  for (const { language } of blocks) expect(['js', 'ts', 'sh', 'text']).toContain(language)
})

describe.each(['native', 'ts'])('%s', (backend) => {
  test.each(samples.map((sample, n) => ({ ...sample, n })))('$page, block $i', async ({ code, n }) => {
    const expected = Array.from(code.matchAll(/console\.log\(.*\) +\/\/ (.*)/g), ([, line]) => `${line}\n`)
    expect(expected.length).toBeGreaterThan(0)
    expect(await node([join(folder, `out/${n}.mjs`)], { env: { AVLMAP_BACKEND: backend } })).toBe(expected.join(''))
  })
})

test('the C example builds and runs as its page says', async () => {
  const [commands, output] = blocks.filter(({ page }) => page === 'docs/c-core.md')
  const script = commands.code.replaceAll('./count', join(folder, 'count'))
  expect(await outputOf('sh', ['-e', '-c', script])).toBe(output.code)
  const words = Array.from({ length: 3000 }, (_, i) => `w${(i * 7) % 1000}`)
  const counted = [...new Set(words)].sort().map((word) => `${word} 3\n`)
  expect(await outputOf(join(folder, 'count'), words)).toBe(counted.join(''))
})

test.each(pages)('the links and npm scripts in %s exist', (page) => {
  const { scripts } = JSON.parse(read('package.json'))
  for (const [, script] of read(page).matchAll(/npm run ([\w:]+)/g)) expect(scripts).toHaveProperty([script])
  for (const [, path] of read(page).matchAll(/\]\((?!http|#)([^)#]+)/g)) {
    expect(existsSync(join(root, dirname(page), path)), path).toBe(true)
  }
})

test('the API reference names every member', () => {
  const names = [AvlMap, AvlPriorityMap, AvlSet].flatMap((Class) => Object.getOwnPropertyNames(Class.prototype))
  for (const name of names.filter((name) => name !== 'constructor'))
    expect(read('docs/api.md')).toMatch(new RegExp(`\`${name}[\`(]`))
})

test('the performance page and its charts are what the raw result gives', async () => {
  expect(await node(['scripts/run-ts.mjs', 'bench/report.mts', '--check'])).toBe('Up to date\n')
})
