/** Why the addon did not load, in one line, with advice that fits the cause. */
import { libcFamily } from './libc.js'
import { isBuildingSnapshot, isBundled, isSingleExecutable, seesItself } from './setting.js'

/** What was thrown in loading the file at `path`, or in looking for one. */
export interface Fault {
  path: string | undefined
  error: unknown
}

export interface Diagnosis {
  reason: string
  /** Whether a later attempt might succeed. */
  mayPass: boolean
}

/** What building the addon needs. scripts/build/addon.mjs says the same. */
const TOOLS: Record<string, string | undefined> = {
  win32: "Visual Studio's C++ build tools and Python 3",
  darwin: 'the Xcode command line tools (xcode-select --install)',
}

/** For an exchange that is not in shared memory. It is made once, as the package loads. */
export function explainUnshared(): string {
  return typeof SharedArrayBuffer === 'function' || isBuildingSnapshot()
    ? 'avlmap was loaded into a start-up snapshot, which cannot hold the SharedArrayBuffer that the addon needs. ' +
        'Keep it out of the snapshot, and load it after start-up with createRequire.'
    : 'The addon needs SharedArrayBuffer, which is turned off here. Turn it on.'
}

export function diagnose(faults: Fault[]): Diagnosis {
  const lasting = (reason: string): Diagnosis => ({ reason, mayPass: false })
  const passing = (reason: string): Diagnosis => ({ reason, mayPass: true })
  const met = (...kinds: string[]): boolean => faults.some((fault) => kinds.includes(kindOf(fault.error)))
  const aggregate = [...new Set(faults.map(describe))].join(' ')

  if (met('ERR_DLOPEN_DISABLED')) {
    return lasting('Addons are turned off. Run Node.js without --no-addons, or with --allow-addons.')
  }
  if (met('EMFILE', 'ENFILE', 'ENOMEM', 'ERR_AVL_NO_MEMORY', 'RangeError')) {
    return passing(`${aggregate} The process is short of files, memory or stack; avlmap will try again.`)
  }
  if (isSingleExecutable() && isBundled()) {
    return lasting(
      'avlmap is inside a single executable, which does not hold the addon. ' +
        'Ship the package beside it, and load that with createRequire.',
    )
  }
  if (isBundled()) {
    const loading = faults.filter(({ path }) => path !== undefined).map(describe)
    return lasting([...loading, 'avlmap is inside a bundle, away from its addon; mark it as external.'].join(' '))
  }
  const root = (require('node:path') as typeof import('node:path')).dirname(__dirname)
  if (faults.some(({ error }) => isDenial(error))) {
    const flags = process.versions.deno
      ? `${forShell(`--allow-read=${root}`)} --allow-ffi`
      : `${forShell(`--allow-fs-read=${root}/*`)} --allow-addons`
    return lasting(`The process has no permission to load the addon. Run it with ${flags}.`)
  }
  if (met('EACCES', 'EPERM')) return lasting(`${aggregate} Let this user read all of ${root}.`)
  if (!seesItself()) {
    return passing(`The files in ${root} cannot be read: "fs" is mocked, or they are gone. avlmap will try again.`)
  }
  if (met('MODULE_NOT_FOUND')) {
    return lasting(`${aggregate} If avlmap was installed from a folder, run "npm install --omit=dev" in that folder.`)
  }
  const tools = TOOLS[process.platform] ?? 'a C++ compiler, make and Python 3'
  const cause = aggregate || `There is no addon for ${platformName()} in ${root}.`
  return lasting(`${cause} To build it, run "npx --no avlmap-build"; that needs ${tools}.`)
}

/** Whether the permissions of Node.js or Deno are the cause. */
export function isDenial(error: unknown): boolean {
  return ['ERR_ACCESS_DENIED', 'NotCapable', 'PermissionDenied'].includes(kindOf(error))
}

/** Quotes an argument that a shell would split or change. */
function forShell(argument: string): string {
  if (process.platform === 'win32') return /[\s&()^;,']/.test(argument) ? `"${argument}"` : argument
  return /^[\w@+=:,./*-]+$/.test(argument) ? argument : `'${argument.replaceAll("'", "'\\''")}'`
}

function kindOf(error: unknown): string {
  const { code, name } = Object(error) as NodeJS.ErrnoException
  return code ?? name
}

function describe({ path, error }: Fault): string {
  // The first line, without its full stop. Windows ends its lines with a carriage return.
  const summary = String((error as Error | undefined)?.message ?? error).replace(/\.?([\r\n].*)?$/s, '')
  return `${path === undefined ? 'The addon could not be looked for' : `${path} did not load`}: ${summary}.`
}

function platformName(): string {
  const libc = libcFamily()
  return `${process.platform}-${process.arch}${libc ? ` (${libc})` : ''}`
}
