// For programs that run on Linux under `ulimit -d`, with --expose-gc.
import { readFileSync } from 'node:fs'
import { collectUntil } from './collect.cjs'

export const NO_MEMORY = { name: 'RangeError', code: 'ERR_AVL_NO_MEMORY' }

const figure = (file, pattern) => Number(readFileSync(`/proc/self/${file}`, 'utf8').match(pattern)[1])
const room = () => figure('limits', /Max data size\s+(\d+)/) - 1024 * figure('status', /VmData:\s+(\d+)/)

const LITTLE = 12 * 2 ** 20
const ballast = []

/** Runs `action` with only 12 MiB left under the cap: enough for V8 to go on, and too little for what is tried. */
export async function withLittleRoom(action) {
  gc()
  ballast.push(new ArrayBuffer(room() - LITTLE))
  action()
  ballast.pop()
  await collectUntil(() => room() > 10 * LITTLE)
}

/** Keys of 512 KiB that differ early. They are slices of one string, so that only a copy in C takes memory. */
export function longStrings(count) {
  const text = Array.from({ length: count }, (_, i) => `${1000 + i}`).join('') + '.'.repeat(2 ** 19)
  return Array.from({ length: count }, (_, i) => text.slice(4 * i, 4 * i + 2 ** 19))
}
