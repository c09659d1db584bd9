// One checkpoint of several collections, which a crash cannot tear.
//
// Each checkpoint goes into new files. Only when all are on the disk is the small file CURRENT replaced, to name them, as in
// LevelDB. So CURRENT always names a whole checkpoint. One process at a time may use the folder.
import { randomUUID } from 'node:crypto'
import { mkdir, readdir, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { AvlMap } from 'avlmap'
import { load, save } from 'avlmap/storage'

type Collections = Record<string, Parameters<typeof save>[0]>

/** A file of a checkpoint, or one that a save was writing when its process died. */
const OURS = /^(.+-[0-9a-f-]{36}\.avl|\.avlmap-\w+\.tmp)$/

export class Checkpoints {
  readonly #folder: string
  #last: Promise<unknown> = Promise.resolve()

  constructor(folder: string) {
    this.#folder = folder
  }

  /** The path of each collection in the last checkpoint, or `undefined` if there has been none. */
  async current(): Promise<Record<string, string> | undefined> {
    try {
      const files = await load(AvlMap<string, string>, join(this.#folder, 'CURRENT'))
      return Object.fromEntries(Array.from(files, ([name, file]) => [name, join(this.#folder, file)]))
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined
      throw error
    }
  }

  /** It waits for any earlier one, whose files it will delete. */
  take(collections: Collections): Promise<void> {
    const taken = this.#last.then(() => this.#write(collections))
    this.#last = taken.catch(() => undefined)
    return taken
  }

  async #write(collections: Collections): Promise<void> {
    await mkdir(this.#folder, { recursive: true })
    const id = randomUUID()
    const files = new AvlMap(Object.keys(collections).map((name) => [name, `${name}-${id}.avl`]))

    // The saves all begin in one turn, so they hold the collections as of one moment.
    const saves = Array.from(files, ([name, file]) => save(collections[name], join(this.#folder, file)))
    const failed = (await Promise.allSettled(saves)).find((result) => result.status === 'rejected')
    if (failed) {
      await this.#remove((file) => file.includes(id))
      throw failed.reason
    }
    await save(files, join(this.#folder, 'CURRENT'))
    await this.#remove((file) => OURS.test(file) && !file.includes(id))
  }

  async #remove(isUnwanted: (file: string) => boolean): Promise<void> {
    for (const file of await readdir(this.#folder)) if (isUnwanted(file)) await rm(join(this.#folder, file))
  }
}
