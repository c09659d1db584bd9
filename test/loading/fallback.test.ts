// Each way in which the addon can be unusable gives a working map, silently, and a reason.
import { cpSync, readFileSync, writeFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { nodeFileTrace } from '@vercel/nft'
import { nativeStatus } from 'avlmap'
import { type BuildOptions, build } from 'esbuild'
import { expect, test } from 'vitest'
import { attempt, node, root, scratchFolder } from '../support/processes.mjs'
import { projectAt } from '../support/projects.mjs'

const folder = scratchFolder()
const native = nativeStatus()
if (!native.available) throw new Error(native.reason)
const addon = readFileSync(native.path)
const prebuild = relative(root, native.path)
const BUILD = /npx --no avlmap-build/

const project = (name: string, files: Record<string, Buffer | string>): string => projectAt(join(folder, name), files)

async function reasonIn(cwd: string, ...args: string[]): Promise<string> {
  const { status, stdout, stderr } = await attempt(process.execPath, [...args, 'ts'], { cwd })
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' })
  expect(JSON.parse(stdout).available).toBe(false)
  return JSON.parse(stdout).reason
}

function patched(change: (bytes: Buffer) => void): Buffer {
  const copy = Buffer.from(addon)
  change(copy)
  return copy
}

const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))

/** The addon, marked as being for 64-bit PowerPC in ELF or for Itanium on Windows. */
const foreign = patched((bytes) =>
  process.platform === 'win32' ? bytes.writeUInt16LE(0x200, bytes.readUInt32LE(60) + 4) : bytes.writeUInt16LE(21, 18),
)

test.each([
  ['missing', undefined, /There is no addon for/],
  ['empty', Buffer.alloc(0), /did not load/],
  ['not-a-library', Buffer.from('<html>'.repeat(100)), /did not load/],
  ['cut-short', addon.subarray(0, addon.length >> 1), /cut short/],
  ['cut-in-its-header', addon.subarray(0, 100), /cut short/],
  ['one-byte-short', addon.subarray(0, -1), /cut short/],
  ['wrong-architecture', foreign, /another processor/],
  ['wrong-version', patched((bytes) => bytes.write('x', bytes.indexOf(`${version}\0`))), /built for version x/],
])('an addon that is %s', async (name, bytes, cause) => {
  const reason = await reasonIn(project(name, bytes ? { [prebuild]: bytes } : {}), 'smoke.mjs')
  expect(reason).toMatch(cause)
  expect(reason).toMatch(BUILD)
  expect(reason).not.toMatch(/[\r\n]|\.\./)
})

test.runIf(process.platform === 'linux')('a 32-bit addon is for another processor', async () => {
  const i386 = patched((bytes) => {
    bytes.writeUInt8(1, 4)
    bytes.writeUInt16LE(3, 18)
  })
  expect(await reasonIn(project('i386', { [prebuild]: i386 }), 'smoke.mjs')).toMatch(/another processor/)
})

/** What nativeStatus() gives after `setup` has run. */
async function statusAfter(cwd: string, setup: string) {
  writeFileSync(join(cwd, 'status.cjs'), `${setup}\nconsole.log(JSON.stringify(require('avlmap').nativeStatus()))`)
  return JSON.parse(await node(['status.cjs'], { cwd }))
}

// Bun loads an addon without going through `require.extensions`.
test.skipIf(process.versions.bun).each([
  ['win32', "Visual Studio's C++ build tools and Python 3"],
  ['darwin', 'the Xcode command line tools (xcode-select --install)'],
  ['freebsd', 'a C++ compiler, make and Python 3'],
])('on %s, the reason is one line and names the tools to install', async (platform, tools) => {
  const cwd = project(`advice-${platform}`, { 'build/Release/avlmap.node': addon })
  const { reason } = await statusAfter(
    cwd,
    `Object.defineProperty(process, 'platform', { value: '${platform}' })
     require.extensions['.node'] = () => { throw new Error('The module could not be found.\\r\\navlmap.node') }`,
  )
  expect(reason.split('did not load: ')[1]).toBe(
    `The module could not be found. To build it, run "npx --no avlmap-build"; that needs ${tools}.`,
  )
})

test('--no-addons', async () => {
  expect(await reasonIn(project('no-addons', { [prebuild]: addon }), '--no-addons', 'smoke.mjs')).toMatch(/--no-addons/)
})

test('a broken local build does not hide a good prebuild', async () => {
  const cwd = project('shadowed', { 'build/Release/avlmap.node': 'broken', [prebuild]: addon })
  expect(JSON.parse(await node(['smoke.mjs', 'native'], { cwd })).path).toContain(prebuild)
})

test('insisting on the native backend gives the reason as an error', async () => {
  const cwd = project('insisting', {})
  for (const [options, env] of [
    ['{ backend: "native" }', {}],
    ['{}', { AVLMAP_BACKEND: 'native' }],
  ] as const) {
    const { stderr } = await attempt(process.execPath, ['-e', `new (require('avlmap').AvlMap)(null, ${options})`], {
      cwd,
      env,
    })
    expect(stderr).toMatch(/There is no addon for[\s\S]*ERR_AVL_NO_NATIVE/)
  }
})

test.each(['esm', 'cjs'] as const)(
  'an esbuild %s bundle is native with the package external, and else falls back',
  async (format) => {
    const cwd = project(`bundle-${format}`, { [prebuild]: addon })
    // CommonJS has no top-level await.
    writeFileSync(join(cwd, 'entry.mjs'), readFileSync(join(cwd, 'smoke.mjs'), 'utf8').replace('await ', ''))
    const outfile = join(cwd, 'out', format === 'esm' ? 'server.mjs' : 'server.cjs')
    const options: BuildOptions = {
      entryPoints: [join(cwd, 'entry.mjs')],
      bundle: true,
      platform: 'node',
      format,
      outfile,
    }
    await build({ ...options, external: ['avlmap'] })
    expect(JSON.parse(await node([outfile, 'native'])).available).toBe(true)
    await build(options)
    expect(await reasonIn(cwd, outfile)).toMatch(/mark it as external/)
  },
)

test.each([
  ['prebuild', prebuild],
  ['local-build', join('build/Release/avlmap.node')],
])('deploying only the files that @vercel/nft traces keeps the %s', async (name, file) => {
  // The machine that traces need not be of the kind that runs.
  const others = ['prebuilds/linux-arm64/avlmap.musl.node', 'prebuilds/darwin-arm64/avlmap.node']
  const cwd = project(`traced-${name}`, { ...Object.fromEntries(others.map((path) => [path, ''])), [file]: addon })
  writeFileSync(join(cwd, 'required.cjs'), "require('avlmap')")
  for (const entry of ['required.cjs', 'smoke.mjs']) {
    const { fileList } = await nodeFileTrace([join(cwd, entry)], { base: cwd })
    for (const path of [file, ...others]) expect([...fileList]).toContain(join('node_modules/avlmap', path))
    for (const path of fileList) cpSync(join(cwd, path), join(`${cwd}-deployed`, path))
  }
  const { path } = JSON.parse(await node(['smoke.mjs', 'native'], { cwd: `${cwd}-deployed` }))
  expect(path).toBe(join(`${cwd}-deployed`, 'node_modules/avlmap', file))
})
