/**
 * What deep equality compares of a snapshot. Defining the `[[Entries]]` getter would be a fifth of a short snapshot's
 * time, so it goes on an object of its own, behind a Proxy that defines it when a tool first looks.
 */

import type { Readable } from '../store/store.js'
import { entriesExposer } from './protocols.js'

let exposeEntries: (contents: object) => void

class SnapshotContents {
  readonly #store: Readable

  static {
    exposeEntries = entriesExposer((contents: SnapshotContents) => contents.#store)
  }

  constructor(store: Readable) {
    this.#store = store
  }

  /** Node's assertion messages go around the Proxy, but read this first. */
  get [Symbol.toStringTag](): string {
    if (#store in this) exposed(this)
    return 'SnapshotContents'
  }
}

function exposed(contents: object): object {
  if (Object.isExtensible(contents)) exposeEntries(contents)
  return contents
}

const ON_DEMAND: ProxyHandler<object> = {
  get: (contents, name) => Reflect.get(exposed(contents), name),
  has: (contents, name) => Reflect.has(exposed(contents), name),
  ownKeys: (contents) => Reflect.ownKeys(exposed(contents)),
  getOwnPropertyDescriptor: (contents, name) => Reflect.getOwnPropertyDescriptor(exposed(contents), name),
  preventExtensions: (contents) => Reflect.preventExtensions(exposed(contents)),
}

/** Gives a snapshot its one own property. `structuredClone` refuses it. */
export function exposeContents(snapshot: { '[[Contents]]'?: object }, store: Readable): void {
  snapshot['[[Contents]]'] = new Proxy(new SnapshotContents(store), ON_DEMAND)
}
