// Builds and runs the C tests, at the real run capacity and at capacity 4. Arguments name tests to run alone.
// With SOAK set, they run at full size.
import { LOW_LIMITS, SMALL_RUNS } from '../build/c-build.mjs'
import { runSuites } from './c-suites.mjs'

const compiler = process.env.CC ?? 'cc'
const [keys, fewerKeys, trees] = process.env.SOAK ? [1_000_000, 20_000, 10_000] : [20_000, 5000, 300]
const suites = [
  { name: 'c-real', flags: ['-O2'], keys, trees },
  { name: 'c-small', flags: ['-O2', ...SMALL_RUNS, ...LOW_LIMITS], keys: fewerKeys, trees },
]
await runSuites(compiler, suites, process.argv.slice(2))
