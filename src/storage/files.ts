/** Reading a file, and replacing one so that the old or the new is always there, whole. */
import { randomBytes } from 'node:crypto'
import type { Stats } from 'node:fs'
import * as fs from 'node:fs/promises'
import { basename, dirname, isAbsolute, join, resolve, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { badArgument } from '../errors.js'
import { abortable } from './options.js'

const READ_BYTES = 2 ** 20

/** Not `resolve`, which takes `link/..` for no step at all. Only Windows does that too. */
function absolute(folder: string, path: string): string {
  if (process.platform === 'win32') return resolve(folder, path)
  return isAbsolute(path) ? path : `${folder}${sep}${path}`
}

/** The absolute path that `place` names, if it is a path or a URL. */
export function pathOf(place: unknown): string | undefined {
  // Another realm has a URL of its own.
  const url = typeof place === 'string' ? (/^file:\/\//i.test(place) ? place : undefined) : Object(place).href
  if (place === '' || (typeof url === 'string' && !/^file:/i.test(url)))
    throw badArgument('It must be a path or a file URL', url ?? place)
  if (typeof url === 'string') return fileURLToPath(url)
  return typeof place === 'string' ? absolute(process.cwd(), place) : undefined
}

/** It gives the same buffer each time. */
export async function* readPieces(path: string): AsyncGenerator<Uint8Array> {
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

/** Gives `undefined` in place of an error with one of these codes. */
async function unless<T>(codes: readonly string[], action: Promise<T>): Promise<T | undefined> {
  try {
    return await action
  } catch (error) {
    if (codes.includes(Object(error).code)) return undefined
    throw error
  }
}

/** Where links lead, even to a file that does not exist yet, and the file that is there. */
async function follow(path: string): Promise<[path: string, old: Stats | undefined]> {
  const old = await unless(['ENOENT'], fs.stat(path))
  if (old?.isFile() === false || path.endsWith(sep))
    throw badArgument('The path must name a regular file; for a device or a pipe, pass a stream', path)
  if (old !== undefined) return [await fs.realpath(path), old]
  const link = await unless(['ENOENT', 'EINVAL'], fs.readlink(path))
  const folder = await fs.realpath(dirname(path))
  return link === undefined ? [join(folder, basename(path)), undefined] : follow(absolute(folder, link))
}

/** What a system says that cannot do something to a folder or a file, or does not let this user. */
const NOT_POSSIBLE = ['EPERM', 'EACCES', 'EISDIR', 'EINVAL', 'ENOSYS', 'ENOTSUP']

async function writeSynced(
  file: fs.FileHandle,
  pieces: AsyncIterable<Uint8Array>,
  old: Stats | undefined,
): Promise<void> {
  try {
    if (old !== undefined) {
      await unless(NOT_POSSIBLE, file.chown(old.uid, old.gid))
      await unless(NOT_POSSIBLE, file.chmod(old.mode & 0o777))
    }
    for await (const piece of pieces) await file.writeFile(piece)
    await file.sync()
  } catch (error) {
    await file.close().catch(() => undefined)
    throw error
  }
  await file.close()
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

async function replace(
  path: string,
  old: Stats | undefined,
  pieces: AsyncIterable<Uint8Array>,
  mayRename: () => Promise<void>,
): Promise<void> {
  const temporary = join(dirname(path), `.avlmap-${randomBytes(8).toString('hex')}.tmp`)
  const file = await fs.open(temporary, 'wx', old === undefined ? 0o666 : old.mode & 0o777)
  try {
    await writeSynced(file, pieces, old)
    await mayRename()
    await fs.rename(temporary, path)
  } catch (error) {
    await fs.unlink(temporary).catch(() => undefined)
    throw error
  }
  await unless(NOT_POSSIBLE, syncFolder(dirname(path)))
}

/** For each file that is being saved to: when all that have begun will have ended. */
const busy = new Map<string, Promise<unknown>>()

/** Saves find their files one at a time, so that they keep their order by whatever paths they came. */
let finding: Promise<unknown> = Promise.resolve()

/** Saves to one file take its place in the order in which they began, so that a slow one cannot undo a later one. */
export async function replaceFile(
  given: string,
  pieces: AsyncIterable<Uint8Array>,
  signal: AbortSignal | undefined,
): Promise<void> {
  const found = finding.then(() => follow(given))
  finding = found.catch(() => undefined)
  const [path, old] = await abortable(found, signal)
  const earlier = busy.get(path)
  const saving = replace(path, old, pieces, async () => {
    await abortable(earlier, signal)
  })
  const all: Promise<unknown> = Promise.allSettled([earlier, saving]).then(
    () => busy.get(path) === all && busy.delete(path),
  )
  busy.set(path, all)
  return saving
}
