import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { calls, checkNoCircle, includes } from '../../scripts/check/c-circles.mjs'
import { outputOf, scratchFolder } from '../support/processes.mjs'

const cwd = scratchFolder()
const paths = (...names: string[]) => names.map((name) => join(cwd, name))

test.runIf(process.platform === 'linux')('the C lint finds two files that need each other', async () => {
  for (const [name, other] of ['ab', 'ba']) {
    writeFileSync(join(cwd, `${name}.h`), `void ${name}(void);`)
    writeFileSync(
      join(cwd, `${name}.c`),
      `#include "${name}.h"\n#include "${other}.h"\nvoid ${name}(void) { ${other}(); }`,
    )
  }
  await outputOf('cc', ['-c', 'a.c', 'b.c'], { cwd })
  expect(() => checkNoCircle(includes(paths('a.c', 'a.h', 'b.h')))).not.toThrow()
  expect(() => checkNoCircle(includes(paths('a.c', 'b.c')))).toThrow(/need each other/)
  expect(() => checkNoCircle(calls(paths('a.o', 'b.o')))).toThrow(/need each other/)
})
