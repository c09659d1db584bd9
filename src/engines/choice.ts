/** Which engine a map gets. */
import { badArgument, failure } from '../errors.js'
import type { Engine, Layout } from './engine.js'

/** 'auto' starts in the TypeScript engine, and moves to C if the addon loads when it is needed. */
export type Backend = 'auto' | 'native' | 'ts'

/** The size beyond which a map gains from C. Writes gain from a few thousand entries, and walks never do. */
export const LARGE = 16_384

/** Beyond this many times LARGE, strings and bigints live in C alone. Until then they are quicker kept than made again. */
export const VAST = 16

/** Whether the addon loaded, and from where or why not. */
export type NativeStatus = { available: true; path: string } | { available: false; reason: string }

/** What only the Node.js entry can provide. */
export interface Host {
  status(): NativeStatus
  /** The environment variable AVLMAP_BACKEND. */
  preference(): string | undefined
  createEngine(layout: Layout, large: number): Engine
}

/** The two entries are bundled separately, so setting this in one does not reach the other. */
let host: Host | undefined

export function setHost(provided: Host): void {
  host = provided
}

export function createNativeEngine(layout: Layout, large: number): Engine {
  return (host as Host).createEngine(layout, large)
}

export function checkBackend(value: unknown, name: string): asserts value is Backend {
  if (value !== 'auto' && value !== 'native' && value !== 'ts') {
    throw badArgument(`${name} must be 'auto', 'native' or 'ts'`, value)
  }
}

const PURE: NativeStatus = { available: false, reason: "'avlmap/pure' has no addon; import from 'avlmap'" }

/** The first call loads the addon. */
function status(): NativeStatus {
  return host?.status() ?? PURE
}

export function chooseBackend(option: Backend | undefined): Backend {
  const wanted = option ?? (host?.preference() || 'auto')
  checkBackend(wanted, 'AVLMAP_BACKEND')
  if (wanted !== 'native') return host === undefined ? 'ts' : wanted
  const found = status()
  if (found.available) return wanted
  throw failure('ERR_AVL_NO_NATIVE', `The native backend is not available: ${found.reason}`)
}

/** Whether a large map with this backend is in C. */
export function reachesC(backend: Backend): boolean {
  return backend !== 'ts' && status().available
}
