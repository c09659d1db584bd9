/**
 * The bytes of one save, made a little in each turn of the event loop.
 *
 * Until the last entry has been read, each key that is written adds a state to a snapshot's history, and a history of an eighth of
 * the collection is sealed with a copy of it. So a collection that is being written to is read faster, and ahead of the target.
 */
import { performance } from 'node:perf_hooks'
import type { Frozen } from '../collections/traits.js'
import { Chunker } from './chunks.js'
import { type Description, END, uint32, writeDescription } from './format.js'
import { FrameWriter, HEADER, lengthOf } from './frames.js'
import { nextTurn } from './waiting.js'

/** A turn reads chunks until there have been this many entries for each recorded state, or this many milliseconds have passed. */
const ENTRIES_PER_STATE = 32
const TURN = 10
/** The most bytes that may wait for the target. */
const MOST_AHEAD = 2 ** 24

export class Output {
  private readonly chunker: Chunker
  private readonly writer = new FrameWriter()
  private ready: Buffer[] = []
  private stage: 'describing' | 'reading' | 'checking' | 'done' = 'describing'

  constructor(
    private readonly description: Description,
    readonly frozen: Frozen,
    encode: ((entry: unknown) => unknown) | undefined,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.chunker = new Chunker(frozen, description.collection !== 'AvlSet', encode)
  }

  /** Has `write` take all the frames, some at a time. It is never left running. */
  async writeTo(write: (frames: Buffer[]) => Promise<void>): Promise<void> {
    for (this.step(); this.ready.length !== 0 || this.stage !== 'done'; ) {
      if (this.ready.length === 0) await this.takeTurn()
      else await this.readAheadOf(write(this.ready.splice(0)))
    }
  }

  private async readAheadOf(writing: Promise<void>): Promise<void> {
    let isWriting = true
    const ended = (): void => {
      isWriting = false
    }
    const written = writing.then(ended, ended)
    try {
      while (isWriting && this.stage === 'reading' && this.frozen.states() > 0 && this.hasRoom()) await this.takeTurn()
    } catch (error) {
      await written
      throw error
    }
    await writing
  }

  private hasRoom(): boolean {
    return lengthOf(this.ready) < MOST_AHEAD
  }

  private async takeTurn(): Promise<void> {
    await nextTurn() // A target may take what it is given without letting the event loop turn.
    this.signal?.throwIfAborted()
    const deadline = performance.now() + TURN
    do this.step()
    while (this.isBehind() && this.hasRoom() && performance.now() < deadline)
  }

  private isBehind(): boolean {
    return this.stage === 'reading' && this.chunker.count < ENTRIES_PER_STATE * this.frozen.states()
  }

  private step(): void {
    const { writer, chunker, frozen, ready } = this
    if (this.stage === 'describing') {
      ready.push(Buffer.concat([HEADER, writer.frame([writeDescription(this.description)])]))
      this.stage = 'reading'
    } else if (this.stage === 'reading') {
      const bodies = chunker.nextBodies()
      for (const body of bodies) ready.push(writer.frame(body))
      if (bodies.length !== 0) return
      frozen.release()
      this.stage = 'checking'
    } else if (!frozen.check?.finish()) {
      ready.push(writer.frame([Buffer.of(END), uint32(chunker.count)]))
      this.stage = 'done'
    }
  }
}
