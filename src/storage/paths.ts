/** From what a user names to the file that it means. */
import { realpathSync, type Stats } from 'node:fs'
import * as fs from 'node:fs/promises'
import { basename, dirname, isAbsolute, join, resolve, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { badArgument } from '../errors.js'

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

/** Gives `undefined` in place of an error with one of these codes. */
export async function unless<T>(codes: readonly string[], action: Promise<T>): Promise<T | undefined> {
  try {
    return await action
  } catch (error) {
    if (codes.includes(Object(error).code)) return undefined
    throw error
  }
}

/** The system's own call fails on some file systems, such as a RAM disk on Windows. Node's version goes link by link. */
async function realpath(path: string): Promise<string> {
  return (await unless(['EISDIR', 'EINVAL', 'ENOSYS', 'ENOTSUP', 'UNKNOWN'], fs.realpath(path))) ?? realpathSync(path)
}

/** Where links lead, even to a file that does not exist yet, and the file that is there. */
export async function follow(path: string): Promise<[path: string, old: Stats | undefined]> {
  const old = await unless(['ENOENT'], fs.stat(path))
  if (old?.isFile() === false || path.endsWith(sep))
    throw badArgument('The path must name a regular file; for a device or a pipe, pass a stream', path)
  // Bun asks through a descriptor. If another save replaces the file meanwhile, it finds none, or one that is "(deleted)".
  const real = old && (await unless(['ENOENT'], realpath(path)))
  if (real?.endsWith(' (deleted)') === false) return [real, old]
  const link = await unless(['ENOENT', 'EINVAL'], fs.readlink(path))
  const folder = await realpath(dirname(path))
  if (link === undefined) return [join(folder, basename(path)), old]
  const target = absolute(folder, link)
  if (old !== undefined) await fs.stat(target) // A link in /proc may lead to a file that has no name.
  return follow(target)
}
