// The project's own files. The benchmark runs from a compiled copy, so a relative path would not find them.
import { mkdtempSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'

export const require = createRequire(import.meta.url)
export const root = dirname(require.resolve('avlmap/package.json'))

export function importFrom<Module>(folder: string, path: string): Promise<Module> {
  return import(pathToFileURL(join(folder, path)).href)
}

/** A path in a new folder, which goes when this process does. */
export function scratchFile(name: string): string {
  const folder = mkdtempSync(join(tmpdir(), 'avlmap-bench-'))
  process.on('SIGTERM', () => process.exit()).on('exit', () => rmSync(folder, { recursive: true }))
  return join(folder, name)
}
