import { REPLACE } from '../engines/engine.js'
import { newPlace, valueAt } from '../engines/place.js'
import { canonical } from '../keys/kind.js'
import { checkKind, expectationOf, keyToStore, STORING, sortKeyOf } from '../store/derive.js'
import { checkUnlocked, checkWritable, type Store } from '../store/store.js'
import { putDerived } from './changes.js'
import { insertAt, setValueAt } from './edits.js'

/**
 * Stores and returns what `compute` gives for `key`; with `onlyIfAbsent`, a present key keeps its value instead.
 * Nothing is inserted until `compute` has returned, and the search is repeated only if it changed the map.
 */
export function computeValue(
  store: Store,
  key: unknown,
  compute: (oldOrKey: unknown, key?: unknown) => unknown,
  onlyIfAbsent: boolean,
): unknown {
  checkUnlocked(store)
  const expected = expectationOf(store)
  const sortKey = sortKeyOf(store, key, STORING, expected)
  const place = newPlace()
  const found = store.engine.locate(place, sortKey)
  const old = found ? valueAt(place) : undefined
  if (found && onlyIfAbsent) return old

  const { version } = store
  const { kind } = expected
  const kept = keyToStore(store, key, sortKey, kind) // `compute` may change the key.
  const value = onlyIfAbsent ? compute(canonical(key)) : compute(old, canonical(key))

  checkWritable(store)
  store.chargeValue(value)
  if (store.version !== version) {
    checkKind(store, kind, key)
    putDerived(store, kind, sortKey, kept, value, REPLACE)
  } else if (found) {
    setValueAt(store, place, value)
  } else {
    insertAt(store, place, kind, sortKey, kept, value)
  }
  return value
}
