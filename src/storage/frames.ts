/** A file as a header and then frames, each checked by a digest of itself and of all that came before. */
import { createHash } from 'node:crypto'
import { damaged, MAGIC, MOST_BODY, uint32, unreadable, VERSION } from './format.js'
import type { Input } from './input.js'

const DIGEST_BYTES = 32

/** A number and then its complement, so that it can be checked before it is used. */
function guarded(number: number): Buffer {
  return Buffer.concat([uint32(number), uint32(~number)])
}

export const HEADER: Buffer = Buffer.concat([MAGIC, guarded(VERSION)])

function digestOf(previous: Buffer, body: readonly Uint8Array[]): Buffer {
  const hash = createHash('sha256').update(previous)
  for (const piece of body) hash.update(piece)
  return hash.digest()
}

export function lengthOf(pieces: readonly Uint8Array[]): number {
  return pieces.reduce((sum, piece) => sum + piece.length, 0)
}

export class FrameWriter {
  private digest = HEADER

  frame(body: readonly Uint8Array[]): Buffer {
    this.digest = digestOf(this.digest, body)
    return Buffer.concat([guarded(lengthOf(body)), ...body, this.digest])
  }
}

export class FrameReader {
  private digest = HEADER

  constructor(private readonly input: Input) {}

  private cutShort(): Error {
    return unreadable(`it is cut short, after ${this.input.offset} bytes`)
  }

  private async take(length: number): Promise<Buffer> {
    const bytes = await this.input.take(length)
    if (bytes.length < length) throw this.cutShort()
    return bytes
  }

  private async takeGuarded(name: string): Promise<number> {
    const bytes = await this.take(8)
    if (bytes.readInt32LE(0) !== ~bytes.readInt32LE(4)) throw damaged(`${name} at byte ${this.input.offset - 8}`)
    return bytes.readUInt32LE(0)
  }

  async readHeader(): Promise<void> {
    const magic = await this.input.take(MAGIC.length)
    if (!magic.equals(MAGIC.subarray(0, magic.length))) {
      const advice =
        magic[0] === 0x1f && magic[1] === 0x8b ? '; it looks like gzip, so load it through createGunzip()' : ''
      throw unreadable(`it is another kind of file, which does not start as avlmap's do${advice}`)
    }
    const version = await this.takeGuarded('the version')
    if (version > VERSION) {
      throw unreadable(
        `it is of format version ${version}, from a later avlmap; this one reads up to version ${VERSION}`,
      )
    }
    if (version !== VERSION) throw damaged('the version')
  }

  /** The body of the next frame, once it has been checked. */
  async read(): Promise<Buffer> {
    const start = this.input.offset
    const length = await this.takeGuarded('the length')
    if (length === 0 || length > MOST_BODY) throw damaged(`the length at byte ${start}`)
    const bytes = await this.take(length + DIGEST_BYTES)
    const body = bytes.subarray(0, length)
    this.digest = digestOf(this.digest, [body])
    if (!this.digest.equals(bytes.subarray(length))) throw damaged(`the checksum of the frame at byte ${start}`)
    return body
  }

  async readEnd(): Promise<void> {
    const end = this.input.offset
    if ((await this.input.take(1)).length !== 0) throw damaged(`it goes on past its end, at byte ${end}`)
  }
}
