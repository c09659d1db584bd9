/** What a user gets for the entry at a place. */
import { keyAt, type Place, valueAt } from '../engines/place.js'
import { keyToGive } from '../store/derive.js'
import type { Readable } from '../store/store.js'

export function keyFor(store: Readable, place: Place): unknown {
  return keyToGive(store, keyAt(place))
}

/** In a set, the key. */
export function valueFor(store: Readable, place: Place): unknown {
  return store.hasValues ? valueAt(place) : keyFor(store, place)
}

/** `[key, value]`, in a set too. */
export function pairFor(store: Readable, place: Place): [unknown, unknown] {
  const key = keyFor(store, place)
  return [key, store.hasValues ? valueAt(place) : key]
}

/** A map's `[key, value]`, or a set's key. */
export function entryFor(store: Readable, place: Place): unknown {
  return store.hasValues ? pairFor(store, place) : keyFor(store, place)
}
