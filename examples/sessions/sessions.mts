// A store of sessions that keeps nothing on the JavaScript heap once it is large.
import { AvlMap, AvlPriorityMap, AvlSet } from 'avlmap'
import { load } from 'avlmap/storage'
import { Checkpoints } from './checkpoints.mts'

export type Session = { user: number; created: number; address: string; agent: string; admin: boolean }
type IndexKey = [user: number, created: number, id: string]

// An array, because the names of the fields would be stored in every row.
const toRow = (s: Session): string => JSON.stringify([s.user, s.created, s.address, s.agent, s.admin])

function fromRow(row: string): Session {
  const [user, created, address, agent, admin] = JSON.parse(row)
  return { user, created, address, agent, admin }
}

export class Sessions {
  readonly #checkpoints: Checkpoints
  #rows = new AvlMap<string, string>(null, { offHeapValues: true })
  #byUser = new AvlSet<IndexKey>(null, { copyKeys: true })
  #deadlines = new AvlPriorityMap<string, number>()

  private constructor(folder: string) {
    this.#checkpoints = new Checkpoints(folder)
  }

  /** Starts from the folder's last checkpoint, if it has one. */
  static async open(folder: string): Promise<Sessions> {
    const sessions = new Sessions(folder)
    const files = await sessions.#checkpoints.current()
    if (files) {
      // A file remembers copyKeys, but not offHeapValues.
      sessions.#rows = await load(AvlMap<string, string>, files.rows, { offHeapValues: true })
      sessions.#byUser = await load(AvlSet<IndexKey>, files.byUser)
      sessions.#deadlines = await load(AvlPriorityMap<string, number>, files.deadlines)
    }
    return sessions
  }

  get size(): number {
    return this.#rows.size
  }

  /** A copy: to change a session, `set` it again. One that is due is found until `expire` has reached it. */
  get(id: string): Session | undefined {
    const row = this.#rows.get(id)
    return row === undefined ? undefined : fromRow(row)
  }

  set(id: string, session: Session, deadline: number): void {
    // Before anything changes, or one collection would refuse what the others had taken. JSON has no Infinity.
    if (![session.user, session.created, deadline].every(Number.isFinite))
      throw new TypeError('A session needs finite numbers for its user, its creation and its deadline')
    const row = toRow(session)
    this.delete(id)
    this.#rows.set(id, row)
    this.#byUser.add([session.user, session.created, id])
    this.#deadlines.set(id, deadline)
  }

  delete(id: string): void {
    const session = this.get(id)
    if (!session) return
    this.#rows.delete(id)
    this.#byUser.delete([session.user, session.created, id])
    this.#deadlines.delete(id)
  }

  renew(id: string, deadline: number): void {
    if (this.#deadlines.has(id)) this.#deadlines.set(id, deadline)
  }

  /** The ids of a user's sessions, the oldest first. */
  ofUser(user: number): string[] {
    return Array.from(this.#byUser.keys({ prefix: [user] }), ([, , id]) => id)
  }

  /** Deletes the sessions that are due, but no more than `limit` in one turn, and gives their ids. */
  expire(now: number, limit = 1000): string[] {
    const due: string[] = []
    while (due.length < limit) {
      const [id] = this.#deadlines.popFirst({ lte: now }) ?? []
      if (id === undefined) break
      this.delete(id)
      due.push(id)
    }
    return due
  }

  /** Requests may go on meanwhile. */
  checkpoint(): Promise<void> {
    return this.#checkpoints.take({ rows: this.#rows, byUser: this.#byUser, deadlines: this.#deadlines })
  }
}
