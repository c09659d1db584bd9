/** The times at which a history's snapshots were taken, and how many of each are still open. */

/** Snapshots with no write between them share an epoch. It refers to nothing, so that the registry may hold it. */
export interface Epoch {
  readonly time: number
  open: number
  /** How many changed keys its reads have had to pass. */
  passed: number
}

/**
 * What an epoch's snapshots share, and so what is collected when they have all been forgotten. Registering the snapshots themselves
 * would keep their map alive through young collections.
 */
export interface Pin {
  readonly epoch: Epoch
}

/**
 * Closes the epochs of forgotten snapshots. One serves all maps: on Node.js 20, a registry that is collected with a
 * callback pending stops every other in the process. Where the runtime has none, a snapshot lasts until it is released.
 */
const registry =
  typeof FinalizationRegistry === 'function'
    ? new FinalizationRegistry<Epoch>((forgotten) => {
        forgotten.open = 0
      })
    : undefined

export class Epochs {
  /** In ascending order. Closed ones stay until they are the last, or until `openTimes`. */
  private list: Epoch[] = []
  /** How many would be open if none had closed since the last `forgetClosed`. */
  private count = 0
  /** The pin of the snapshots that have been taken since the last write, if any is open. */
  private current: Pin | undefined = undefined

  /** The pin for a snapshot that is taken `now`. */
  pinAt(now: number): Pin {
    if (this.current !== undefined) return this.current
    const epoch = { time: now, open: 0, passed: 0 }
    const pin = { epoch }
    registry?.register(pin, epoch, epoch)
    this.list.push(epoch)
    this.count++
    this.current = pin
    return pin
  }

  /** Call at each write. The next snapshot starts a new epoch. */
  advance(): void {
    this.current = undefined
  }

  /** For when forgetting every snapshot frees the history anyway. The registry lets go only as the event loop turns. */
  stopWatching(): void {
    for (const epoch of this.list) registry?.unregister(epoch)
  }

  release(pin: Pin): void {
    if (--pin.epoch.open !== 0) return
    if (this.current === pin) this.current = undefined
    registry?.unregister(pin.epoch)
  }

  newestOpen(): Epoch | undefined {
    const { list } = this
    while (list.length !== 0 && list[list.length - 1].open === 0) list.pop()
    return list.length === 0 ? undefined : list[list.length - 1]
  }

  /** Says whether any has closed since the last call. */
  forgetClosed(): boolean {
    const before = this.count
    this.count = this.openTimes().length
    return this.count !== before
  }

  openTimes(): number[] {
    this.list = this.list.filter((epoch) => epoch.open !== 0)
    return this.list.map((epoch) => epoch.time)
  }
}
