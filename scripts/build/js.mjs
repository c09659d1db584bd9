// Builds dist/: one CommonJS bundle for each entry, an ES module that re-exports it, and the declarations.
//
// Bundling makes the exchange's arrays and the constants plain `const`s of one scope, which V8 compiles into the
// hot paths. It also keeps the entries apart, so that `avlmap/pure` stays pure when `avlmap` is loaded too.
import { execFileSync } from 'node:child_process'
import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'rolldown'

const root = fileURLToPath(new URL('../..', import.meta.url))
const dist = join(root, 'dist')
const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))

rmSync(dist, { recursive: true, force: true })
execFileSync(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), '-p', root], { stdio: 'inherit' })

for (const [entry, names] of [
  ['index', 'AvlMap, AvlSet, MAX, nativeStatus'],
  ['pure', 'AvlMap, AvlSet, MAX'],
]) {
  await build({
    cwd: root,
    input: `src/${entry}.ts`,
    platform: 'node',
    optimization: { inlineConst: { mode: 'all' } },
    external: ['detect-libc'],
    transform: { define: { AVLMAP_VERSION: JSON.stringify(version) } },
    output: { file: join(dist, `${entry}.js`), format: 'cjs', strict: true },
  })
  writeFileSync(join(dist, `${entry}.mjs`), `export { ${names} } from './${entry}.js'\n`)
  writeFileSync(join(dist, `${entry}.d.mts`), `export * from './${entry}.js'\n`)
}
