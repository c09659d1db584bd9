// Builds the prebuilds for Windows and musl on Debian for x64. node-gyp cannot drive these compilers, so gyp
// only says how csrc/binding.gyp compiles each source.
import { exec, execFileSync } from 'node:child_process'
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { dirname, join } from 'node:path'
import { promisify } from 'node:util'
import { WARNINGS, workFolder } from '../build/c-build.mjs'
import { root, run } from '../run.mjs'

const shims = join(root, 'scripts/platforms/shims')
const output = (command, ...args) => execFileSync(command, args, { encoding: 'utf8' })
const quoted = (words) => words.map((word) => `'${word.replaceAll("'", `'\\''`)}'`).join(' ')

/** What node-gyp adds to every addon's flags. */
const FLAGS = ['-fPIC', '-DBUILDING_NODE_EXTENSION', '-I', join(root, 'node_modules/node-api-headers/include')]
const CXX_FLAGS = ['-std=gnu++17', '-fno-rtti', '-fno-exceptions']
/** Neither compiler has a usable std::mutex, and the addon starts no threads. */
const NO_THREADS = '-DNAPI_HAS_THREADS=0'

/** A shell command for each source, starting with "cc" or "c++". `os` is gyp's name for the system. */
function gypCommands(os, folder) {
  const gyp = join(root, 'node_modules/node-gyp/gyp/gyp_main.py')
  const defaults = join(folder, 'defaults.gypi')
  writeFileSync(defaults, JSON.stringify({ target_defaults: { type: 'loadable_module' } }))
  const args = ['--format=compile_commands_json', '--depth=.', `--generator-output=${folder}`, `-DOS=${os}`]
  run('python3', [gyp, ...args, '-Dtarget_arch=x64', `--include=${defaults}`, 'binding.gyp'], {
    cwd: join(root, 'csrc'),
  })
  return JSON.parse(readFileSync(join(folder, 'Default/compile_commands.json'), 'utf8')).map(({ command }) => command)
}

/** Compiles the addon's sources on all cores, and returns the object files. Each compiler is a list of words. */
async function compileAddon(os, folder, cc, cxx) {
  const objects = []
  // The C++ is last in the list, and slowest.
  const queue = gypCommands(os, folder).reverse()
  async function work() {
    while (queue.length > 0) {
      const [, language, args] = queue.shift().match(/^(\S+) (.*)$/s)
      const compiler = language === 'cc' ? [...cc, ...FLAGS] : [...cxx, ...FLAGS, ...CXX_FLAGS, NO_THREADS]
      objects.push(join(folder, `${objects.length}.o`))
      await promisify(exec)(`${quoted([...compiler, '-o', objects.at(-1)])} ${args}`)
    }
  }
  await Promise.all(Array.from({ length: availableParallelism() }, work))
  return objects
}

function link(linker, path, args) {
  mkdirSync(dirname(path), { recursive: true })
  run(linker, ['-shared', '-s', '-o', path, ...args])
}

export const windows = {
  path: join(root, 'prebuilds/win32-x64/avlmap.node'),
  packages: ['g++-mingw-w64-x86-64-win32'],
  async build() {
    rmSync(this.path, { force: true })
    const folder = workFolder('win32-x64')
    const [gcc, gxx, nm] = ['gcc-win32', 'g++-win32', 'nm'].map((tool) => `x86_64-w64-mingw32-${tool}`)
    // GCC spills AVX registers as if Windows aligned the stack to 32 bytes, which it does not.
    const unaligned = '-Wa,-muse-unaligned-vector-move'
    const objects = await compileAddon('win', folder, [gcc, unaligned], [gxx, unaligned])
    const used = new Set(output(nm, '--undefined-only', ...objects).match(/(?<=__imp_)(napi|node_api)_\w+/g))
    const imports = `-DNAPI_IMPORTS=${[...used].map((name) => `IMPORT(${name})`).join(' ')}`
    run(gcc, ['-std=c99', '-O2', ...WARNINGS, imports, '-c', join(shims, 'windows-imports.c')], { cwd: folder })
    link(gxx, this.path, ['-static', '-Wl,--no-insert-timestamp', ...objects, join(folder, 'windows-imports.o')])
  },
}

/** musl's GCC has no C++ headers, so it borrows those for glibc, and is told the two names of glibc's in them. */
function muslCxx() {
  const version = output('musl-gcc', '-dumpversion').trim()
  const headers = [`/usr/include/c++/${version}`, `/usr/include/x86_64-linux-gnu/c++/${version}`]
  return [
    'musl-gcc',
    ...headers.flatMap((path) => ['-isystem', path]),
    '-D__GLIBC_PREREQ(a,b)=0',
    '-D__locale_t=locale_t',
  ]
}

export const musl = {
  path: join(root, 'prebuilds/linux-x64/avlmap.musl.node'),
  packages: ['g++', 'musl-tools'],
  async build() {
    rmSync(this.path, { force: true })
    const folder = workFolder('linux-x64-musl')
    const [gcc, ...cxxFlags] = muslCxx()
    const objects = await compileAddon('linux', folder, [gcc], [gcc, ...cxxFlags])
    const shim = [...cxxFlags, ...FLAGS, ...CXX_FLAGS, ...WARNINGS, '-O2', '-c', join(shims, 'musl-new.cc')]
    run(gcc, shim, { cwd: folder })
    const exports = `-Wl,--version-script=${join(shims, 'musl-exports.map')}`
    link(gcc, this.path, [exports, ...objects, join(folder, 'musl-new.o')])
  },
}
