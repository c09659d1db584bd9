import { readFile } from './files.js'

/** The start of this runtime's executable, where linkers put the name of the system's loader. */
function executableHead(): string {
  try {
    return readFile(process.execPath, 2048).toString('latin1')
  } catch {
    return ''
  }
}

/**
 * 'glibc' or 'musl', or null away from Linux. musl can load an addon made for glibc, and then crash on a missing
 * symbol.
 */
export function libcFamily(): string | null {
  if (process.platform !== 'linux') return null
  const head = executableHead()
  if (head.includes('/ld-musl-')) return 'musl'
  if (head.includes('/ld-linux')) return 'glibc'
  // This has other ways to tell, but takes longer to require than the addon takes to load.
  return (require('detect-libc') as typeof import('detect-libc')).familySync()
}
