// Measures the share of the core's branches that the C tests take, and fails below 95%.
import { execFileSync } from 'node:child_process'
import { basename } from 'node:path'
import { buildProgram, SMALL_PAGES, sourcesIn } from '../build/c-build.mjs'
import { run } from '../run.mjs'

const LEAST = 95

// The real run capacity, so that the vector kernel is built; small pages and limits, so that they are reached.
const limits = [...SMALL_PAGES, '-DAVL_TEST_LOW_LIMITS', '-DAVL_MAX_ENTRIES=200000', '-DAVL_MAX_NODES=2000']
const program = buildProgram('coverage', 'clang', ['-O1', '-fprofile-instr-generate', '-fcoverage-mapping', ...limits])
run(program, ['1', '70000', '1000'], { env: { LLVM_PROFILE_FILE: `${program}.profraw` } })
run('llvm-profdata', ['merge', `${program}.profraw`, '-o', `${program}.profdata`])

const sources = [...sourcesIn('csrc'), ...sourcesIn('csrc', '.h')]
const report = execFileSync('llvm-cov', [
  'export',
  '-summary-only',
  `-instr-profile=${program}.profdata`,
  program,
  ...sources,
])
const [{ files, totals }] = JSON.parse(report).data
for (const { filename, summary } of files) {
  console.log(`${basename(filename).padEnd(12)} ${summary.branches.covered} of ${summary.branches.count} branches`)
}
console.log(`Branch coverage of the core: ${totals.branches.percent.toFixed(1)}%; at least ${LEAST}% is required`)
if (!(totals.branches.percent >= LEAST)) process.exit(1)
