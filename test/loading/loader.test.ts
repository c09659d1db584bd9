// When the addon is loaded, which one, and what is said in the settings that keep it out.
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { nativeStatus } from 'avlmap'
import { build } from 'esbuild'
import { describe, expect, test } from 'vitest'
import { node, outputOf, root, scratchFolder } from '../support/processes.mjs'
import { PERMISSION, projectAt } from '../support/projects.mjs'

const folder = scratchFolder()
const native = nativeStatus()
if (!native.available) throw new Error(native.reason)
const addon = readFileSync(native.path)
const PREBUILD = relative(root, native.path)
const [RELEASE, DEBUG] = ['Release', 'Debug'].map((name) => join('build', name, 'avlmap.node'))
const REBUILD = /avlmap-build|npm install/
const onLinux = process.platform === 'linux'

let projects = 0
const project = (files: Record<string, Buffer | string> = { [PREBUILD]: addon }) =>
  projectAt(join(folder, String(projects++)), files)

/** Writes main.cjs, in which `print` is how `code` gives its result. */
function script(cwd: string, code: string): string {
  const head = "const avlmap = require('avlmap'), print = (result) => console.log(JSON.stringify(result))"
  writeFileSync(join(cwd, 'main.cjs'), `${head}\n${code}`)
  return join(cwd, 'main.cjs')
}

const printed = async (cwd: string, ...args: string[]) => JSON.parse(await node(args, { cwd }))
const STATUS = 'print(avlmap.nativeStatus())'

async function bundled(cwd: string, code: string, format: 'cjs' | 'esm' = 'cjs'): Promise<string> {
  const outfile = join(cwd, 'dist', format === 'esm' ? 'bundle.mjs' : 'bundle.cjs')
  await build({ entryPoints: [script(cwd, code)], bundle: true, platform: 'node', format, outfile })
  return outfile
}

describe('a local build', () => {
  const cut = addon.subarray(0, addon.length >> 1)

  test.each([
    ['Release before Debug', { [RELEASE]: addon, [DEBUG]: addon, [PREBUILD]: addon }, RELEASE],
    ['Debug before a prebuild', { [DEBUG]: addon, [PREBUILD]: addon }, DEBUG],
    ['Debug, if Release is cut short', { [RELEASE]: cut, [DEBUG]: addon }, DEBUG],
    ['a prebuild, if Debug is cut short', { [DEBUG]: cut, [PREBUILD]: addon }, PREBUILD],
    ['a prebuild, if build is a file', { build: '', [PREBUILD]: addon }, PREBUILD],
    ['a prebuild, if build/ has no addon', { 'build/Makefile': '', [PREBUILD]: addon }, PREBUILD],
  ])('%s', async (_, files, chosen) => {
    const cwd = project(files)
    expect((await printed(cwd, script(cwd, STATUS))).path).toBe(join(cwd, 'node_modules/avlmap', chosen))
  })

  test('is found by bindings', async () => {
    const cwd = project({ [RELEASE]: addon })
    rmSync(join(cwd, 'node_modules/bindings'), { recursive: true })
    expect((await printed(cwd, script(cwd, STATUS))).reason).toMatch(/'bindings'.*npm install --omit=dev/)
  })
})

