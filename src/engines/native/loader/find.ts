/**
 * Where the addon may be. File tracers such as @vercel/nft deploy the two folders that are named here, provided that
 * their paths stay literal.
 */
import { exists } from './files.js'
import { libcFamily } from './libc.js'
import { isDenial } from './reasons.js'

type Bindings = (options: object) => string

/** Undefined if permissions keep it from loading: it lies outside avlmap's folder, and reads the environment. */
function loadBindings(): Bindings | undefined {
  try {
    return require('bindings') as Bindings
  } catch (error) {
    // Some versions of Node.js report a module that may not be read as missing.
    if (process.permission !== undefined || isDenial(error)) return undefined
    throw error
  }
}

function localBuild(configuration: 'Release' | 'Debug'): string | undefined {
  const { dirname, join } = require('node:path') as typeof import('node:path')
  const builds = join(__dirname, '../build')
  if (!exists(builds)) return undefined
  const bindings = loadBindings()
  if (bindings === undefined) {
    const path = join(builds, configuration, 'avlmap.node')
    return exists(path) ? path : undefined
  }
  try {
    // With `path` it loads nothing, so the file can be checked first. With `module_root` it does not guess from the
    // stack or the working directory.
    return bindings({
      bindings: 'avlmap.node',
      path: true,
      module_root: dirname(builds),
      try: [['module_root', 'build', configuration, 'bindings']],
    })
  } catch (error) {
    if ((error as { tries?: unknown }).tries) return undefined
    throw error
  }
}

function prebuild(): string | undefined {
  const { join } = require('node:path') as typeof import('node:path')
  const prebuilds = join(__dirname, '../prebuilds')
  const libc = libcFamily()
  const path = join(prebuilds, `${process.platform}-${process.arch}`, libc ? `avlmap.${libc}.node` : 'avlmap.node')
  return exists(path) ? path : undefined
}

/** In order of preference. Each gives the path of a file, if there is one. In an ES module bundle they throw. */
export const FINDERS: readonly (() => string | undefined)[] = [
  () => localBuild('Release'),
  () => localBuild('Debug'),
  prebuild,
]
