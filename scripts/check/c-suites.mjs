// Several builds of the C tests, run side by side.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { text } from 'node:stream/consumers'
import { buildProgram, seed } from '../build/c-build.mjs'

/** Shows the program's output in one piece when it has ended, and says whether it succeeded. */
async function passes(program, args) {
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'] })
  const [output, errors, [status, signal]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ])
  process.stdout.write(output)
  process.stderr.write(errors)
  if (status !== 0) console.error(`${program} failed: ${signal ?? `exit code ${status}`}`)
  return status === 0
}

/** Each suite starts as soon as it is built. Ends this process if one fails. `names`, or a suite's `only`, chooses tests to run alone. */
export async function runSuites(compiler, suites, names = []) {
  const results = suites.map(({ name, flags, keys, trees, only = names }) =>
    passes(buildProgram(name, compiler, flags), [seed, String(keys), String(trees), ...only]),
  )
  if ((await Promise.all(results)).includes(false)) process.exit(1)
}