describe('the first call', () => {
  test('comes before anything is required, and for a prebuild requires little', async () => {
    const cwd = project()
    writeFileSync(
      join(cwd, 'watch.cjs'),
      `const { prototype } = require('node:module'), plain = prototype.require, names = (globalThis.names = new Set())
       prototype.require = function (name) { names.add(name); return plain.call(this, name) }`,
    )
    const main = script(
      cwd,
      'const before = [...names], { path } = avlmap.nativeStatus(); print([before, [...names].filter((name) => name !== path)])',
    )
    const [before, after] = await printed(cwd, '--require', './watch.cjs', main)
    expect(before).toEqual(['avlmap'])
    expect(after.sort()).toEqual(['avlmap', 'node:buffer', 'node:fs', 'node:module', 'node:path'])
  })

  test.each([PREBUILD, RELEASE])('may come at the end of the stack: %s', async (file) => {
    const cwd = project({ [file]: addon })
    // A call that is cut off compiles the way to the loader, which V8 would refuse to do near the end of the stack.
    const code = `
      const { apply } = Reflect, errors = new Set()
      Reflect.apply = () => { throw 0 }
      try { avlmap.nativeStatus() } catch {}
      Reflect.apply = apply
      function dive() {
        try { return dive() } catch (error) { errors.add(error.name); return avlmap.nativeStatus() }
      }
      print([dive().available, avlmap.nativeStatus().available, ...errors])`.trim()
    expect(await printed(cwd, script(cwd, code))).toEqual([true, true, 'RangeError'])
  })

  test.each([PREBUILD, RELEASE])('may come after process.chdir: %s', async (file) => {
    const [cwd, other] = [project({ [file]: addon }), project({ [RELEASE]: addon })]
    const main = script(cwd, `process.chdir(${JSON.stringify(join(other, 'node_modules/avlmap'))}); ${STATUS}`)
    expect((await printed(cwd, main)).path).toBe(join(cwd, 'node_modules/avlmap', file))
  })

  const mocking = (mocks: string) => `
    const fs = require('node:fs'), real = { ...fs }, mocks = ${mocks}
    Object.assign(fs, mocks)
    const during = avlmap.nativeStatus()
    for (const name in mocks) fs[name] = real[name]
    print([during, avlmap.nativeStatus()])`

  test('is not misled by the usual stubs of fs', async () => {
    const cwd = project()
    const main = script(cwd, mocking("{ existsSync: () => false, readFileSync: () => 'stub' }"))
    expect((await printed(cwd, main))[0].available).toBe(true)
  })

  const failing = (code: string) => `() => { throw Object.assign(new Error('${code}'), { code: '${code}' }) }`

  test.each([
    ['an empty mock of fs', `{ statSync() {}, openSync: ${failing('ENOENT')} }`, /"fs" is mocked/],
    ['an automatic mock of fs', '{ statSync() {}, openSync() {}, fstatSync() {}, closeSync() {} }', /"fs" is mocked/],
    ['a lack of file descriptors', `{ openSync: ${failing('EMFILE')} }`, /EMFILE.*try again/],
  ])('does not remember %s', async (_, mocks, cause) => {
    const cwd = project()
    const [during, after] = await printed(cwd, script(cwd, mocking(mocks)))
    expect(during.reason).toMatch(cause)
    expect(during.reason).not.toMatch(REBUILD)
    expect(after.available).toBe(true)
  })

  test('a map that found no file descriptor for the addon tries again as it grows', async () => {
    const cwd = project()
    const program = `const fs = require('node:fs'), { openSync } = fs, set = new avlmap.AvlSet()
      const inCAt = (size) => { while (set.size < size) set.add(set.size); return set.stats().nativeBytes > 0 }
      fs.openSync = ${failing('EMFILE')}
      const during = inCAt(17_000)
      fs.openSync = openSync
      console.log(JSON.stringify([during, inCAt(20_000), set.at(19_999)]))`
    expect(await printed(cwd, script(cwd, program))).toEqual([false, true, 19_999])
  })

  test('remembers that there is no addon', async () => {
    const cwd = project({})
    const main = script(cwd, `avlmap.nativeStatus(); require('node:fs').statSync = () => process.exit(1); ${STATUS}`)
    expect((await printed(cwd, main)).reason).toMatch(/There is no addon/)
  })

  test.runIf(onLinux).each([
    ['/lib/ld-musl-x86_64.so.1', 'musl'],
    ['/lib64/ld-linux-x86-64.so.2', 'glibc'],
  ])('tells the C library from an executable that names %s', async (interpreter, libc) => {
    const cwd = project({})
    writeFileSync(join(cwd, 'runtime'), `\x7fELF\0${interpreter}\0`)
    expect((await printed(cwd, script(cwd, `process.execPath = 'runtime'; ${STATUS}`))).reason).toContain(`(${libc})`)
  })
})

