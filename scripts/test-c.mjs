// Builds and runs the C tests, at the real run capacity and at capacity 4. Arguments name tests to run alone.
import { buildProgram, LOW_LIMITS, SMALL_RUNS, seed } from './c-build.mjs'
import { run } from './run.mjs'

const compiler = process.env.CC ?? 'cc'
const names = process.argv.slice(2)
run(buildProgram('c-real', compiler, ['-O2']), [seed, '1000000', '10000', ...names])
run(buildProgram('c-small', compiler, ['-O2', ...SMALL_RUNS, ...LOW_LIMITS]), [seed, '20000', '10000', ...names])
