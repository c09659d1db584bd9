// The checks in `npm run prebuilds` refuse a library that needs too much.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { glibcNeeds, muslNeeds, windowsNeeds } from '../../scripts/platforms/library-needs.mjs'
import { outputOf, scratchFolder } from '../support/processes.mjs'

const cwd = scratchFolder()

test.each([
  ['a newer glibc', 'gcc', 'arc4random', glibcNeeds, /lacks: GLIBC_2\.36/],
  ['a function that musl lacks', 'musl-gcc', 'malloc_trim', muslNeeds, /lacks: malloc_trim/],
  [
    "MinGW's own DLL",
    'x86_64-w64-mingw32-gcc-win32 -lstdc++',
    '__cxa_rethrow',
    windowsNeeds,
    /lacks: libstdc\+\+-6\.dll/,
  ],
])('a library that needs %s is refused', async (_, command, symbol, needsOf, message) => {
  writeFileSync(join(cwd, 'library.c'), `void ${symbol}(void); void use(void) { ${symbol}(); }`)
  const [compiler, ...libraries] = command.split(' ')
  await outputOf(compiler, ['-shared', '-fPIC', 'library.c', ...libraries, '-o', 'library.node'], { cwd })
  expect(() => needsOf(join(cwd, 'library.node'))).toThrow(message)
})
