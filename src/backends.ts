import type { Backend, BatchEngine } from './engine.js'
import { badArgument, failure } from './errors.js'
import type { Kind } from './keys/kind.js'

/** Whether the addon loaded, and from where or why not. */
export type NativeStatus = { available: true; path: string } | { available: false; reason: string }

/** What only the Node.js entry can provide. */
export interface Host {
  status(): NativeStatus
  /** The environment variable AVLMAP_BACKEND. */
  preference(): string | undefined
  createEngine(kind: Kind): BatchEngine
}

/** The two entries are bundled separately, so setting this in one does not reach the other. */
let host: Host | undefined

export function setHost(provided: Host): void {
  host = provided
}

export function createNativeEngine(kind: Kind): BatchEngine {
  return (host as Host).createEngine(kind)
}

export function checkBackend(value: unknown, name: string): asserts value is Backend | 'auto' {
  if (value !== 'auto' && value !== 'native' && value !== 'ts') {
    throw badArgument(`${name} must be 'auto', 'native' or 'ts'`, value)
  }
}

const PURE: NativeStatus = { available: false, reason: "'avlmap/pure' has no addon; import from 'avlmap'" }

export function chooseBackend(option: Backend | 'auto' | undefined): Backend {
  const wanted = option ?? (host?.preference() || 'auto')
  checkBackend(wanted, 'AVLMAP_BACKEND')
  if (wanted === 'ts') return 'ts'
  const status = host?.status() ?? PURE
  if (status.available) return 'native'
  if (wanted === 'auto') return 'ts'
  throw failure('ERR_AVL_NO_NATIVE', `The native backend is not available: ${status.reason}`)
}
