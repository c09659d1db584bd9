// Builds the linux-x64 and linux-arm64 prebuilds on Linux with glibc, and checks that they load wherever
// Node.js 20 does. The other architecture needs its cross compiler: on Debian, g++-aarch64-linux-gnu.
import { execFileSync } from 'node:child_process'
import { prebuildify, prebuildPath } from './prebuildify.mjs'

const TOOL_PREFIXES = { x64: 'x86_64-linux-gnu-', arm64: 'aarch64-linux-gnu-' }
/** What the official builds of Node.js 20 need. */
const NEWEST = { GLIBC: '2.28', GLIBCXX: '3.4.25', CXXABI: '1.3.11' }

for (const [arch, prefix] of Object.entries(TOOL_PREFIXES)) {
  const failure = prebuildify(arch, arch === process.arch ? '' : prefix)
  if (failure !== undefined) throw new Error(`The ${arch} addon did not build:\n${failure}`)
  const versions = execFileSync('readelf', ['--version-info', '--wide', prebuildPath(arch)], { encoding: 'utf8' })
  const needs = [...versions.matchAll(/Name: (GLIBC|GLIBCXX|CXXABI)_(\S+)/g)]
  if (needs.length === 0) throw new Error(`readelf showed no symbol versions for ${arch}`)
  for (const [, library, version] of needs) {
    if (version.localeCompare(NEWEST[library], 'en', { numeric: true }) > 0) {
      throw new Error(`The ${arch} addon needs ${library} ${version}, which is newer than ${NEWEST[library]}`)
    }
  }
  console.log(`${prebuildPath(arch)} needs ${[...new Set(needs.map(([, ...need]) => need.join(' ')))].join(', ')}`)
}
