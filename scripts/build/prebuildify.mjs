// Making one prebuild.
import { spawnSync } from 'node:child_process'
import { readdirSync, rmSync, statSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { familySync } from 'detect-libc'
import { headersEnv, root } from '../run.mjs'

const libc = familySync()

export function prebuildPath(arch) {
  return join(root, 'prebuilds', `${process.platform}-${arch}`, libc ? `avlmap.${libc}.node` : 'avlmap.node')
}

/** Whether the prebuild is missing, or older than its sources. */
export function isStale(arch) {
  const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0
  const sources = readdirSync(join(root, 'csrc'), { recursive: true }).map((name) => join('csrc', name))
  return [...sources, 'package.json'].some((path) => modified(join(root, path)) > modified(prebuildPath(arch)))
}

/** `toolPrefix` names a cross toolchain, such as "aarch64-linux-gnu-". Returns the build's output if it fails. */
export function prebuildify(arch, toolPrefix = '') {
  const args = ['--napi', '--strip', '--name', 'avlmap', '--arch', arch, '--target', process.versions.node]
  if (libc) args.push('--tag-libc', '--libc', libc)
  if (toolPrefix) args.push('--strip-bin', `${toolPrefix}strip`)
  const env = {
    ...process.env,
    ...headersEnv(),
    ...(toolPrefix && { CC: `${toolPrefix}gcc`, CXX: `${toolPrefix}g++` }),
    JOBS: 'max',
    PATH: `${join(root, 'node_modules/.bin')}${delimiter}${process.env.PATH}`,
  }
  rmSync(prebuildPath(arch), { force: true })
  const script = join(root, 'node_modules/prebuildify/bin.js')
  const { status, stdout, stderr } = spawnSync(process.execPath, [script, ...args], {
    cwd: root,
    env,
    encoding: 'utf8',
  })
  // The loader prefers what is in build/, so nothing may be left there.
  rmSync(join(root, 'build'), { recursive: true, force: true })
  return status === 0 ? undefined : `${stdout}${stderr}`
}
