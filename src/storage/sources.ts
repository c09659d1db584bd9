/** What a load reads from, and how each kind is let go, at its end or before. */
import { constants, open } from 'node:fs'
import * as fs from 'node:fs/promises'
import type { ReadableStream } from 'node:stream/web'
import { promisify } from 'node:util'
import { badArgument } from '../errors.js'
import { pathOf } from './paths.js'

const READ_BYTES = 2 ** 20

export interface Source {
  next(): Promise<IteratorResult<unknown>>
  /** It does not wait for an answer to `next`, which may never come, and it does not throw. */
  close(): Promise<void>
}

/** The number of each file that this thread is loading. */
const reading = new Map<Source, number>()

export async function isBeingLoaded(path: string): Promise<boolean> {
  const stats = reading.size === 0 ? undefined : await fs.stat(path).catch(() => undefined)
  return [...reading.values()].some((file) => file === stats?.ino)
}

function ignore(): void {}

/** It gives the same buffer each time. */
async function* readPieces(path: string): AsyncGenerator<Uint8Array> {
  const file = await fs.open(path, 'r')
  try {
    for (const buffer = Buffer.allocUnsafeSlow(READ_BYTES); ; ) {
      const { bytesRead } = await file.read(buffer, 0, buffer.length, null)
      if (bytesRead === 0) return
      yield buffer.subarray(0, bytesRead)
    }
  } finally {
    await file.close()
  }
}

function ofIterable(iterable: AsyncIterable<unknown>): Source {
  const pieces = iterable[Symbol.asyncIterator]()
  let isWaiting = false
  return {
    async next() {
      isWaiting = true
      try {
        return await pieces.next()
      } finally {
        isWaiting = false
      }
    },
    async close() {
      // This is all that `for await` does, and it leaves a server's request able to be answered.
      const closing = (async () => pieces.return?.())().then(ignore, ignore)
      if (!isWaiting) return closing
      // A stream ignores `return` until it has answered. Destroying a request would close its socket.
      const stream = Object(iterable)
      if (typeof stream.pipe === 'function' && typeof stream.method !== 'string') stream.destroy?.()
    },
  }
}

/** A web stream's iterator cannot be ended while it waits, but its reader can. */
function ofWebStream(stream: ReadableStream<unknown>): Source {
  const reader = stream.getReader()
  return {
    next: () => reader.read() as Promise<IteratorResult<unknown>>,
    async close() {
      reader.cancel().catch(ignore)
      reader.releaseLock()
    },
  }
}

/** Waiting for a named pipe as for a file takes one of Node's four threads, which nothing can get back. On Linux it can be polled. */
async function openPath(path: string): Promise<Source> {
  const stats = await fs.stat(path)
  if (stats.isFIFO() && process.platform === 'linux' && !process.versions.bun && !process.versions.deno) {
    const fd = await promisify(open)(path, constants.O_RDONLY | constants.O_NONBLOCK)
    const { Socket } = require('node:net') as typeof import('node:net')
    return ofIterable(new Socket({ fd, readable: true, writable: false }))
  }
  const pieces = readPieces(path)
  if (!stats.isFile()) return ofIterable(pieces)
  const source: Source = {
    next: () => pieces.next(),
    close: () =>
      pieces
        .return(undefined)
        .then(ignore, ignore)
        .then(() => void reading.delete(source)),
  }
  reading.set(source, stats.ino)
  return source
}

function ofPath(path: string): Source {
  const opening = openPath(path)
  return {
    next: () => opening.then((source) => source.next()),
    close: () => opening.then((source) => source.close(), ignore),
  }
}

export function sourceOf(given: unknown): Source {
  const path = pathOf(given)
  if (path !== undefined) return ofPath(path)
  if (typeof Object(given).getReader === 'function') return ofWebStream(given as ReadableStream<unknown>)
  if (typeof Object(given)[Symbol.asyncIterator] === 'function') return ofIterable(given as AsyncIterable<unknown>)
  throw badArgument('The source must be a path, a file URL or an async iterable of bytes', given)
}
