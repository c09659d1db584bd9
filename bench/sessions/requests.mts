// The session store's input. Every string is newly made, as if it had been read from a request.
import { digest } from '../applications/application.mts'
import { noise, sequence } from '../random.mts'
import type { Session, Store } from './store.mts'

const LETTERS = Buffer.from('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_')
const AGENTS = ['Chrome/143 Windows', 'Chrome/143 Android', 'Safari/26 iPhone', 'Firefox/146 Linux'].map((agent) =>
  Buffer.from(agent),
)
const START = 1.8e12
const SESSIONS_A_USER = 3
const LISTED = 5

const bytes = Buffer.alloc(24)

/** 24 characters that look random, and that differ for each serial number. */
function idOf(serial: number): string {
  for (let part = 0; part < 5; part++) {
    let bits = part < 4 ? noise(serial, 50 + part) * 2 ** 30 : serial
    for (let i = 5 * part; i < Math.min(24, 5 * part + 5); i++, bits >>= 6) bytes[i] = LETTERS[bits & 63]
  }
  return bytes.toString('latin1')
}

/** It gives a number for the digest. */
export type Request = (store: Store) => number

/** The clock gains a millisecond at each request. */
export class Requests {
  readonly #size: number
  readonly #random = sequence(41)
  #now = START
  #created = 0

  constructor(size: number) {
    this.#size = size
  }

  creation(): Request {
    const id = idOf(this.#created++)
    const session: Session = {
      user: this.#user(),
      created: this.#now++,
      address: [10, this.#below(256), this.#below(256), this.#below(256)].join('.'),
      agent: AGENTS[this.#below(AGENTS.length)].toString('latin1'),
      admin: this.#below(100) === 0,
    }
    const deadline = this.#deadline()
    return (store) => {
      store.create(id, session, deadline)
      return 0
    }
  }

  /** 70% lookups, 10% renewals, 10% listings, 5% creations and 5% expiries. An id may be of a session that has expired. */
  next(): Request {
    const choice = this.#below(20)
    if (choice === 0) return this.creation()
    this.#now++
    if (choice === 1) return (store) => store.expire().user
    if (choice < 4) {
      const user = this.#user()
      return (store) => store.list(user, LISTED).reduce((sum, id) => digest(sum, id.charCodeAt(23)), 0)
    }
    const id = idOf(this.#below(this.#created))
    if (choice < 6) {
      const deadline = this.#deadline()
      return (store) => +store.renew(id, deadline)
    }
    return (store) => {
      const session = store.get(id)
      return session === undefined ? 0 : session.user + session.agent.length
    }
  }

  #below(limit: number): number {
    return Math.floor(this.#random() * limit)
  }

  #user(): number {
    return this.#below(this.#size / SESSIONS_A_USER)
  }

  #deadline(): number {
    return this.#now + this.#size + this.#below(this.#size)
  }
}

/** Answers the requests of one turn, and gives their digest. */
export function serve(store: Store, requests: Request[]): number {
  let sum = 0
  store.batch(() => {
    for (const request of requests) sum = digest(sum, request(store))
  })
  return sum
}
