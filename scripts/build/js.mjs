// Builds dist/: one CommonJS bundle for each entry, an ES module that re-exports it, and the declarations.
//
// Bundling makes the exchange's arrays and the constants plain `const`s of one scope, which V8 compiles into the
// hot paths. It also keeps the entries apart, so that `avlmap/pure` stays pure when `avlmap` is loaded too.
import { execFileSync } from 'node:child_process'
import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'rolldown'
import { root } from '../run.mjs'

const dist = join(root, 'dist')
const { version, dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))

function writeWrapper(entry, names) {
  writeFileSync(join(dist, `${entry}.mjs`), `export { ${names.join(', ')} } from './${entry}.js'\n`)
}

/** Loading the library is mostly reading it, which is a tenth quicker with no comments and only ASCII. */
function toAscii(_, chunks) {
  const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`
  for (const chunk of Object.values(chunks)) chunk.code = chunk.code.replace(/[\u0080-\uffff]/g, escaped)
}

/** Returns the names that the entry exports. */
async function bundle(entry) {
  const { output } = await build({
    cwd: root,
    input: `src/${entry}.ts`,
    platform: 'node',
    optimization: { inlineConst: { mode: 'all' } },
    plugins: [{ name: 'ascii', generateBundle: toAscii }],
    external: Object.keys(dependencies),
    transform: { define: { AVLMAP_VERSION: JSON.stringify(version) } },
    output: { file: join(dist, `${entry}.js`), format: 'cjs', strict: true, comments: false },
  })
  writeWrapper(entry, output[0].exports)
  writeFileSync(join(dist, `${entry}.d.mts`), `export * from './${entry}.js'\n`)
  return output[0].exports
}

rmSync(dist, { recursive: true, force: true })
execFileSync(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), '-p', root], { stdio: 'inherit' })
const [names] = await Promise.all(['index', 'pure', 'browser', 'storage'].map(bundle))

// The `browser` condition without `module`, which only bundlers set, may come from either kind of tool.
const EITHER = `'use strict'
// Tests under jsdom ask for the browser's entry but run on Node.js, where a module has a file. They get the addon.
// A bundler follows only the plain \`require\`.
const self = module
const entry = self.filename ? Reflect.apply(self.require, self, ['./index.js']) : require('./browser.js')
${names.map((name) => `exports.${name} = entry.${name}\n`).join('')}`
writeFileSync(join(dist, 'browser-or-node.js'), EITHER)
writeWrapper('browser-or-node', names)
