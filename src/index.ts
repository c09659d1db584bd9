/** The entry for Node.js: native if the addon loads. */
import { type NativeStatus, setHost } from './backends.js'
import { NativeEngine } from './native/engine.js'
import { addonStatus } from './native/load.js'

export * from './pure.js'

function preference(): string | undefined {
  try {
    return process.env.AVLMAP_BACKEND
  } catch {
    return undefined // Deno without permission, or no `process` at all.
  }
}

setHost({ status: addonStatus, preference, createEngine: (kind) => new NativeEngine(kind) })

/** Whether the addon loaded and from which file, or else why not and what to do about it. O(1). */
export function nativeStatus(): NativeStatus {
  return { ...addonStatus() }
}
