// Compiling the C core without Node, for its tests and its benchmark.
import { mkdirSync, readdirSync, rmSync } from 'node:fs'
import { basename, join } from 'node:path'
import { root, run } from '../run.mjs'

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

export const WARNINGS = ['-Wall', '-Wextra', '-Werror', '-pedantic']
export const SANITIZERS = ['-fsanitize=address,undefined', '-fno-sanitize-recover=all', '-fno-omit-frame-pointer']

/** Runs pass entries to their neighbours only beyond the first page. Small segments and pools reach their every step too. */
export const SMALL_PAGES = ['-DAVL_PAGE_RUNS=4u', '-DAVL_SEGMENT_ITEMS=64u', '-DAVL_POOL_PAGE=65536u']
/** Runs of 4 and pages of 4 runs reach every rotation and every path of growth with small inputs. */
export const SMALL_RUNS = ['-DAVL_RUN_CAPACITY=4', ...SMALL_PAGES]
export const LOW_LIMITS = ['-DAVL_TEST_LOW_LIMITS', '-DAVL_MAX_ENTRIES=200000', '-DAVL_MAX_NODES=70000']

export const seed = process.env.SEED ?? String(Math.floor(Math.random() * 2 ** 31))

/** Builds the core with `sources` into a program in a new folder, and returns its path. */
export function buildProgram(name, compiler, flags, sources = sourcesIn('test/c')) {
  const program = join(workFolder(name), 'program')
  const all = [...sourcesIn('csrc'), ...sources]
  run(compiler, ['-std=c99', '-g', ...flags, ...all, '-pthread', '-lm', '-o', program])
  return program
}
