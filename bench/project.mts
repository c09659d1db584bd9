// The project's own files. The benchmark runs from a compiled copy, so a relative path would not find them.
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'

export const require = createRequire(import.meta.url)
export const root = dirname(require.resolve('avlmap/package.json'))

export function importFrom<Module>(folder: string, path: string): Promise<Module> {
  return import(pathToFileURL(join(folder, path)).href)
}
