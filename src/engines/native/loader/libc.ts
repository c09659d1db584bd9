/**
 * Which C library this process runs on. It uses no dependency, since a process that may read only avlmap's folder
 * cannot load one.
 */
import { readFile } from './files.js'

export type Libc = 'glibc' | 'musl'

/** Deno says what it was built for, and would ask for a permission before either of the other ways. */
function fromDeno(): Libc | undefined {
  const target = (globalThis as { Deno?: { build: { target: string } } }).Deno?.build.target
  if (target?.endsWith('-musl')) return 'musl'
  return target?.endsWith('-gnu') ? 'glibc' : undefined
}

/** Linkers put the name of the system's loader at the start of an executable. */
function fromExecutable(path: string): Libc | undefined {
  const head = readFile(path, 2048).toString('latin1')
  if (head.includes('/ld-musl-')) return 'musl'
  return head.includes('/ld-linux') ? 'glibc' : undefined
}

/** This needs no permission, but takes longer than the addon takes to load. */
function fromReport(): Libc | undefined {
  const report = process.report as NodeJS.ProcessReport & { excludeNetwork: boolean }
  const { excludeNetwork } = report
  // Otherwise it looks up the host name of every open socket.
  report.excludeNetwork = true
  try {
    const found = report.getReport() as { header?: { glibcVersionRuntime?: string }; sharedObjects?: string[] }
    if (found.sharedObjects?.some((path) => /\/(ld-musl-|libc\.musl-)[^/]*$/.test(path))) return 'musl'
    return found.header?.glibcVersionRuntime ? 'glibc' : undefined
  } finally {
    report.excludeNetwork = excludeNetwork
  }
}

const WAYS: readonly (() => Libc | undefined)[] = [
  fromDeno,
  () => fromExecutable(process.execPath),
  // An upgrade may have removed the file since the process started.
  () => fromExecutable('/proc/self/exe'),
  fromReport,
]

let known: Libc | undefined

/** Undefined away from Linux, or if nothing tells. It never guesses. */
export function libcFamily(): Libc | undefined {
  if (process.platform !== 'linux') return undefined
  for (const way of WAYS) {
    try {
      known ??= way()
    } catch {
      // The next way may be allowed.
    }
  }
  return known
}

/**
 * Throws if the addon `file` is linked to the other C library, as a local build is when node_modules is copied to
 * another system. musl can load an addon made for glibc, and then crash on a missing symbol.
 */
export function checkLibc(file: Buffer): void {
  const libc = libcFamily()
  if (libc === undefined) return
  const [other, names] = libc === 'musl' ? ['glibc', ['\0libc.so.6\0']] : ['musl', ['\0libc.so\0', '\0libc.musl-']]
  if (names.some((name) => file.includes(name))) throw new Error(`it was built for ${other}, and this is ${libc}`)
}
