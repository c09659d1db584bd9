// Saving to memory, and files made by hand as docs/format.md describes them.
import { createHash } from 'node:crypto'
import { Writable } from 'node:stream'
import { save } from 'avlmap/storage'

/** A stream that calls `take` with each piece. */
export const sink = (take = () => {}) =>
  new Writable({
    write(piece, _, done) {
      take(piece)
      done()
    },
  })

export async function bytesOf(collection, options) {
  const pieces = []
  await save(
    collection,
    sink((piece) => pieces.push(piece)),
    options,
  )
  return Buffer.concat(pieces)
}

/** Gives the bytes in pieces of `length`, in one buffer that it uses again. */
export async function* sourceOf(bytes, length = bytes.length) {
  const piece = Buffer.alloc(length)
  for (let at = 0; at < bytes.length; at += length) yield piece.subarray(0, bytes.copy(piece, 0, at, at + length))
}

export function uint32(number) {
  const bytes = Buffer.alloc(4)
  bytes.writeUInt32LE(number >>> 0)
  return bytes
}

export const guarded = (number) => Buffer.concat([uint32(number), uint32(~number)])
export const headerOf = (version) => Buffer.concat([Buffer.from('8941564c0d0a1a0a', 'hex'), guarded(version)])

/** A file with these bodies, whose lengths and checksums are right. */
export function fileOf(bodies) {
  let digest = headerOf(1)
  const frames = bodies.map((body) => {
    digest = createHash('sha256').update(digest).update(body).digest()
    return Buffer.concat([guarded(body.length), body, digest])
  })
  return Buffer.concat([headerOf(1), ...frames])
}

export function bodiesOf(file) {
  const bodies = []
  for (let at = 16; at < file.length; at += 8 + bodies.at(-1).length + 32) {
    bodies.push(Buffer.from(file.subarray(at + 8, at + 8 + file.readUInt32LE(at))))
  }
  return bodies
}
