// Builds the four prebuilds on Debian for x64, and checks that none needs more than a bare system with Node.js has.
import { relative } from 'node:path'
import { isStale, prebuildify, prebuildPath } from '../build/prebuildify.mjs'
import { root } from '../run.mjs'
import { musl, windows } from './cross-build.mjs'
import { aptInstall } from './debian.mjs'
import { glibcNeeds, muslNeeds, windowsNeeds } from './library-needs.mjs'

if (process.platform !== 'linux' || process.arch !== 'x64') {
  console.error('Cross-building needs Debian or Ubuntu on x64. "npm run build" makes the prebuild for this machine.')
  process.exit(1)
}
aptInstall('make', 'python3', 'g++-aarch64-linux-gnu', ...musl.packages, ...windows.packages)

const report = (path, needsOf) => console.log(`${relative(root, path)} needs ${needsOf(path).join(', ')}`)

for (const [arch, toolPrefix] of [
  ['x64', ''],
  ['arm64', 'aarch64-linux-gnu-'],
]) {
  const failure = isStale(arch) ? prebuildify(arch, toolPrefix) : undefined
  if (failure !== undefined) throw new Error(`The ${arch} addon did not build:\n${failure}`)
  report(prebuildPath(arch), glibcNeeds)
}
await musl.build()
report(musl.path, muslNeeds)
await windows.build()
report(windows.path, windowsNeeds)
