// The session store as three databases of lmdb, with its quickest settings: nothing is synced until the checkpoint.
import { join } from 'node:path'
import { importFrom, require, root } from '../project.mts'
import type { Open, Session } from './store.mts'

export const LMDB_VERSION = '3.5.9'

/** The little that is used of it. Its own types are not there to check against until it is installed. */
interface Database<Key, Value> {
  get(key: Key): Value | undefined
  putSync(key: Key, value: Value): unknown
  removeSync(key: Key): unknown
  getKeys(range: object): Iterable<Key>
  getRange(range: object): Iterable<{ key: Key; value: Value }>
}
interface Environment {
  openDB<Key, Value>(name: string, options?: object): Database<Key, Value>
  transactionSync(action: () => void): void
  sync(done: () => void): void
  close(): Promise<void>
}

interface Row extends Session {
  deadline: number
  arrival: number
}

/** Installs it under .cache, once, and gives its folder. */
export async function installLmdb(): Promise<string> {
  type Tools = { installTool(spec: string, ...npmArgs: string[]): string }
  const { installTool } = await importFrom<Tools>(root, 'scripts/platforms/tools.mjs')
  return join(installTool(`lmdb@${LMDB_VERSION}`, '--ignore-scripts'), 'lmdb')
}

export async function adapt(): Promise<Open> {
  const lmdb: { open(path: string, options: object): Environment } = require(await installLmdb())
  const NOTHING = Buffer.alloc(0)
  let arrivals = 0

  return async (folder) => {
    const settings = { noSync: true, useWritemap: true, noMemInit: true, overlappingSync: false, mapSize: 2 ** 33 }
    const environment = lmdb.open(join(folder, 'lmdb'), settings)
    const rows = environment.openDB<string, Row>('rows', { sharedStructuresKey: Symbol.for('structures') })
    const index = environment.openDB<[number, number, string], Buffer>('index', { encoding: 'binary' })
    const deadlines = environment.openDB<[number, number], string>('deadlines', { encoding: 'string' })

    function put(id: string, { user, created, address, agent, admin }: Session, deadline: number): void {
      rows.putSync(id, { user, created, address, agent, admin, deadline, arrival: arrivals })
      deadlines.putSync([deadline, arrivals++], id)
    }
    return {
      create(id, session, deadline) {
        put(id, session, deadline)
        index.putSync([session.user, session.created, id], NOTHING)
      },
      get: (id) => rows.get(id),
      renew(id, deadline) {
        const row = rows.get(id)
        if (row === undefined) return false
        if (row.deadline === deadline) return true
        deadlines.removeSync([row.deadline, row.arrival])
        put(id, row, deadline)
        return true
      },
      list: (user, limit) => Array.from(index.getKeys({ start: [user], end: [user + 1], limit }), (key) => key[2]),
      expire() {
        const [{ key, value: id }] = deadlines.getRange({ limit: 1 })
        const row = rows.get(id) as Row
        deadlines.removeSync(key)
        rows.removeSync(id)
        index.removeSync([row.user, row.created, id])
        return row
      },
      batch: (requests) => environment.transactionSync(requests),
      checkpoint: () => new Promise<void>((resolve) => environment.sync(resolve)),
      close: () => environment.close(),
    }
  }
}
