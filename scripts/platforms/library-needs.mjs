// What a prebuild needs of the system that loads it. Each function returns that, or throws if it is too much.
import { execFileSync } from 'node:child_process'

const found = (pattern, command, ...args) => [
  ...new Set(execFileSync(command, args, { encoding: 'utf8' }).match(pattern)),
]

function only(path, needs, isAllowed) {
  if (needs.length === 0) throw new Error(`What ${path} needs could not be read`)
  const extra = needs.filter((need) => !isAllowed(need))
  if (extra.length > 0) throw new Error(`${path} needs what a bare system lacks: ${extra.join(', ')}`)
  return needs
}

const elfLibraries = (path) => found(/(?<=Shared library: \[).*(?=\])/g, 'readelf', '--dynamic', path)

/** What the official builds of Node.js 20 need. */
const NODE_LIBRARIES = /^(libc|libm|libdl|libpthread|libgcc_s|libstdc\+\+|ld-linux-[\w-]+)\.so\.\d$/
const NODE_VERSIONS = { GLIBC: '2.28', GLIBCXX: '3.4.25', CXXABI: '1.3.11', GCC: '4.5.0' }

export function glibcNeeds(path) {
  const versions = found(/(?<=Name: )\S+/g, 'readelf', '--version-info', '--wide', path)
  return [
    ...only(path, elfLibraries(path), (name) => NODE_LIBRARIES.test(name)),
    ...only(path, versions, (need) => {
      const [library, version] = need.split('_')
      return version.localeCompare(NODE_VERSIONS[library] ?? '0', 'en', { numeric: true }) <= 0
    }),
  ]
}

export function muslNeeds(path) {
  // The link cannot refuse undefined symbols, since Node-API's are among them.
  const provided = found(/\S+$/gm, 'nm', '--dynamic', '--defined-only', '/lib/ld-musl-x86_64.so.1')
  const symbols = found(/(?<= U )\S+/g, 'nm', '--dynamic', path)
  only(path, symbols, (name) => /^(napi|node_api)_/.test(name) || provided.includes(name))
  return only(path, elfLibraries(path), (name) => name === 'libc.so')
}

export function windowsNeeds(path) {
  const libraries = found(/(?<=DLL Name: )\S+/g, 'x86_64-w64-mingw32-objdump', '--private-headers', path)
  return only(path, libraries, (name) => /^(kernel32|msvcrt)\.dll$/i.test(name))
}
