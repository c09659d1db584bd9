/** Finds and loads the addon, on first use. Nothing here throws or prints. */
import type { NativeStatus } from '../backends.js'
import { buffer } from '../exchange.js'
import { checkElf } from './elf.js'

/** csrc/addon/operations.cc. Arguments and results are in the exchange, apart from a long string key. */
export interface Addon {
  create(owner: object): void
  copy(owner: object): void
  clear(): void
  destroy(): void
  find(text: string | undefined): void
  insert(text: string | undefined): void
  insertNear(text: string | undefined): void
  remove(text: string | undefined): void
  removeFrom(): void
  rank(text: string | undefined): void
  readFrom(text: string | undefined): void
  readAt(): void
  readAfter(): void
  keyOf(): void
  findMany(text: string | undefined): void
  insertMany(text: string | undefined): void
  removeMany(text: string | undefined): void
  stats(): void
  verify(): string | undefined
}

interface AddonModule {
  version: unknown
  open(exchange: Uint8Array): Addon
}

/** The package's version, which the build fills in. */
declare const AVLMAP_VERSION: string

const BUILD = 'To build it, run "npx --no avlmap-build"; that needs a C++ compiler, make and Python 3.'
const BUNDLED = 'If avlmap is inside a bundle, mark it as external.'

/** Set once, when the addon loads. As a field of a constant, its functions can be compiled to direct calls. */
export const loaded = {} as { addon: Addon }

let status: NativeStatus | undefined

export function addonStatus(): NativeStatus {
  status ??= load()
  return status
}

function firstLine(error: unknown): string {
  return String((error as Error | undefined)?.message ?? error).split('\n')[0]
}

function load(): NativeStatus {
  const unavailable = (reason: string): NativeStatus => ({ available: false, reason })
  if (typeof SharedArrayBuffer !== 'function') {
    return unavailable('The addon needs SharedArrayBuffer, which is turned off here. Turn it on.')
  }
  try {
    // These stay inside the `try`: in an ES module bundle, `require` and `__dirname` throw.
    const bindings = require('bindings') as (options: object) => AddonModule
    const { existsSync, readFileSync } = require('node:fs') as typeof import('node:fs')
    const { dirname, join } = require('node:path') as typeof import('node:path')
    const root = dirname(__dirname)
    const platform = `${process.platform}-${process.arch}`
    // musl can load an addon made for glibc, and then crash on a missing symbol.
    const libc = (require('detect-libc') as typeof import('detect-libc')).familySync()
    const prebuild = libc === null ? 'avlmap.node' : `avlmap.${libc}.node`
    const files = [join('build', 'Release', 'avlmap.node'), join('prebuilds', platform, prebuild)]

    const faults: string[] = []
    // `bindings` gives up at the first file that fails to load, so it is offered one at a time.
    for (const file of files.filter((name) => existsSync(join(root, name)))) {
      try {
        checkElf(readFileSync(join(root, file)), process.arch)
        const found = bindings({ bindings: 'avlmap.node', module_root: root, try: [['module_root', file]] })
        if (found.version !== AVLMAP_VERSION) {
          throw new Error(`it was built for version ${found.version} of avlmap, and this is ${AVLMAP_VERSION}`)
        }
        loaded.addon = found.open(new Uint8Array(buffer))
        return { available: true, path: join(root, file) }
      } catch (error) {
        if ((error as { code?: unknown }).code === 'ERR_DLOPEN_DISABLED') {
          return unavailable('Addons are turned off. Run Node.js without --no-addons, or with --allow-addons.')
        }
        faults.push(`${join(root, file)} did not load: ${firstLine(error)}.`)
      }
    }
    if (faults.length > 0) return unavailable(`${faults.join(' ')} ${BUILD}`)
    return unavailable(`There is no addon for ${platform}${libc ? ` (${libc})` : ''} in ${root}. ${BUILD} ${BUNDLED}`)
  } catch (error) {
    return unavailable(`The addon could not be looked for: ${firstLine(error)}. ${BUNDLED}`)
  }
}
