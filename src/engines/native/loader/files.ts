/** The loader's use of the file system. It avoids `existsSync` and `readFileSync`, which tests often replace. */

const fs = (): typeof import('node:fs') => require('node:fs')

/** Throws if it cannot tell, as when permission is lacking. */
export function exists(path: string): boolean {
  try {
    // Not `accessSync`, for which Deno wants a further permission.
    return fs().statSync(path, { throwIfNoEntry: false }) !== undefined
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOTDIR') return false
    throw error
  }
}

/** The file's bytes, or the first `most` of them. */
export function readFile(path: string, most: number = Number.POSITIVE_INFINITY): Buffer {
  const { openSync, fstatSync, readSync, closeSync } = fs()
  // Another realm may not have the global.
  const { Buffer } = require('node:buffer') as typeof import('node:buffer')
  const file = openSync(path, 'r')
  try {
    const bytes = Buffer.allocUnsafe(Math.min(fstatSync(file).size, most))
    let length = 0
    while (length < bytes.length) {
      const count = readSync(file, bytes, length, bytes.length - length, length)
      if (!count) break
      length += count
    }
    return bytes.subarray(0, length)
  } finally {
    closeSync(file)
  }
}
