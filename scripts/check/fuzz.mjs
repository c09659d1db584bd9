// Fuzzes the C core with libFuzzer under the sanitizers: npm run fuzz -- [seconds]. A quarter of the time goes to
// the real run capacity and the rest to capacity 4. Corpora, and any failing input, are kept in .cache/corpus.
import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { buildProgram, SANITIZERS, SMALL_PAGES, SMALL_RUNS, seed } from '../build/c-build.mjs'
import { root, run } from '../run.mjs'

const seconds = Number(process.argv[2] ?? 1200)
if (!(seconds >= 4)) throw new Error('Give the time to fuzz for in seconds, 4 or more')
const sources = ['test/c/support.c', 'test/c/ranking_model.c', 'test/fuzz/fuzz.c'].map((path) => join(root, path))

for (const [name, flags, share] of [
  ['real', SMALL_PAGES, 0.25],
  ['small', SMALL_RUNS, 0.75],
]) {
  const corpus = join(root, '.cache/corpus', name)
  mkdirSync(corpus, { recursive: true })
  const program = buildProgram(`fuzz-${name}`, 'clang', ['-O1', '-fsanitize=fuzzer', ...SANITIZERS, ...flags], sources)
  console.log(`Fuzzing ${name} runs with SEED=${seed}`)
  const limits = [`-max_total_time=${Math.round(seconds * share)}`, '-max_len=2048', '-len_control=0', '-timeout=20']
  run(program, [
    corpus,
    `-seed=${seed}`,
    ...limits,
    '-verbosity=0',
    '-print_final_stats=1',
    `-artifact_prefix=${corpus}-`,
  ])
}
