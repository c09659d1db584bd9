/** Saving to a stream. */
import { finished, type Writable } from 'node:stream'
import { badArgument, failure } from '../errors.js'
import type { Output } from './output.js'
import { abortable } from './waiting.js'

export function checkStream(target: unknown): void {
  if (!['write', 'end', 'on'].every((name) => typeof Object(target)[name] === 'function')) {
    throw badArgument('The target must be a path, a file URL or a Writable', target)
  }
  if ((target as Writable).writableEnded) throw failure('ERR_AVL_OPTION', 'The target stream has already been ended')
}

function endedEarly(): Error {
  return failure('ERR_AVL_OPTION', 'The target stream was ended by other code before the save was whole')
}

/** For a save that has failed. The save's promise reports the error, so the stream needs no other listener. */
export function abandonStream(target: Writable, error: unknown, signal: AbortSignal | undefined): void {
  if (target.writableEnded && !signal?.aborted) return
  target.on('error', () => undefined)
  target.destroy?.(error as Error)
}

/** Writes and ends the stream. Not `pipeline`, which waits for ever if other code ends the stream. */
export async function writeStream(target: Writable, output: Output, signal: AbortSignal | undefined): Promise<void> {
  let outcome: Promise<void> | undefined
  let wake = (): void => undefined
  const onDrain = (): void => wake()
  let stopWatching = (): void => undefined
  const closed = new Promise<void>((resolve, reject) => {
    stopWatching = finished(target, { readable: false }, (error) => {
      outcome = closed
      if (error) reject(error)
      else resolve()
      wake()
    })
  })
  closed.catch(() => undefined)

  async function checkOpen(): Promise<void> {
    await outcome
    if (outcome !== undefined || target.writableEnded) throw endedEarly()
  }

  target.on('drain', onDrain)
  try {
    await output.writeTo(async (frames) => {
      await checkOpen()
      const drained = new Promise<void>((resolve) => {
        wake = resolve
      })
      // One piece, since a stream may take a turn of the event loop for each.
      if (!target.write(frames.length === 1 ? frames[0] : Buffer.concat(frames))) await abortable(drained, signal)
    })
    await checkOpen()
    if (target === process.stdout || target === process.stderr) return stopWatching() // As in `pipeline`, these stay open.
    target.end()
    await abortable(closed, signal)
  } finally {
    target.removeListener?.('drain', onDrain)
  }
}
