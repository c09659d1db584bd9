// Installs the package as users do, outside the checkout. Needs the npm registry and `npm run prebuilds`.
import { createHash } from 'node:crypto'
import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { basename, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { beforeAll, describe, expect, test } from 'vitest'
import { NODE_RANGE, NODE_VERSIONS } from '../../scripts/build/tools.mjs'
import { installTool } from '../../scripts/platforms/tools.mjs'
import { headersEnv, nodePrefix } from '../../scripts/run.mjs'
import { attempt, node, outputOf, root, scratchFolder } from '../support/processes.mjs'
import { PERMISSION } from '../support/projects.mjs'

const folder = scratchFolder()
// prebuildify adds the folder of Node.js to PATH, and the compilers may be there too.
const bare = { PATH: join(folder, 'bin'), CC: 'no-compiler', CXX: 'no-compiler' }
// One test builds the addon as users do. The others that compile it need not wait for the optimizer.
const unoptimized = { CFLAGS: '-O0', CXXFLAGS: '-O0' }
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

const manifestIn = async (path: string) => JSON.parse(await outputOf('tar', ['-xOf', path, 'package/package.json']))

/** On a platform with no prebuild the map works, and the documented command makes it native. */
async function expectBuildsFromSource(cwd: string, env: Record<string, string> = {}) {
  rmSync(join(cwd, 'node_modules/avlmap/prebuilds'), { recursive: true })
  const [command, ...args] = (await smoke(cwd, 'ts')).reason.match(/run "(.*?)"/)[1].split(' ')
  await outputOf(command, args, { cwd, env })
  expect((await smoke(cwd, 'native')).path).toContain('build/Release')
}

/** Leaves the package at `installed` as avlmap-build does on a platform with no prebuild, without compiling. */
async function makeLocalBuild(cwd: string, installed: string) {
  cpSync((await smoke(cwd, 'native')).path, join(installed, 'build/Release/avlmap.node'))
  rmSync(join(installed, 'prebuilds'), { recursive: true })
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

test('the packed manifest is ours without prepare, and has no install script', async () => {
  const ours = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
  const packed = await manifestIn(tarball)
  expect(Object.keys(packed.scripts).filter((name) => /^(prepare|(pre|post)?install)$/.test(name))).toEqual([])
  expect({ ...packed, scripts: { ...packed.scripts, prepare: ours.scripts.prepare } }).toEqual(ours)
  const listed = (await outputOf('tar', ['-tf', tarball])).trim().split('\n')
  expect(listed.sort()).toEqual(files.map((path) => `package/${path}`).sort())
})

test('npm install and npm ci take the tarball under --strict-allow-scripts, and mention no script', async () => {
  const cwd = project('strict')
  for (const args of [['install', tarball], ['ci']]) {
    const { status, stderr } = await attempt('npm', [...args, '--prefer-offline', '--strict-allow-scripts'], { cwd })
    expect(status, stderr).toBe(0)
    expect(stderr).not.toMatch(/allowScripts|prepare/)
  }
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

test('avlmap/storage works from the tarball, by import and by require, with types', async () => {
  const cwd = project('storage')
  await npm(cwd, ['install', tarball])
  const program = `import { AvlMap } from 'avlmap'
    import { AvlMap as PureMap } from 'avlmap/pure'
    import { load, save } from 'avlmap/storage'
    save(new AvlMap([['fig', 1n]]), 'fruit.avl')
      .then(() => load(PureMap<string, bigint>, 'fruit.avl'))
      .then((map) => {
        // @ts-expect-error The values are bigints.
        const wrong: string | undefined = map.get('fig')
        console.log(map instanceof PureMap, wrong)
      })`
  for (const name of ['use.mts', 'use.cts']) writeFileSync(join(cwd, name), program)
  const types = ['--typeRoots', join(root, 'node_modules/@types'), '--types', 'node']
  const flags = ['--strict', '--module', 'nodenext', '--target', 'es2022', ...types]
  await node([join(root, 'node_modules/typescript/bin/tsc'), ...flags, 'use.mts', 'use.cts'], { cwd })
  for (const name of ['use.mjs', 'use.cjs']) expect(await node([name], { cwd })).toBe('true 1n\n')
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
  const env = { ...unoptimized, npm_config_nodedir: '' }
  await outputOf(join(prefix, 'bin/node'), ['node_modules/.bin/avlmap-build'], { cwd, env })
  expect((await smoke(cwd, 'native')).path).toContain('build/Release')
})

test('pnpm gives a native map, and can build from the packed sources', async () => {
  const cwd = project('pnpm')
  await outputOf(join(installTool('pnpm@12'), '.bin/pnpm'), ['add', '--store-dir', join(folder, 'store'), tarball], {
    cwd,
  })
  expect((await smoke(cwd, 'native')).path).toContain('prebuilds')
  await expectBuildsFromSource(cwd, unoptimized)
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
  // Only a local build needs a dependency.
  await makeLocalBuild(cwd, linked)
  const [, advised] = (await smoke(cwd, 'ts')).reason.match(/run "npm (.*?)" in that folder/)
  await npm(linked, advised.split(' '))
  expect((await smoke(cwd, 'native')).path).toContain('build/Release')
})

test.each(['confined', "confined app's (1)"])('the advice on permissions works as it is typed: %s', async (name) => {
  const cwd = project(name)
  const installed = join(cwd, 'node_modules/avlmap')
  await npm(cwd, ['install', tarball])
  const confined = [...PERMISSION, `--allow-fs-read=${cwd}/smoke.mjs`]
  // Just enough to import the package and be given the advice.
  const importable = ['package.json', 'dist/*'].map((path) => `--allow-fs-read=${installed}/${path}`)
  const { reason } = await smoke(cwd, 'ts', [...confined, ...importable])
  const docs = readFileSync(join(root, 'docs/installing.md'), 'utf8')
  const advice = [reason.match(/Run it with (.*)\.$/)?.[1], docs.match(/`(--allow-addons --allow-fs-read=.*?)`/)?.[1]]
  async function expectNative(place: string) {
    for (const flags of advice) {
      const args = ['-c', `"$@" ${flags} smoke.mjs native`, 'sh', process.execPath, ...confined]
      expect(JSON.parse(await outputOf('sh', args, { cwd })).path).toContain(place)
    }
  }
  await expectNative('prebuilds')
  await makeLocalBuild(cwd, installed)
  await expectNative('build/Release')
})

// These use the last commit, not the working tree.

test('a git URL gives a native map', async () => {
  const cwd = project('git')
  await npm(cwd, ['install', '--allow-git=all', `git+${pathToFileURL(root)}`], unoptimized)
  expect((await smoke(cwd, 'native')).path).toContain('prebuilds')
})

test('in a fresh clone, Yarn 4 installs and packs, though it runs no prepare script', async () => {
  const cwd = join(folder, 'yarn')
  const yarn = join(installTool('@yarnpkg/cli-dist@4'), '.bin/yarn')
  const registry = (await npm(root, ['config', 'get', 'registry'])).trim()
  // The clone has no yarn.lock, which Yarn would refuse to write where CI is set.
  const env = { ...bare, YARN_NPM_REGISTRY_SERVER: registry, YARN_ENABLE_IMMUTABLE_INSTALLS: 'false' }
  await outputOf('git', ['clone', '--quiet', root, cwd])
  for (const command of ['install', 'pack']) await outputOf(yarn, [command], { cwd, env })
  expect(await outputOf('tar', ['-tf', 'package.tgz'], { cwd })).toContain('package/dist/index.js\n')
})

describe('in a fresh clone with no compiler', () => {
  const cwd = join(folder, 'clone')
  beforeAll(async () => {
    await outputOf('git', ['clone', '--quiet', root, cwd])
    await npm(cwd, ['ci'], bare)
  })

  test('npm ci and npm start work on the fallback', async () => {
    expect(await npm(cwd, ['start'], bare)).toMatch(/Backend: ts \(There is no addon[\s\S]*Distinct words: \d+/)
  })

  // Each pack builds, so three of them show everything.
  test('npm pack warns of the missing addon, and leaves package.json alone even if it fails', async () => {
    const modified = () => statSync(join(cwd, 'package.json')).mtimeMs
    const before = modified()
    const pack = (...args: string[]) => attempt('npm', ['pack', '..', ...args], { cwd: join(cwd, 'docs'), env: bare })

    const { status, stderr } = await pack('--pack-destination', '../examples')
    expect(status, stderr).toBe(0)
    expect(stderr).toContain('WARNING: this tarball will have NO ADDON for any platform.')
    const path = join(cwd, 'examples', basename(tarball))
    expect((await manifestIn(path)).scripts).not.toHaveProperty('prepare')
    const digest = createHash('sha512').update(readFileSync(path)).digest('base64')
    expect(stderr).toContain(`Its integrity is sha512-${digest}`)

    cpSync(join(root, 'prebuilds/win32-x64'), join(cwd, 'prebuilds/win32-x64'), { recursive: true })
    const dry = await pack('--dry-run')
    expect(dry.status, dry.stderr).toBe(0)
    expect(dry.stderr).toContain('NO ADDON for this machine (linux-x64).')

    expect((await pack('--pack-destination', '../README.md')).stderr).toContain('ENOTDIR')
    expect(modified()).toBe(before)
  })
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

test('the versions of Node.js that are named for building are those of rolldown', () => {
  const read = (path: string) => readFileSync(join(root, path), 'utf8')
  expect(JSON.parse(read('node_modules/rolldown/package.json')).engines.node).toBe(NODE_RANGE)
  for (const page of ['README.md', 'CONTRIBUTING.md', 'docs/installing.md']) expect(read(page)).toContain(NODE_VERSIONS)
})

describe('on Node.js 22.11, where npm leaves out the native part of rolldown', () => {
  // npm goes by the version that the process claims.
  const preload = join(folder, 'node-22.11.cjs')
  const env = { NODE_OPTIONS: `--require "${preload}"`, npm_config_prefer_offline: 'true' }
  const url = `git+${pathToFileURL(root)}`
  beforeAll(() => {
    const code = `Object.defineProperty(process, 'version', { value: 'v22.11.0' })
      Object.defineProperty(process.versions, 'node', { value: '22.11.0' })`
    writeFileSync(preload, code)
  })

  async function expectVersionsNamed(command: string, args: string[], cwd: string, expected: number) {
    const { status, stdout, stderr } = await attempt(command, args, { cwd, env })
    expect(status, stdout + stderr).toBe(expected)
    expect(stdout + stderr).toContain(`needs ${NODE_VERSIONS}, and this is 22.11.0.`)
  }

  test('a git URL fails with npm', async () => {
    const cwd = project('git-22.11')
    await expectVersionsNamed('npm', ['install', '--allow-git=all', url], cwd, 1)
    expect(existsSync(join(cwd, 'node_modules/avlmap'))).toBe(false)
  })

  test('a git URL fails with pnpm', async () => {
    const cwd = project('git-pnpm-22.11')
    const commit = (await outputOf('git', ['rev-parse', 'HEAD'])).trim()
    writeFileSync(join(cwd, 'pnpm-workspace.yaml'), `allowBuilds:\n  "avlmap@${url}#${commit}": true\n`)
    const pnpm = join(installTool('pnpm@12'), '.bin/pnpm')
    await expectVersionsNamed(pnpm, ['add', '--store-dir', join(folder, 'store'), url], cwd, 1)
  })

  test('each command in a clone names the versions that work', async () => {
    const cwd = join(folder, 'clone-22.11')
    await outputOf('git', ['clone', '--quiet', root, cwd])
    await expectVersionsNamed('npm', ['ci'], cwd, 0)
    for (const command of ['start', 'test', 'pack']) await expectVersionsNamed('npm', [command], cwd, 1)
  })
})

test('a clone with no tools installs as a folder only if it is already built', async () => {
  const [cwd, clone] = [project('of-bare-clone'), join(folder, 'bare-clone')]
  await outputOf('git', ['clone', '--quiet', root, clone])
  const args = ['install', '--install-links', clone]
  const { status, stderr } = await attempt('npm', args, { cwd })
  expect(status).toBe(1)
  expect(stderr).toMatch(/avlmap was not built[\s\S]*install the tarball/)
  cpSync(join(root, 'dist'), join(clone, 'dist'), { recursive: true })
  await npm(cwd, args)
  await smoke(cwd, 'ts')
})
