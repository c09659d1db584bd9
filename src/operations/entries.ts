/** What a user gets for the entry at a place. */
import { keyAt, type Place, valueAt } from '../engines/place.js'
import type { Readable } from '../store/store.js'

/** A map's `[key, value]`, or a set's key. */
export function entryFor(store: Readable, place: Place): unknown {
  const key = keyAt(place)
  return store.hasValues === true ? [key, valueAt(place)] : key
}
