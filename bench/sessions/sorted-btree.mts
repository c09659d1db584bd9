// The session store as a Map and two B-trees. All three hold the one object that a session has, so no key is made.
import { createReadStream } from 'node:fs'
import { open } from 'node:fs/promises'
import { join } from 'node:path'
import type { Choice } from '../contenders/library.mts'
import { BTree } from '../contenders/sorted-btree.mts'
import type { Open, Session } from './store.mts'

interface Row extends Session {
  id: string
  deadline: number
  arrival: number
}

const ROWS_A_LINE = 1024

const byUser = (a: Row, b: Row): number =>
  a.user - b.user || a.created - b.created || (a.id < b.id ? -1 : a.id > b.id ? 1 : 0)
const byDeadline = (a: Row, b: Row): number => a.deadline - b.deadline || a.arrival - b.arrival
const edgeOf = (user: number, created: number): Row => ({
  user,
  created,
  address: '',
  agent: '',
  admin: false,
  id: '',
  deadline: 0,
  arrival: 0,
})

/** Lines of JSON, so that no turn is long. The rows alone are saved, since the trees can be made again from them. */
async function writeRows(path: string, rows: Iterable<Row>): Promise<void> {
  const file = await open(path, 'w')
  const line: Row[] = []
  const flush = (): Promise<unknown> => file.write(`${JSON.stringify(line.splice(0))}\n`)
  for (const row of rows) if (line.push(row) === ROWS_A_LINE) await flush()
  await flush()
  await file.sync()
  await file.close()
}

async function readRows(path: string, add: (row: Row) => void): Promise<void> {
  let rest = ''
  for await (const text of createReadStream(path, { encoding: 'utf8', highWaterMark: 2 ** 20 })) {
    const lines = (rest + text).split('\n')
    rest = lines.pop() as string
    for (const line of lines) for (const row of JSON.parse(line)) add(row)
  }
}

export function adapt({ setting }: Choice): Open {
  return async (folder, isSaved) => {
    const path = join(folder, 'rows.jsonl')
    const rows = new Map<string, Row>()
    const index = new BTree<Row, undefined>(undefined, byUser, Number(setting))
    const deadlines = new BTree<Row, undefined>(undefined, byDeadline, Number(setting))
    const [low, high] = [edgeOf(0, Number.NEGATIVE_INFINITY), edgeOf(0, Number.POSITIVE_INFINITY)]
    const stop = { break: true }
    let arrivals = 0

    function add(row: Row): void {
      rows.set(row.id, row)
      index.set(row, undefined)
      deadlines.set(row, undefined)
      arrivals = Math.max(arrivals, row.arrival + 1)
    }
    if (isSaved) await readRows(path, add)

    return {
      create: (id, { user, created, address, agent, admin }, deadline) =>
        add({ user, created, address, agent, admin, id, deadline, arrival: arrivals }),
      get: (id) => rows.get(id),
      renew(id, deadline) {
        const row = rows.get(id)
        if (row === undefined) return false
        if (row.deadline === deadline) return true
        deadlines.delete(row)
        row.deadline = deadline
        row.arrival = arrivals++
        deadlines.set(row, undefined)
        return true
      },
      list(user, limit) {
        const ids: string[] = []
        low.user = high.user = user
        index.forRange(low, high, false, (row) => (ids.push(row.id) === limit ? stop : undefined))
        return ids
      },
      expire() {
        const row = deadlines.minKey() as Row
        deadlines.delete(row)
        index.delete(row)
        rows.delete(row.id)
        return row
      },
      batch: (requests) => requests(),
      // A clone takes no time. A deadline that is renewed meanwhile may be saved as it then is.
      checkpoint: () => writeRows(path, index.clone().keys()),
      close() {
        for (const one of [rows, index, deadlines]) one.clear()
      },
    }
  }
}
