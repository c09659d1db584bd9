// Installing system packages on Debian or Ubuntu.
import { spawnSync } from 'node:child_process'
import { run } from '../run.mjs'

/** Installs the packages, unless they are all there. */
export function aptInstall(...packages) {
  if (spawnSync('dpkg', ['-s', ...packages]).status === 0) return
  const [command, ...args] = [...(process.getuid() === 0 ? [] : ['sudo']), 'env', 'DEBIAN_FRONTEND=noninteractive']
  const advice = `This needs Debian or Ubuntu, with the packages ${packages.join(', ')}.`
  run(command, [...args, 'apt-get', 'update', '-qq'], { advice })
  run(command, [...args, 'apt-get', 'install', '-y', '-qq', '--no-install-recommends', ...packages], { advice })
}
