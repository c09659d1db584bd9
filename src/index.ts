/** The entry for Node.js: native if the addon loads. */
import { type NativeStatus, setHost, VAST } from './engines/choice.js'
import type { Engine, Order } from './engines/engine.js'
import { NativeEngine } from './engines/native/engine.js'
import { addonStatus } from './engines/native/loader/load.js'
import { ScoreEngine } from './priority/native/engine.js'
import type { ScoreLayout } from './priority/ranked.js'

export * from './pure.js'

function preference(): string | undefined {
  try {
    return process.env.AVLMAP_BACKEND
  } catch {
    return undefined // Deno without permission, or no `process` at all.
  }
}

setHost({
  status: addonStatus,
  preference,
  createEngine: (layout, large) =>
    'tiesByKey' in layout
      ? (new ScoreEngine((layout as ScoreLayout).tiesByKey) as Order as Engine)
      : new NativeEngine(layout, VAST * large),
})

/** Whether the addon loaded and from which file, or else why not and what to do about it. O(1). */
export function nativeStatus(): NativeStatus {
  return { ...addonStatus() }
}
