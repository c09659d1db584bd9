// Installs the package as users do, outside the checkout. Needs the npm registry and `npm run prebuilds`.
import { cpSync, mkdirSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { beforeAll, expect, test } from 'vitest'
import { installTool } from '../../scripts/platforms/tools.mjs'
import { headersEnv, nodePrefix } from '../../scripts/run.mjs'
import { attempt, node, outputOf, root, scratchFolder } from '../support/processes.mjs'
import { PERMISSION } from '../support/projects.mjs'

const folder = scratchFolder()
const bare = { PATH: join(folder, 'bin') }
let tarball: string
let files: string[]

beforeAll(async () => {
  const report = await outputOf('npm', ['pack', '--json', '--pack-destination', folder])
  const [packed] = Object.values<{ filename: string; files: { path: string }[] }>(JSON.parse(report))
  tarball = join(folder, packed.filename)
  files = packed.files.map(({ path }) => path)
  // A PATH with Node.js and a shell, and no compiler, make or Python.
  mkdirSync(bare.PATH)
  for (const tool of ['node', 'npm', 'sh']) {
    symlinkSync((await outputOf('sh', ['-c', `command -v ${tool}`])).trim(), join(bare.PATH, tool))
  }
})

function project(name: string): string {
  const cwd = join(folder, name)
  mkdirSync(cwd)
  writeFileSync(join(cwd, 'package.json'), '{ "private": true }')
  cpSync(join(root, 'test/support/smoke.mjs'), join(cwd, 'smoke.mjs'))
  return cwd
}

const npm = (cwd: string, args: string[], env: Record<string, string> = {}) =>
  outputOf('npm', ['--prefer-offline', ...args], { cwd, env })
const smoke = async (cwd: string, backend: string, flags: string[] = []) =>
  JSON.parse(await node([...flags, 'smoke.mjs', backend], { cwd }))

/** On a platform with no prebuild the map works, and the documented command makes it native. */
async function expectBuildsFromSource(cwd: string) {
  rmSync(join(cwd, 'node_modules/avlmap/prebuilds'), { recursive: true })
  const [command, ...args] = (await smoke(cwd, 'ts')).reason.match(/run "(.*?)"/)[1].split(' ')
  await outputOf(command, args, { cwd })
  expect((await smoke(cwd, 'native')).path).toContain('build/Release')
}

test('the tarball has four prebuilds and nothing that makes an installer compile', () => {
  expect(files.filter((path) => path.startsWith('prebuilds/')).sort()).toEqual([
    'prebuilds/linux-arm64/avlmap.glibc.node',
    'prebuilds/linux-x64/avlmap.glibc.node',
    'prebuilds/linux-x64/avlmap.musl.node',
    'prebuilds/win32-x64/avlmap.node',
  ])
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

test('avlmap-build works when Node.js, its node-gyp and the project are under paths with spaces', async () => {
  const [cwd, prefix] = [project('my app (1)'), join(folder, 'Application Support')]
  await npm(cwd, ['install', tarball])
  cpSync(process.execPath, join(prefix, 'bin/node'))
  symlinkSync(join(nodePrefix, 'include'), join(prefix, 'include'))
  cpSync(join(realpathSync(join(bare.PATH, 'npm')), '../..'), join(prefix, 'lib/node_modules/npm'), { recursive: true })
  const env = { npm_config_nodedir: '' }
  await outputOf(join(prefix, 'bin/node'), ['node_modules/.bin/avlmap-build'], { cwd, env })
  expect((await smoke(cwd, 'native')).path).toContain('build/Release')
})

test('pnpm gives a native map, and can build from the packed sources', async () => {
  const cwd = project('pnpm')
  await outputOf(join(installTool('pnpm@12'), '.bin/pnpm'), ['add', '--store-dir', join(folder, 'store'), tarball], {
    cwd,
  })
  expect((await smoke(cwd, 'native')).path).toContain('prebuilds')
  await expectBuildsFromSource(cwd)
})

test('avlmap-build without a compiler names the tools for each platform', async () => {
  const cwd = project('advice')
  await npm(cwd, ['install', tarball])
  for (const [platform, tools] of [
    ['linux', 'a C++ compiler, make and Python 3'],
    ['win32', "Visual Studio's C++ build tools and Python 3"],
    ['darwin', 'the Xcode command line tools (xcode-select --install)'],
  ]) {
    writeFileSync(join(cwd, 'platform.cjs'), `Object.defineProperty(process, 'platform', { value: '${platform}' })`)
    const args = ['--require', './platform.cjs', 'node_modules/.bin/avlmap-build']
    const { status, stderr } = await attempt(process.execPath, args, { cwd, env: { ...bare, ...headersEnv() } })
    expect(status).toBe(1)
    expect(stderr).toContain(`needs ${tools}.`)
  }
})

async function unpacked(name: string): Promise<string> {
  const cwd = project(name)
  await outputOf('tar', ['-xf', tarball], { cwd })
  return join(cwd, 'package')
}

test('the unpacked tarball installs as a copy, and is native', async () => {
  const cwd = project('copied')
  await npm(cwd, ['install', '--install-links', await unpacked('to-copy')])
  expect((await smoke(cwd, 'native')).path).toContain('prebuilds')
})

test('the unpacked tarball installs as a link, and says how to get the dependencies that npm leaves out', async () => {
  const [cwd, linked] = [project('linked'), await unpacked('to-link')]
  await npm(cwd, ['install', linked])
  expect((await smoke(cwd, 'native')).path).toContain('prebuilds')
  // A prebuild needs a dependency only if the loader cannot read the executable to tell its C library.
  const confined = [...PERMISSION, `--allow-fs-read=${folder}/*`, '--allow-addons']
  const [, advised] = (await smoke(cwd, 'ts', confined)).reason.match(/run "npm (.*?)" in that folder/)
  await npm(linked, advised.split(' '))
  expect((await smoke(cwd, 'native', confined)).path).toContain('prebuilds')
})

// These use the last commit, not the working tree.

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

test.each(['dev', 'optional'])(
  'in a clone, npm ci --omit=%s says what is missing, and npm pack refuses',
  async (kind) => {
    const cwd = join(folder, `omit-${kind}`)
    await outputOf('git', ['clone', '--quiet', root, cwd])
    for (const [args, status] of [
      [['ci', '--prefer-offline', `--omit=${kind}`], 0],
      [['pack', '--dry-run'], 1],
    ] as const) {
      const result = await attempt('npm', [...args], { cwd })
      expect(result.status, result.stderr).toBe(status)
      expect(result.stderr).toMatch(/avlmap was not built, because it lacks .*rolldown\. Run "npm ci --include=dev/)
    }
  },
)
