// Saving a very large collection while random keys are set in every turn of the event loop.
import { loadBuild, loadStorage, treeCounter } from '../contenders/avlmap.mts'
import type { Choice } from '../contenders/library.mts'
import { scratchFile } from '../project.mts'
import { sequence } from '../random.mts'
import { BUSY_SAVES } from '../reporting/result.mts'
import { collect, type Prepared } from '../worker/timing.mts'
import { KEYS } from './keys.mts'
import { underTraffic } from './traffic.mts'

export async function start(choice: Choice, size: number, name: string): Promise<Prepared> {
  const { collection, writes } = BUSY_SAVES[name]
  const { save } = await loadStorage(choice)
  const trees = await treeCounter(choice)
  const map = new (await loadBuild(choice))[collection]<unknown, number>()
  const random = sequence(40)
  const write = (rank: number): unknown => map.set(KEYS.letters.at(rank, size), Math.floor(random() * 1e9))
  for (let i = 0; i < size; i++) write((i * 7919) % size)
  const file = scratchFile('map.avl')

  async function busySave(): Promise<Record<string, number>> {
    collect()
    const before = trees()
    let sealed = 0
    const watched = await underTraffic(
      () => save(map, file),
      () => {
        for (let i = 0; i < writes; i++) write(Math.floor(random() * size))
        sealed |= +(trees() > before) // Sealing copies the tree.
      },
    )
    return { ...watched, sealed }
  }
  return { trials: {}, measures: { busySave } }
}
