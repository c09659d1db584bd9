// Installs the package as users do, outside the checkout. Needs the npm registry and `npm run prebuilds`.
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { beforeAll, expect, test } from 'vitest'
import { installTool } from '../../scripts/tools.mjs'
import { node, outputOf, root, scratchFolder } from '../support/processes.mjs'

const folder = scratchFolder()
const bare = { PATH: join(folder, 'bin') }
let tarball
let files

beforeAll(async () => {
  const [packed] = Object.values(JSON.parse(await outputOf('npm', ['pack', '--json', '--pack-destination', folder])))
  tarball = join(folder, packed.filename)
  files = packed.files.map(({ path }) => path)
  // A PATH with Node.js and a shell, and no compiler, make or Python.
  mkdirSync(bare.PATH)
  for (const tool of ['node', 'npm', 'sh']) {
    symlinkSync((await outputOf('sh', ['-c', `command -v ${tool}`])).trim(), join(bare.PATH, tool))
  }
})

function project(name) {
  const cwd = join(folder, name)
  mkdirSync(cwd)
  writeFileSync(join(cwd, 'package.json'), '{ "private": true }')
  cpSync(join(root, 'test/support/smoke.mjs'), join(cwd, 'smoke.mjs'))
  return cwd
}

const npm = (cwd, args, env) => outputOf('npm', ['--prefer-offline', ...args], { cwd, env })
const smoke = async (cwd, backend) => JSON.parse(await node(['smoke.mjs', backend], { cwd }))

/** On a platform with no prebuild the map works, and the documented command makes it native. */
async function expectBuildsFromSource(cwd) {
  rmSync(join(cwd, 'node_modules/avlmap/prebuilds'), { recursive: true })
  const [command, ...args] = (await smoke(cwd, 'ts')).reason.match(/run "(.*?)"/)[1].split(' ')
  await outputOf(command, args, { cwd })
  expect((await smoke(cwd, 'native')).path).toContain('build/Release')
}

test('the tarball has both prebuilds and nothing that makes an installer compile', () => {
  expect(files).toEqual(
    expect.arrayContaining(['x64', 'arm64'].map((arch) => `prebuilds/linux-${arch}/avlmap.glibc.node`)),
  )
  expect(files.filter((path) => /^(binding\.gyp|build\/|test\/|csrc\/build)/.test(path))).toEqual([])
  const { scripts } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
  expect(Object.keys(scripts).filter((name) => /^(pre|post)?install$/.test(name))).toEqual([])
})

test('publint and arethetypeswrong find nothing', async () => {
  expect(await outputOf('npx', ['--no', '--', 'publint', '--strict', tarball])).toContain('All good')
  expect(await outputOf('npx', ['--no', '--', 'attw', tarball])).toContain('No problems found')
})

test.each([
  ['plain', [], {}],
  ['ignore-scripts', ['--ignore-scripts'], {}],
  ['no-compiler', [], bare],
])('npm install and npm ci give a native map: %s', async (name, flags, env) => {
  const cwd = project(name)
  for (const args of [['install', tarball], ['ci']]) {
    await npm(cwd, [...args, ...flags], env)
    expect((await smoke(cwd, 'native')).path).toContain('prebuilds')
  }
})

test('with npm, the addon builds from the packed sources', async () => {
  const cwd = project('from-source')
  await npm(cwd, ['install', tarball])
  await expectBuildsFromSource(cwd)
})

test('pnpm gives a native map, and can build from the packed sources', async () => {
  const cwd = project('pnpm')
  await outputOf(join(installTool('pnpm@12'), '.bin/pnpm'), ['add', '--store-dir', join(folder, 'store'), tarball], {
    cwd,
  })
  expect((await smoke(cwd, 'native')).path).toContain('prebuilds')
  await expectBuildsFromSource(cwd)
})

// These two use the last commit, not the working tree.

test('a git URL gives a native map', async () => {
  const cwd = project('git')
  await npm(cwd, ['install', '--allow-git=all', `git+${pathToFileURL(root)}`])
  expect((await smoke(cwd, 'native')).path).toContain('prebuilds')
})

test('in a fresh clone with no compiler, npm ci and npm start work on the fallback', async () => {
  const cwd = join(folder, 'clone')
  await outputOf('git', ['clone', '--quiet', root, cwd])
  await npm(cwd, ['ci'], bare)
  expect(await npm(cwd, ['start'], bare)).toMatch(/Backend: ts \(There is no addon[\s\S]*Distinct words: \d+/)
})
