/**
 * Saves to one file, from one thread. Two are written at a time, and the newest that waits goes next. A save is done once the
 * file has its entries or a later call's, so an older one is written only if all the later ones fail.
 */
import type { Output } from './output.js'
import { follow } from './paths.js'
import { Replacement } from './replace.js'
import { abortable } from './waiting.js'

const MOST_WRITING = 2

const OVERTAKEN = Symbol('overtaken')

class Save {
  isWriting = false
  /** Whether it has no more to do: a later save's file has been installed, or it has a `leader`. */
  isOvertaken = false
  /** The outcome of a later save, which is to be its own too. */
  leader: Promise<void> | undefined = undefined
  /** Ends its wait, when it is writing or overtaken. */
  wake = (): void => undefined
  readonly woken = new Promise<void>((resolve) => {
    this.wake = resolve
  })

  constructor(
    readonly given: string,
    readonly output: Output,
    readonly signal: AbortSignal | undefined,
  ) {}

  overtake(): void {
    this.isOvertaken = true
    this.wake()
  }

  checkWanted(): void {
    this.signal?.throwIfAborted()
    if (this.isOvertaken) throw OVERTAKEN
  }
}

class Queue {
  /** Those that have not ended, oldest first. */
  readonly saves: Save[] = []
  /** Files are installed one at a time, so that an older one cannot undo a newer. */
  private installing: Promise<unknown> = Promise.resolve()

  async run(save: Save, replacement: Replacement): Promise<void> {
    this.saves.push(save)
    this.startNewest()
    try {
      await abortable(save.woken, save.signal)
      save.checkWanted()
      await replacement.write(save.output, () => save.checkWanted())
      const installed = this.installing.then(async () => {
        save.checkWanted()
        await replacement.install(save.signal)
        for (const older of this.saves.slice(0, this.saves.indexOf(save))) older.overtake()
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
}

const queues = new Map<string, Queue>()

/** Saves find their files one at a time, so that they keep their order by whatever paths they came. */
let finding: Promise<unknown> = Promise.resolve()

async function findAndRun(save: Save): Promise<void> {
  const found = finding.then(() => follow(save.given))
  finding = found.catch(() => undefined)
  const [path, old] = await abortable(found, save.signal)
  const queue = queues.get(path) ?? new Queue()
  queues.set(path, queue)
  try {
    await queue.run(save, new Replacement(path, old))
  } finally {
    if (queue.saves.length === 0 && queues.get(path) === queue) queues.delete(path)
  }
  if (save.leader !== undefined) await abortable(save.leader, save.signal)
}

/** For each collection, its saves that have neither ended nor a leader, oldest first. */
const pending = new WeakMap<object, Set<Save>>()

/** Of the saves of one collection to one path that wait with a copy of it, all but the newest let go of that, and follow the new call. */
export function saveInTurn(
  given: string,
  origin: object,
  output: Output,
  signal: AbortSignal | undefined,
): Promise<void> {
  const save = new Save(given, output, signal)
  const saves = pending.get(origin) ?? new Set()
  const outcome = findAndRun(save).finally(() => saves.delete(save))
  const copies = [...saves].filter((old) => old.given === given && !old.isWriting && old.output.frozen.isCopy())
  for (const old of signal?.aborted ? [] : copies.slice(0, -1)) {
    saves.delete(old)
    old.output.frozen.release()
    if (!old.isOvertaken) old.leader = outcome
    old.overtake()
  }
  pending.set(origin, saves.add(save))
  return outcome
}
