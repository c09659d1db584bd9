/**
 * Saves to one file, from one thread. Two are written at a time, and the newest that waits goes next. A save is done once the
 * file has its entries or a later call's, so an older one is written only if all the later ones fail.
 */
import type { Output } from './output.js'
import { follow } from './paths.js'
import { Replacement } from './replace.js'
import { abortable } from './waiting.js'

const MOST_WRITING = 2

interface Save {
  isWriting: boolean
  /** Whether a later save's file has been installed. */
  isOvertaken: boolean
  /** Ends its wait, when either of those becomes true. */
  wake(): void
}

const OVERTAKEN = Symbol('overtaken')

class Queue {
  /** Those that have not ended, oldest first. */
  readonly saves: Save[] = []
  /** Files are installed one at a time, so that an older one cannot undo a newer. */
  private installing: Promise<unknown> = Promise.resolve()

  async run(replacement: Replacement, output: Output, signal: AbortSignal | undefined): Promise<void> {
    const save: Save = { isWriting: false, isOvertaken: false, wake: () => undefined }
    const woken = new Promise<void>((resolve) => {
      save.wake = resolve
    })
    function checkWanted(): void {
      signal?.throwIfAborted()
      if (save.isOvertaken) throw OVERTAKEN
    }
    this.saves.push(save)
    this.startNewest()
    try {
      await abortable(woken, signal)
      checkWanted()
      await replacement.write(output, checkWanted)
      const installed = this.installing.then(async () => {
        checkWanted()
        await replacement.install(signal)
        this.overtakeBefore(save)
      })
      this.installing = installed.catch(() => undefined)
      await installed
    } catch (error) {
      await replacement.discard()
      if (error !== OVERTAKEN) throw error
    } finally {
      this.saves.splice(this.saves.indexOf(save), 1)
      this.startNewest()
    }
  }

  private startNewest(): void {
    const newest = this.saves.at(-1)
    if (newest === undefined || this.saves.filter((save) => save.isWriting).length === MOST_WRITING) return
    newest.isWriting = true
    newest.wake()
  }

  private overtakeBefore(winner: Save): void {
    for (const save of this.saves.slice(0, this.saves.indexOf(winner))) {
      save.isOvertaken = true
      save.wake()
    }
  }
}

const queues = new Map<string, Queue>()

/** Saves find their files one at a time, so that they keep their order by whatever paths they came. */
let finding: Promise<unknown> = Promise.resolve()

export async function saveInTurn(given: string, output: Output, signal: AbortSignal | undefined): Promise<void> {
  const found = finding.then(() => follow(given))
  finding = found.catch(() => undefined)
  const [path, old] = await abortable(found, signal)
  const queue = queues.get(path) ?? new Queue()
  queues.set(path, queue)
  try {
    await queue.run(new Replacement(path, old), output, signal)
  } finally {
    if (queue.saves.length === 0 && queues.get(path) === queue) queues.delete(path)
  }
}
