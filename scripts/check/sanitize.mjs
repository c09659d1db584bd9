// Runs the C tests, and the tests that use the addon, under AddressSanitizer and UndefinedBehaviorSanitizer.
// With --quick, as in CI, it leaves out the long tests whose paths in C the others take too. --dist names another build.
import { execFileSync } from 'node:child_process'
import { cpSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { LOW_LIMITS, SANITIZERS, SMALL_PAGES, SMALL_RUNS, workFolder } from '../build/c-build.mjs'
import { runVitestOn } from '../platforms/tools.mjs'
import { root, run } from '../run.mjs'
import { runSuites } from './c-suites.mjs'

const options = { quick: { type: 'boolean' }, dist: { type: 'string', default: 'dist' } }
const { quick: isQuick, dist } = parseArgs({ options }).values

// A copy of the package, so that the sanitized addon is never the one that ordinary runs load.
const copy = workFolder('asan')
for (const name of ['package.json', 'vitest.config.mts', 'csrc', 'examples', 'scripts', 'test']) {
  cpSync(join(root, name), join(copy, name), { recursive: true })
}
cpSync(resolve(root, dist), join(copy, 'dist'), { recursive: true })

const flags = ['-O1', ...SANITIZERS]
const trees = isQuick ? 300 : 1000
// Runs of 4 take every path but the vector kernel's, and much sooner.
const atRealCapacity = isQuick ? ['kernels', 'extreme-keys', 'loads', 'random-trees', 'random-priorities'] : []
await runSuites('clang', [
  { name: 'c-asan', flags: [...flags, ...SMALL_PAGES], keys: 70_000, trees, only: atRealCapacity },
  { name: 'c-asan-small', flags: [...flags, ...SMALL_RUNS, ...LOW_LIMITS], keys: 5000, trees },
])

const cflags = [...flags, '-g', '-DAVLMAP_SANITIZE'].join(' ')
run(process.execPath, ['scripts/build/addon.mjs'], {
  cwd: copy,
  env: { CC: 'gcc', CXX: 'g++', CFLAGS: cflags, CXXFLAGS: cflags, LDFLAGS: cflags },
})

// Node.js is not built with the sanitizer, so its runtime is preloaded. Leaks are left to the C tests and to
// the tests of memory, which cannot run here: the sanitizer's own memory would swamp what they measure.
const runtime = execFileSync('gcc', ['-print-file-name=libasan.so'], { encoding: 'utf8' }).trim()
const command = ['env', `LD_PRELOAD=${runtime}`, 'ASAN_OPTIONS=detect_leaks=0', process.execPath]
const more = isQuick ? ['--exclude', '**/behaviour/storage*'] : ['limits/keys', 'project/examples']
const notOnTs = '^(?!(.* )?ts[ :])' // The tests of that engine never call the addon.
runVitestOn(command, ['behaviour', 'process/lifetime', ...more, '--testNamePattern', notOnTs], { cwd: copy })
