/** The main entry as a build for browsers sees it: the same exports, on the TypeScript engine. */
import { type NativeStatus, setHost } from './engines/choice.js'

export * from './pure.js'

/** Whether the addon loaded, which here it never has. O(1). */
export function nativeStatus(): NativeStatus {
  return { available: false, reason: 'avlmap was bundled for a browser, where there are no addons.' }
}

setHost({
  status: nativeStatus,
  preference: (): undefined => undefined,
  createEngine(): never {
    throw new Error('A native engine was asked for without the addon')
  },
})
