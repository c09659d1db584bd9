// What the mixed mode does first: it uses the library as a server would have, with maps of several kinds.
//
// The adapter, the comparators and the key makers are second copies, and the loops are this file's own. So only the
// library's code has seen the other kinds, and the timed loops are as clean for one contender as for another.

import { type Choice, type Library, loadLibrary } from '../contenders/library.mts'
import { HEAP, SKIP_LIST } from '../contenders/names.mts'
import type { Kind } from '../operations/keys.mts'
import { noise } from '../random.mts'

const COPY = 'other'
const STEPS = 2000
/**
 * The large ones are large enough for avlmap's default backend to move them to C. Integers come first, and alone until
 * their code is compiled, since V8 takes longest to recover from a field that has held only small integers.
 */
const MAPS: [keys: string, size: number][] = [
  ['integer', 500],
  ['integer', 5000],
  ['timestamp', 500],
  ['short', 500],
  ['tuple', 500],
  ['object', 500],
  ['timestamp', 40_000],
  ['short', 40_000],
]

function ignore(): void {}

function use(lib: Library, kind: Kind, size: number): void {
  const keys = Array.from({ length: size }, (_, i) => kind.at(i, size))
  const values = keys.map((_, id) => ({ id }))
  const map = lib.create()
  for (let i = 0; i < size; i++) lib.set(map, keys[i], values[i])
  const ranked = lib.createRanked?.(keys.slice(0, 500), values) ?? map
  for (let step = 0; step < STEPS; step++) {
    const i = 1 + Math.floor(noise(step, 17) * (size - 12))
    lib.get(map, keys[i])
    lib.readFrom?.(map, keys[i], 10, ignore)
    lib.rank?.(ranked, keys[i % 500])
    lib.at?.(map, i)
    lib.delete(map, keys[i])
    lib.get(map, keys[i])
    lib.floor?.(map, keys[i])
    lib.liesBetween?.(map, keys[i], values[i - 1], values[i + 1])
    lib.set(map, keys[i], values[i])
    lib.first?.(map)
    lib.popFirst?.(map)
    lib.set(map, keys[0], values[0])
  }
  lib.scan(map, ignore)
  for (const _ of lib.entries?.(map) ?? []);
  for (let i = 0; i < 500; i++) lib.popFirst?.(map)
}

export async function useOtherKinds(choice: Choice): Promise<void> {
  if (choice.name === SKIP_LIST || choice.name === HEAP) return // Their scores are always numbers.
  const { KEYS }: typeof import('../operations/keys.mts') = await import(`../operations/keys.mjs?${COPY}`)
  for (const [keys, size] of MAPS) use(await loadLibrary(KEYS[keys], choice, COPY), KEYS[keys], size)
}
