/** Replacing a file, so that the old or the new is always there, whole. */
import { randomBytes } from 'node:crypto'
import { constants, type Stats } from 'node:fs'
import * as fs from 'node:fs/promises'
import { dirname, join } from 'node:path'
import type { Output } from './output.js'
import { unless } from './paths.js'
import { isBeingLoaded } from './sources.js'
import { abortable, sleep } from './waiting.js'

/** What a system says that cannot do something to a folder or a file, or does not let this user. */
const NOT_POSSIBLE = ['EPERM', 'EACCES', 'EISDIR', 'EINVAL', 'ENOSYS', 'ENOTSUP', 'ERR_ACCESS_DENIED']

/** Why a rename may be refused, by its code. */
const REFUSALS: Record<string, string> = {
  EPERM: 'on Windows, another program or thread may have it open; elsewhere this user may not replace it',
  EACCES: 'on Windows, another program or thread may have it open; elsewhere this user may not replace it',
  EBUSY: "it is in use, or is mounted by itself, as a container's volume may be. Mount its folder instead",
}
/** The milliseconds before each new try. A reader or a virus scanner mostly lets go within them. */
const RENAME_WAITS = [10, 20, 40, 80, 150, 300, 400, 500, 500]

/** Node's permission model denies `fchown`, `fchmod` and in later versions `fsync`, but allows the same by path and `O_SYNC`. */
function isConfined(): boolean {
  return (process as { permission?: unknown }).permission !== undefined
}

async function takeAccessOf({ uid, gid, mode }: Stats, file: fs.FileHandle, path: string): Promise<void> {
  const chown = (owner: number): Promise<void> => (isConfined() ? fs.chown(path, owner, gid) : file.chown(owner, gid))
  // Only root may give a file away, but any member of the group may keep that.
  await unless(
    NOT_POSSIBLE,
    chown(uid).catch(() => chown(-1)),
  )
  await unless(NOT_POSSIBLE, isConfined() ? fs.chmod(path, mode & 0o777) : file.chmod(mode & 0o777))
}

async function append(file: fs.FileHandle, frames: Buffer[]): Promise<void> {
  // `writeFile` takes a turn of the event loop for each 512 KiB, which is too slow for a save that has read ahead.
  let written = frames.length === 1 ? 0 : (await file.writev(frames)).bytesWritten
  for (const frame of frames) {
    if (written < frame.length) await file.writeFile(frame.subarray(Math.max(0, written)))
    written -= frame.length
  }
}

async function rename(from: string, to: string, signal: AbortSignal | undefined): Promise<void> {
  for (let tries = 0; ; ) {
    try {
      return await fs.rename(from, to)
    } catch (error) {
      const reason = REFUSALS[Object(error).code]
      if (reason === undefined) throw error
      // Windows refuses while a file is open. One that this thread is loading is sure to be closed, so those tries do not count.
      const wait = (await isBeingLoaded(to)) ? RENAME_WAITS[0] : RENAME_WAITS[tries++]
      if (wait !== undefined) await abortable(sleep(wait), signal)
      else throw Object.assign(error as Error, { message: `${Object(error).message}. The old file stays: ${reason}` })
    }
  }
}

/** Makes a rename outlast a loss of power. */
async function syncFolder(path: string): Promise<void> {
  const folder = await fs.open(path, 'r')
  try {
    await folder.sync()
  } finally {
    await folder.close()
  }
}

/** A new file, beside the one that it is to replace. */
export class Replacement {
  /** `undefined` unless there is such a file. */
  private temporary: string | undefined = undefined

  constructor(
    private readonly path: string,
    private readonly old: Stats | undefined,
  ) {}

  /** Writes and syncs all of it. `checkWanted` may throw, to end that early. */
  async write(output: Output, checkWanted: () => void): Promise<void> {
    const { old } = this
    const temporary = join(dirname(this.path), `.avlmap-${randomBytes(8).toString('hex')}.tmp`)
    const { O_WRONLY, O_CREAT, O_EXCL, O_SYNC } = constants
    const flags = isConfined() ? O_WRONLY | O_CREAT | O_EXCL | O_SYNC : 'wx'
    const file = await fs.open(temporary, flags, old === undefined ? 0o666 : old.mode & 0o777)
    this.temporary = temporary
    try {
      if (old !== undefined) await takeAccessOf(old, file, temporary)
      await output.writeTo(async (frames) => {
        checkWanted()
        await append(file, frames)
      })
      await unless(['ERR_ACCESS_DENIED'], file.sync())
    } catch (error) {
      await file.close().catch(() => undefined)
      throw error
    }
    await file.close()
  }

  async install(signal: AbortSignal | undefined): Promise<void> {
    await rename(this.temporary as string, this.path, signal)
    this.temporary = undefined
    await unless(NOT_POSSIBLE, syncFolder(dirname(this.path)))
  }

  /** Deletes it, unless it has been installed. */
  async discard(): Promise<void> {
    if (this.temporary !== undefined) await fs.unlink(this.temporary).catch(() => undefined)
  }
}
