// Runs the C tests, and the tests that use the addon, under AddressSanitizer and UndefinedBehaviorSanitizer.
import { execFileSync } from 'node:child_process'
import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { LOW_LIMITS, SANITIZERS, SMALL_PAGES, SMALL_RUNS, workFolder } from '../build/c-build.mjs'
import { runVitestOn } from '../platforms/tools.mjs'
import { root, run } from '../run.mjs'
import { runSuites } from './c-suites.mjs'

// A copy of the package, so that the sanitized addon is never the one that ordinary runs load.
const copy = workFolder('asan')
for (const name of ['package.json', 'vitest.config.mts', 'csrc', 'dist', 'examples', 'scripts', 'test']) {
  cpSync(join(root, name), join(copy, name), { recursive: true })
}

const flags = ['-O1', ...SANITIZERS]
const trees = process.env.SOAK ? 1000 : 300
await runSuites('clang', [
  { name: 'c-asan', flags: [...flags, ...SMALL_PAGES], keys: 70_000, trees },
  { name: 'c-asan-small', flags: [...flags, ...SMALL_RUNS, ...LOW_LIMITS], keys: 5000, trees },
])

const options = [...flags, '-g', '-DAVLMAP_SANITIZE'].join(' ')
run(process.execPath, ['scripts/build/addon.mjs'], {
  cwd: copy,
  env: { CC: 'gcc', CXX: 'g++', CFLAGS: options, CXXFLAGS: options, LDFLAGS: options },
})

// Node.js is not built with the sanitizer, so its runtime is preloaded. Leaks are left to the C tests and to
// the tests of memory, which cannot run here: the sanitizer's own memory would swamp what they measure.
const runtime = execFileSync('gcc', ['-print-file-name=libasan.so'], { encoding: 'utf8' }).trim()
const command = ['env', `LD_PRELOAD=${runtime}`, 'ASAN_OPTIONS=detect_leaks=0', process.execPath]
const files = ['behaviour', 'limits/keys', 'process/lifetime', 'project/examples']
// The tests of the engine 'ts' never call the addon, and the one that kills a store repeats its calls in some seventy processes.
const names = '^(?!(.* )?ts[ :]|.* are killed )'
runVitestOn(command, [...files, '--testNamePattern', names], { cwd: copy })
