/** What a user gets for the entry at a place. In most maps that is just what the engine holds. */
import { keyAt, type Place, sortKeyAt, valueAt } from '../engines/place.js'
import { copyKey, type Form, hasForm } from '../keys/copy.js'
import { Ranked } from '../keys/ranked.js'
import type { Readable } from '../store/store.js'

/** Whether the engine's own keys and values go to the user as they are. */
export function givesAsStored({ settings }: Readable): boolean {
  return settings.byValue === false && settings.copyKeys === false
}

/** Whether its entries are `[key, value]`, and not a set's keys. */
export function isMap(store: Readable): boolean {
  return store.hasValues || store.settings.byValue
}

// A priority map's engine gives a whole `Ranked` entry as either half, unless it is in C and has the halves apart.

export function keyFor({ settings, kind }: Readable, place: Place): unknown {
  if (settings.copyKeys) return copyKey(sortKeyAt(place), kind, hasForm(kind) ? (keyAt(place) as Form) : '')
  const key = keyAt(place)
  return settings.byValue && key instanceof Ranked ? key.key : key
}

/** A set's value is its key, which is `key` if the caller has that already. */
export function valueFor(store: Readable, place: Place, key?: unknown): unknown {
  if (!isMap(store)) return key ?? keyFor(store, place)
  const value = valueAt(place)
  return store.settings.byValue && value instanceof Ranked ? value.value : value
}

/** `[key, value]`, in a set too. */
export function pairFor(store: Readable, place: Place): [unknown, unknown] {
  const key = keyFor(store, place)
  return [key, valueFor(store, place, key)]
}

/** A map's `[key, value]`, or a set's key. */
export function entryFor(store: Readable, place: Place): unknown {
  if (givesAsStored(store)) return store.hasValues === true ? [keyAt(place), valueAt(place)] : keyAt(place)
  return isMap(store) ? pairFor(store, place) : keyFor(store, place)
}