describe('the advice fits', () => {
  test.each(['cjs', 'esm'] as const)('a server bundle: %s', async (format) => {
    const cwd = project()
    const { reason } = await printed(cwd, await bundled(cwd, STATUS, format))
    expect(reason).toBe('avlmap is inside a bundle, away from its addon; mark it as external.')
  })

  test('a bundle with the prebuilds copied beside its folder needs none', async () => {
    const cwd = project()
    cpSync(native.path, join(cwd, PREBUILD))
    expect((await printed(cwd, await bundled(cwd, STATUS))).path).toBe(join(cwd, PREBUILD))
  })

  /** Prints the bundled copy's status, and that of a copy which is loaded as the advice says. */
  const BOTH = (from: string) =>
    `print([avlmap.nativeStatus(), require('node:module').createRequire(${from})('avlmap').nativeStatus()])`

  test('a start-up snapshot', async () => {
    const cwd = project()
    const code = `
      const map = new avlmap.AvlMap([[0, 0]])
      ${STATUS}
      require('node:v8').startupSnapshot.setDeserializeMainFunction(() => {
        for (let i = 0; i < 20000; i++) map.set(i, i)
        map.validate()
        ${BOTH('__filename')}
      })`
    const building = await printed(cwd, '--snapshot-blob', 'blob', '--build-snapshot', await bundled(cwd, code))
    const [started, loadedLater] = await printed(cwd, '--snapshot-blob', 'blob')
    expect(building.reason).toMatch(/start-up snapshot.*createRequire/)
    expect(started).toEqual(building)
    expect(loadedLater.available).toBe(true)
  })

  test('a runtime without SharedArrayBuffer', async () => {
    const cwd = project()
    writeFileSync(join(cwd, 'off.cjs'), 'delete globalThis.SharedArrayBuffer')
    expect((await printed(cwd, '--require', './off.cjs', script(cwd, STATUS))).reason).toMatch(/turned off here/)
  })

  test.runIf(onLinux)('a single executable', async () => {
    const cwd = project()
    const config = { main: await bundled(cwd, BOTH('process.execPath')), output: 'blob' }
    writeFileSync(join(cwd, 'sea.json'), JSON.stringify(config))
    await node(['--experimental-sea-config', 'sea.json'], { cwd })
    cpSync(process.execPath, join(cwd, 'app'))
    const fuse = ['--sentinel-fuse', 'NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2']
    await node([join(root, 'node_modules/postject/dist/cli.js'), 'app', 'NODE_SEA_BLOB', 'blob', ...fuse], { cwd })
    const [inside, beside] = JSON.parse(await outputOf(join(cwd, 'app'), [], { cwd }))
    expect(inside.reason).toMatch(/single executable.*createRequire/)
    expect(inside.reason).not.toMatch(REBUILD)
    expect(beside.available).toBe(true)
  })

  test.each([PREBUILD, RELEASE, DEBUG])('the permission model: %s', async (file) => {
    const cwd = project({ [file]: addon })
    const main = script(cwd, STATUS)
    const readable = [main, ...['package.json', 'dist/*'].map((path) => join(cwd, 'node_modules/avlmap', path))]
    const flags = [...PERMISSION, ...readable.map((path) => `--allow-fs-read=${path}`)]
    const { reason } = await printed(cwd, ...flags, main)
    expect(reason).not.toMatch(REBUILD)
    const advised = reason.match(/no permission.*Run it with (.*)\.$/)[1].split(' ')
    expect((await printed(cwd, ...flags, advised[0], main)).reason).toMatch(/--allow-addons/)
    expect((await printed(cwd, ...flags, ...advised, main)).path).toBe(join(cwd, 'node_modules/avlmap', file))
  })
})

describe.runIf(onLinux)('the C library', () => {
  const [GLIBC, MUSL] = ['glibc', 'musl'].map((libc) => `prebuilds/linux-${process.arch}/avlmap.${libc}.node`)
  const REPORTS = {
    glibc: { header: { glibcVersionRuntime: '2.28' }, sharedObjects: ['/opt/ld-musl-tools/libz.so', '/lib/libc.so.6'] },
    musl: { header: {}, sharedObjects: ['/lib/ld-musl-x86_64.so.1'] },
    neither: { header: {}, sharedObjects: [] },
  }

  /** The reason given in a process that cannot read its executable, after `setup` has run. */
  async function reasonAfter(setup: string, files: Record<string, string>): Promise<string> {
    const cwd = project(files)
    const flags = [...PERMISSION, `--allow-fs-read=${cwd}/*`, '--allow-addons']
    return (await printed(cwd, ...flags, script(cwd, `${setup}; ${STATUS}`))).reason
  }
  const reporting = (libc: keyof typeof REPORTS) =>
    `process.report.getReport = () => (${JSON.stringify(REPORTS[libc])})`

  test.each([
    ['a report of glibc', reporting('glibc'), ['avlmap.glibc.node']],
    ['a report of musl', reporting('musl'), ['avlmap.musl.node']],
    ['a report of neither', reporting('neither'), null],
    ['no report', 'delete process.report', null],
    ['Deno for musl', "globalThis.Deno = { build: { target: 'x86_64-unknown-linux-musl' } }", ['avlmap.musl.node']],
  ])('picks the prebuild, given %s', async (_, setup, tried) => {
    const reason = await reasonAfter(setup, { [GLIBC]: '', [MUSL]: '' })
    expect(reason.match(/avlmap\.\w+\.node(?= did not load)/g)).toEqual(tried)
  })

  test.each([
    ['libc.so.6', 'glibc', 'musl'],
    ['libc.so', 'musl', 'glibc'],
    ['libc.musl-x86_64.so.1', 'musl', 'glibc'],
  ] as const)('refuses a local build that needs %s of %s, on %s', async (library, built, running) => {
    const reason = await reasonAfter(reporting(running), { [RELEASE]: `\0${library}\0` })
    expect(reason).toContain(`it was built for ${built}, and this is ${running}. To build it`)
  })

  test('is found without changing how reports are made', async () => {
    const cwd = project()
    const code = `const before = process.report.excludeNetwork
      print([avlmap.nativeStatus().available, process.report.excludeNetwork === before])`
    const flags = [...PERMISSION, `--allow-fs-read=${cwd}/*`, '--allow-addons']
    expect(await printed(cwd, ...flags, script(cwd, code))).toEqual([true, true])
  })
})
