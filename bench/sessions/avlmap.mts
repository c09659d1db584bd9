// The session store as in examples/sessions: arrays as JSON strings, an index with copyKeys, and a priority map.
import { join } from 'node:path'
import { BACKENDS, loadBuild, loadStorage } from '../contenders/avlmap.mts'
import type { Choice } from '../contenders/library.mts'
import type { Open, Session } from './store.mts'

type IndexKey = [user: number, created: number, id: string]

function parse(row: string): Session {
  const [user, created, address, agent, admin] = JSON.parse(row)
  return { user, created, address, agent, admin }
}

export async function adapt(choice: Choice): Promise<Open> {
  const { AvlMap, AvlPriorityMap, AvlSet } = await loadBuild(choice)
  const { load, save } = await loadStorage(choice)
  const options = { backend: BACKENDS[choice.name] }
  let forRows: typeof options & { offHeapValues?: true } = { ...options, offHeapValues: true }
  try {
    new AvlMap(null, forRows)
  } catch {
    forRows = options // A baseline may be too old to have it.
  }

  return async (folder, isSaved) => {
    const files = ['rows', 'index', 'deadlines'].map((name) => join(folder, `${name}.avl`))
    const [rows, index, deadlines] = isSaved
      ? await Promise.all([
          load(AvlMap<string, string>, files[0], forRows),
          load(AvlSet<IndexKey>, files[1], options),
          load(AvlPriorityMap<string, number>, files[2], options),
        ])
      : [
          new AvlMap<string, string>(null, forRows),
          new AvlSet<IndexKey>(null, { ...options, copyKeys: true }),
          new AvlPriorityMap<string, number>(null, options),
        ]
    return {
      create(id, { user, created, address, agent, admin }, deadline) {
        rows.set(id, JSON.stringify([user, created, address, agent, admin]))
        index.add([user, created, id])
        deadlines.set(id, deadline)
      },
      get(id) {
        const row = rows.get(id)
        return row === undefined ? undefined : parse(row)
      },
      renew(id, deadline) {
        if (!deadlines.has(id)) return false
        deadlines.set(id, deadline)
        return true
      },
      list(user, limit) {
        const ids: string[] = []
        for (const key of index.keys({ prefix: [user], limit })) ids.push(key[2])
        return ids
      },
      expire() {
        const [id] = deadlines.popFirst() as [string, number]
        const session = parse(rows.get(id) as string)
        rows.delete(id)
        index.delete([session.user, session.created, id])
        return session
      },
      batch: (requests) => requests(),
      checkpoint: () => Promise.all([rows, index, deadlines].map((one, i) => save(one, files[i]))),
      close() {
        for (const one of [rows, index, deadlines]) one.destroy()
      },
    }
  }
}
