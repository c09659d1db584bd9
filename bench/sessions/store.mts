// What the session store asks of a contender.
import type { Choice } from '../contenders/library.mts'
import { isAvlmap } from '../contenders/names.mts'

export interface Session {
  user: number
  created: number
  address: string
  agent: string
  admin: boolean
}

/** Sessions by id, an index by `[user, created, id]`, and a queue of deadlines whose ties are in order of arrival. */
export interface Store {
  /** The store may keep the object. */
  create(id: string, session: Session, deadline: number): void
  get(id: string): Session | undefined
  /** Whether there is such a session. */
  renew(id: string, deadline: number): boolean
  /** The ids of a user's oldest sessions. */
  list(user: number, limit: number): string[]
  /** Removes the session that is due first. */
  expire(): Session
  /** The requests of one turn of the event loop, for a store that needs a transaction. */
  batch(requests: () => void): void
  /** Puts all three on the disk as they are at the call. */
  checkpoint(): Promise<unknown>
  close(): unknown
}

/** Opens what `folder` has if `isSaved`, and otherwise starts empty. */
export type Open = (folder: string, isSaved: boolean) => Promise<Store>

export async function loadStore(choice: Choice): Promise<Open> {
  return (await import(`./${isAvlmap(choice.name) ? 'avlmap' : choice.name}.mjs`)).adapt(choice)
}
