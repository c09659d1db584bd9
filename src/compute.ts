import { NONE, wrongKind } from './keys/kind.js'
import { hold } from './keys/sort-key.js'
import type { Store } from './store.js'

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
  store.checkWritable()
  const derived = store.sortKeyOf(key, true)
  const kind = store.acceptedKind
  const found = store.kind === NONE ? -1 : store.engine.find(derived)
  const old = found >= 0 ? store.cells.value(found) : undefined
  if (found >= 0 && onlyIfAbsent) return old

  const sortKey = hold(derived)
  const version = store.version
  const canonical = key === 0 ? 0 : key
  const value = onlyIfAbsent ? compute(canonical) : compute(old, canonical)

  store.checkWritable()
  let slot: number
  if (store.version === version && store.kind !== NONE) {
    slot = found >= 0 ? found : store.insertNear(sortKey, ~found, key)
  } else {
    if (store.kind !== NONE && store.kind !== kind) throw wrongKind(store.kind, kind, key).toError()
    slot = store.claimDerived(sortKey, kind, key)
  }
  store.cells.setValue(slot < 0 ? ~slot : slot, value)
  return value
}
