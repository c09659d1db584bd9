/** Ways to wait that an abort ends, and that test tools' fake timers do not stop. */
import { scheduler, setTimeout } from 'node:timers/promises'

let lastTurn: Promise<void> = Promise.resolve()

/**
 * Waits for a turn of the event loop that no other save or load has, so that many at once make no turn longer.
 * Fake timers replace every `setImmediate`, but not `scheduler.yield`.
 */
export function nextTurn(): Promise<void> {
  lastTurn = lastTurn.then(() => scheduler.yield())
  return lastTurn
}

/** Taken as the package loads, and so mostly before a test replaces it. */
export const sleep: (milliseconds: number) => Promise<void> = setTimeout

/** Waits for `promise`, unless `signal` aborts first. */
export async function abortable<T>(promise: Promise<T> | T, signal: AbortSignal | undefined): Promise<T> {
  if (signal === undefined) return promise
  let abort = (): void => undefined
  const aborted = new Promise<never>((_, reject) => {
    abort = () => reject(signal.reason)
  })
  if (signal.aborted) abort()
  signal.addEventListener('abort', abort)
  try {
    return await Promise.race([aborted, promise])
  } finally {
    signal.removeEventListener('abort', abort)
  }
}
