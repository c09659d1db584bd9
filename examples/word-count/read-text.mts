import { readFileSync } from 'node:fs'

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission to read it was denied',
}

function encodingOf(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le'
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be'
  return 'utf-8'
}

/** The text of a file in UTF-8, or in UTF-16 with a byte-order mark. Anything else is an error, not a guess. */
export function readText(path: string): string {
  let bytes: Buffer
  try {
    bytes = readFileSync(path)
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException
    throw new Error(`Cannot read ${path}: ${CAUSES[code] ?? message}.`)
  }
  const encoding = encodingOf(bytes)
  let text: string
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes)
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    if (code === 'ERR_STRING_TOO_LONG') throw new Error(`Cannot read ${path}: it is too large for one string.`)
    throw new Error(`Cannot decode ${path}: it is not valid ${encoding.toUpperCase()}. Save it as UTF-8.`)
  }
  if (text.includes('\0')) {
    const cause = 'it has NUL characters, so it is binary, UTF-32, or UTF-16 with no byte-order mark'
    throw new Error(`Cannot decode ${path}: ${cause}. Save it as UTF-8.`)
  }
  return text
}
