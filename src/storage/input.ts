/** Taking exact numbers of bytes from a source that gives them in any pieces. */
import { allocating, badArgument } from '../errors.js'
import { typedArrayNameOf } from '../typed-arrays.js'

/** Room is made for this much at once. Beyond it, only for about as much again as has really come. */
const FIRST_ROOM = 2 ** 20

export class Input {
  /** How many bytes have been taken. */
  offset = 0
  /** It is used up before another is asked for, so a source may give the same buffer again. */
  private piece: Uint8Array = new Uint8Array(0)
  private isEnded = false

  constructor(private readonly next: () => Promise<IteratorResult<unknown>>) {}

  private async refill(): Promise<void> {
    const { done, value } = await this.next()
    if (done) this.isEnded = true
    else if (typedArrayNameOf(value) === 'Uint8Array') this.piece = value as Uint8Array
    else throw badArgument('The source must give Buffers or Uint8Arrays, so a stream may have no encoding', value)
  }

  /** The next `length` bytes in memory of their own, or fewer if the source ends. */
  async take(length: number): Promise<Buffer> {
    let bytes = Buffer.allocUnsafeSlow(Math.min(length, FIRST_ROOM))
    let taken = 0
    while (taken < length) {
      while (this.piece.length === 0 && !this.isEnded) await this.refill()
      if (this.isEnded) break
      const part = this.piece.subarray(0, length - taken)
      if (taken + part.length > bytes.length) {
        const longer = allocating(() => Buffer.allocUnsafeSlow(Math.min(length, 2 * (taken + part.length))))
        bytes.copy(longer, 0, 0, taken)
        bytes = longer
      }
      bytes.set(part, taken)
      taken += part.length
      this.piece = this.piece.subarray(part.length)
    }
    this.offset += taken
    return bytes.subarray(0, taken)
  }
}
