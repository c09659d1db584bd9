/** Finds and loads the addon, on first use. Nothing here throws or prints. */
import type { NativeStatus } from '../choice.js'
import { type Addon, loaded } from './addon.js'
import { checkElf } from './elf.js'
import { buffer } from './exchange.js'
import { checkPe } from './pe.js'

interface AddonModule {
  version: unknown
  open(exchange: Uint8Array): Addon
}

/** The package's version, which the build fills in. */
declare const AVLMAP_VERSION: string

/** What building the addon needs. scripts/build/addon.mjs says the same. */
const TOOLS: Record<string, string | undefined> = {
  win32: "Visual Studio's C++ build tools and Python 3",
  darwin: 'the Xcode command line tools (xcode-select --install)',
}
const BUNDLED = 'If avlmap is inside a bundle, mark it as external.'
const LINKED = 'If avlmap was installed from a folder, run "npm install --omit=dev" in that folder.'

let status: NativeStatus | undefined

export function addonStatus(): NativeStatus {
  status ??= load()
  return status
}

/** The first line of an error's message, without its full stop. Windows ends its lines with a carriage return. */
function summary(error: unknown): string {
  return String((error as Error | undefined)?.message ?? error).replace(/\.?([\r\n].*)?$/s, '')
}

function buildAdvice(): string {
  const tools = TOOLS[process.platform] ?? 'a C++ compiler, make and Python 3'
  return `To build it, run "npx --no avlmap-build"; that needs ${tools}.`
}

function load(): NativeStatus {
  const unavailable = (reason: string): NativeStatus => ({ available: false, reason })
  if (typeof SharedArrayBuffer !== 'function') {
    return unavailable('The addon needs SharedArrayBuffer, which is turned off here. Turn it on.')
  }
  try {
    // These stay inside the `try`: in an ES module bundle, `require` and `__dirname` throw.
    const { existsSync, readFileSync } = require('node:fs') as typeof import('node:fs')
    const { createRequire } = require('node:module') as typeof import('node:module')
    const { dirname, join } = require('node:path') as typeof import('node:path')
    // File tracers such as @vercel/nft deploy what these two paths name, provided that they stay literal.
    const built = join(__dirname, '../build/Release/avlmap.node')
    const prebuilds = join(__dirname, '../prebuilds')
    const platform = `${process.platform}-${process.arch}`
    // musl can load an addon made for glibc, and then crash on a missing symbol.
    const libc = (require('detect-libc') as typeof import('detect-libc')).familySync()
    const prebuild = join(prebuilds, platform, libc === null ? 'avlmap.node' : `avlmap.${libc}.node`)

    const faults: string[] = []
    for (const path of [built, prebuild].filter((file) => existsSync(file))) {
      try {
        const bytes = readFileSync(path)
        checkElf(bytes, process.arch)
        checkPe(bytes, process.arch)
        // Bundlers try to resolve a plain `require`.
        const found = createRequire(path)(path) as AddonModule
        if (found.version !== AVLMAP_VERSION) {
          throw new Error(`it was built for version ${found.version} of avlmap, and this is ${AVLMAP_VERSION}`)
        }
        loaded.addon = found.open(new Uint8Array(buffer))
        return { available: true, path }
      } catch (error) {
        if ((error as { code?: unknown }).code === 'ERR_DLOPEN_DISABLED') {
          return unavailable('Addons are turned off. Run Node.js without --no-addons, or with --allow-addons.')
        }
        faults.push(`${path} did not load: ${summary(error)}.`)
      }
    }
    if (faults.length > 0) return unavailable(`${faults.join(' ')} ${buildAdvice()}`)
    const wanted = libc ? `${platform} (${libc})` : platform
    return unavailable(`There is no addon for ${wanted} in ${dirname(prebuilds)}. ${buildAdvice()} ${BUNDLED}`)
  } catch (error) {
    const advice = (error as { code?: unknown }).code === 'MODULE_NOT_FOUND' ? `${LINKED} ${BUNDLED}` : BUNDLED
    return unavailable(`The addon could not be looked for: ${summary(error)}. ${advice}`)
  }
}
