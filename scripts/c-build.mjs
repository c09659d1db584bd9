// Compiling the C core without Node, for its tests and its benchmark.
import { mkdirSync, readdirSync, rmSync } from 'node:fs'
import { basename, join } from 'node:path'
import { root, run } from './run.mjs'

export function sourcesIn(folder, extension = '.c') {
  return readdirSync(join(root, folder))
    .filter((name) => name.endsWith(extension))
    .map((name) => join(root, folder, name))
}

/** An empty folder for build output. */
export function workFolder(name) {
  const folder = join(root, '.cache', name)
  rmSync(folder, { recursive: true, force: true })
  mkdirSync(folder, { recursive: true })
  return folder
}

/** Returns the object files. */
export function compileCore(folder, compiler, flags) {
  const sources = sourcesIn('csrc')
  run(compiler, ['-std=c99', ...flags, '-c', ...sources], { cwd: folder })
  return sources.map((source) => join(folder, `${basename(source, '.c')}.o`))
}
