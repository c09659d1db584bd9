/**
 * Loads the addon, on first use. Until then the loader requires nothing from Node.js. It prints nothing, and throws
 * only for want of stack.
 */
import type { NativeStatus } from '../../choice.js'
import { type Addon, loaded } from '../addon.js'
import { buffer } from '../exchange.js'
import { checkElf } from './elf.js'
import { readFile } from './files.js'
import { FINDERS } from './find.js'
import { checkLibc } from './libc.js'
import { checkPe } from './pe.js'
import { diagnose, explainUnshared, type Fault } from './reasons.js'

interface AddonModule {
  version: unknown
  open(exchange: Uint8Array): Addon
}

/** The package's version, which the build fills in. */
declare const AVLMAP_VERSION: string

/** This many arguments take 64 KiB of stack, which is more than loading does. */
const STACK_WORDS = 8192

let status: NativeStatus | undefined

/** The answer is remembered, unless it is a failure that may pass. */
export function addonStatus(): NativeStatus {
  return status ?? load()
}

function load(): NativeStatus {
  // Overflow here or not at all. Inside Node.js it could pass for a missing file, or leave a module half loaded.
  Reflect.apply(Function.prototype, undefined, new Array(STACK_WORDS))
  if (buffer instanceof ArrayBuffer) return conclude({ available: false, reason: explainUnshared() })

  const faults: Fault[] = []
  for (const find of FINDERS) {
    let path: string | undefined
    try {
      path = find()
      if (path === undefined) continue
      loaded.addon = open(path)
      return conclude({ available: true, path })
    } catch (error) {
      faults.push({ path, error })
    }
  }
  const { reason, mayPass } = diagnose(faults)
  return mayPass ? { available: false, reason } : conclude({ available: false, reason })
}

function conclude(result: NativeStatus): NativeStatus {
  status = result
  return result
}

function open(path: string): Addon {
  const bytes = readFile(path)
  checkElf(bytes, process.arch)
  checkPe(bytes, process.arch)
  checkLibc(bytes)
  // Bundlers try to resolve a plain `require`.
  const { createRequire } = require('node:module') as typeof import('node:module')
  const found = createRequire(path)(path) as AddonModule
  if (found.version !== AVLMAP_VERSION) {
    throw new Error(`it was built for version ${found.version} of avlmap, and this is ${AVLMAP_VERSION}`)
  }
  return found.open(new Uint8Array(buffer))
}
