// Checks the format of all C and C++, and compiles it with warnings as errors under both GCC and Clang.
// Checks too that the files of csrc/ need each other in no circle.
import { readdirSync } from 'node:fs'
import { basename, join } from 'node:path'
import { LOW_LIMITS, SMALL_RUNS, sourcesIn, WARNINGS, workFolder } from '../build/c-build.mjs'
import { nodePrefix, root, run } from '../run.mjs'
import { calls, checkNoCircle, includes } from './c-circles.mjs'

const files = ['csrc', 'test', 'bench', 'examples'].flatMap((folder) =>
  readdirSync(join(root, folder), { recursive: true }).map((name) => join(root, folder, name)),
)
const matching = (pattern) => files.filter((file) => pattern.test(file))
// The shims need their own platforms' compilers, and the scripts that build them treat warnings as errors.
const formatted = [
  ...matching(/\.(c|cc|h)$/),
  ...sourcesIn('scripts/platforms/shims'),
  ...sourcesIn('scripts/platforms/shims', '.cc'),
]

if (process.argv.includes('--write')) {
  run('clang-format', ['-i', ...formatted])
} else {
  run('clang-format', ['--dry-run', '--Werror', ...formatted])
  checkNoCircle(includes(formatted.filter((file) => file.startsWith(join(root, 'csrc')))))
  const cwd = workFolder('lint')
  const addon = [
    ...['-isystem', join(nodePrefix, 'include/node'), '-isystem', join(root, 'node_modules/node-addon-api')],
    ...['-DNAPI_VERSION=8', '-DNAPI_DISABLE_CPP_EXCEPTIONS', '-DAVLMAP_VERSION=0'],
  ]
  // GCC finds some faults only as it optimizes. Clang's warnings all come before that.
  for (const [cc, cxx, ...depth] of [
    ['gcc', 'g++', '-O2', '-c'],
    ['clang', 'clang++', '-fsyntax-only'],
  ]) {
    const c = ['-std=c99', ...WARNINGS, '-I', join(root, 'csrc'), ...matching(/\.c$/)]
    run(cc, [...c, ...depth], { cwd })
    run(cc, [...c, ...SMALL_RUNS, ...LOW_LIMITS, '-fsyntax-only'])
    run(cxx, ['-std=c++17', ...WARNINGS, ...addon, ...depth, ...matching(/\.cc$/)], { cwd })
  }
  checkNoCircle(calls(sourcesIn('csrc').map((source) => join(cwd, `${basename(source, '.c')}.o`))))
}
