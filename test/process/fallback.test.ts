// Each way in which the addon can be unusable gives a working map, silently, and a reason.
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { nativeStatus } from 'avlmap'
import { build } from 'esbuild'
import { expect, test } from 'vitest'
import { attempt, node, root, scratchFolder } from '../support/processes.mjs'

const folder = scratchFolder()
const addon = readFileSync(nativeStatus().path)
const prebuild = relative(root, nativeStatus().path)
const BUILD = /npx --no avlmap-build/

/** A project with avlmap installed, and with `files` as its only addons. */
function project(name, files) {
  const cwd = join(folder, name)
  const installed = join(cwd, 'node_modules/avlmap')
  for (const path of ['package.json', 'dist']) cpSync(join(root, path), join(installed, path), { recursive: true })
  symlinkSync(join(root, 'node_modules'), join(installed, 'node_modules'), 'junction')
  for (const [path, bytes] of Object.entries(files)) {
    mkdirSync(dirname(join(installed, path)), { recursive: true })
    writeFileSync(join(installed, path), bytes)
  }
  cpSync(join(root, 'test/support/smoke.mjs'), join(cwd, 'smoke.mjs'))
  return cwd
}

async function reasonIn(cwd, ...args) {
  const { status, stdout, stderr } = await attempt(process.execPath, [...args, 'ts'], { cwd })
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' })
  expect(JSON.parse(stdout).available).toBe(false)
  return JSON.parse(stdout).reason
}

function patched(change) {
  const copy = Buffer.from(addon)
  change(copy)
  return copy
}

const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
const ELF_MACHINE = 18

test.each([
  ['missing', undefined, /There is no addon for/],
  ['empty', Buffer.alloc(0), /did not load/],
  ['not-a-library', Buffer.from('<html>'.repeat(100)), /did not load/],
  ['cut-short', addon.subarray(0, addon.length >> 1), /cut short/],
  ['wrong-architecture', patched((bytes) => bytes.writeUInt16LE(21, ELF_MACHINE)), /another processor/],
  ['wrong-version', patched((bytes) => bytes.write('x', bytes.indexOf(`${version}\0`))), /built for version x/],
])('an addon that is %s', async (name, bytes, cause) => {
  const reason = await reasonIn(project(name, bytes ? { [prebuild]: bytes } : {}), 'smoke.mjs')
  expect(reason).toMatch(cause)
  expect(reason).toMatch(BUILD)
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
  ]) {
    const { stderr } = await attempt(process.execPath, ['-e', `new (require('avlmap').AvlMap)(null, ${options})`], {
      cwd,
      env,
    })
    expect(stderr).toMatch(/There is no addon for[\s\S]*ERR_AVL_NO_NATIVE/)
  }
})

test.each(['esm', 'cjs'])(
  'an esbuild %s bundle is native with the package external, and else falls back',
  async (format) => {
    const cwd = project(`bundle-${format}`, { [prebuild]: addon })
    // CommonJS has no top-level await.
    writeFileSync(join(cwd, 'entry.mjs'), readFileSync(join(cwd, 'smoke.mjs'), 'utf8').replace('await ', ''))
    const outfile = join(cwd, 'out', format === 'esm' ? 'server.mjs' : 'server.cjs')
    const options = { entryPoints: [join(cwd, 'entry.mjs')], bundle: true, platform: 'node', format, outfile }
    await build({ ...options, external: ['avlmap'] })
    expect(JSON.parse(await node([outfile, 'native'])).available).toBe(true)
    await build(options)
    expect(await reasonIn(cwd, outfile)).toMatch(/mark it as external/)
  },
)
