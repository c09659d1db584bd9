#!/usr/bin/env node
// The `avlmap-build` command: builds the addon from the packed sources, into build/Release.
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { headersEnv, root, run } from '../run.mjs'

const require = createRequire(import.meta.url)

/** What building the addon needs. The loader's advice says the same. */
const TOOLS = {
  win32: "Visual Studio's C++ build tools and Python 3",
  darwin: 'the Xcode command line tools (xcode-select --install)',
}
const tools = TOOLS[process.platform] ?? 'a C++ compiler, make and Python 3'

/** node-gyp is large and comes with npm, so it is not a dependency. */
function findNodeGyp() {
  const bin = dirname(process.execPath)
  const folders = [root, join(bin, '../lib/node_modules/npm'), join(bin, 'node_modules/npm')]
  try {
    return require.resolve('node-gyp/bin/node-gyp.js', { paths: folders })
  } catch {
    return process.env.npm_config_node_gyp
  }
}

const nodeGyp = findNodeGyp()
if (!nodeGyp || !existsSync(nodeGyp)) {
  console.error('node-gyp was not found. Add it to your project (npm install --save-dev node-gyp) and try again.')
  process.exit(1)
}

const sources = join(root, 'csrc')
run(process.execPath, [nodeGyp, 'rebuild', '--jobs', 'max', '--loglevel', 'warn'], {
  cwd: sources,
  env: headersEnv(),
  advice: `Building the addon needs ${tools}. Without the addon avlmap uses its TypeScript engine.`,
})
const release = join(root, 'build', 'Release')
mkdirSync(release, { recursive: true })
renameSync(join(sources, 'build', 'Release', 'avlmap.node'), join(release, 'avlmap.node'))
rmSync(join(sources, 'build'), { recursive: true })
console.log(`Built ${join(release, 'avlmap.node')}`)
