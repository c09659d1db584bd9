/** What would turn one map or snapshot into another. */
import { FORWARD, keyAt, newPlace, type Place, valueAt } from '../engines/place.js'
import { failure } from '../errors.js'
import { View } from '../history/view.js'
import { NONE, type SortKey } from '../keys/kind.js'
import { checkAlive, type Readable } from '../store/store.js'
import { interleave, whileLocked } from './merge.js'

/** How one key differs between two maps. The side that lacks the key is `undefined`. */
export type Change<K, V> =
  | { kind: 'added'; key: K; before: undefined; after: V }
  | { kind: 'removed'; key: K; before: V; after: undefined }
  | { kind: 'changed'; key: K; before: V; after: V }

function checkSameOrder(a: Readable, b: Readable): void {
  const option = (['direction', 'sortKey', 'compare'] as const).find((name) => a.settings[name] !== b.settings[name])
  if (option === undefined && (a.kind === b.kind || a.kind === NONE || b.kind === NONE)) return
  const cause = option === undefined ? 'kind of key' : option === 'direction' ? 'descending' : `${option} function`
  throw failure('ERR_AVL_OPTION', `diff needs two maps in the same order, but these do not have the same ${cause}`)
}

/** If both read through one history: the keys that were written between their times, in order. */
function changedKeys(a: Readable, b: Readable): SortKey[] | undefined {
  const [history, other] = [a, b].map((store) => (store.engine instanceof View ? store.engine.history : store.history))
  if (history === undefined || history !== other) return undefined
  const times = [a, b].map(({ engine }) => (engine instanceof View ? engine.time : history.now))
  const [from, to] = [Math.min(...times), Math.max(...times)]
  const keys = history.undoSince(from)?.sortKeysBetween(from, to) ?? []
  return keys.sort((x, y) => a.compare(x, y)).filter((key, i) => i === 0 || a.compare(keys[i - 1], key) !== 0)
}

/** `later` has been checked to be alive. */
export function diff<K, V>(later: Readable, earlier: Readable): Change<K, V>[] {
  checkAlive(earlier)
  checkSameOrder(later, earlier)
  const changes: Change<unknown, unknown>[] = []

  function compareEntries(now: Place | undefined, then: Place | undefined): false {
    const [after, before] = [now && valueAt(now), then && valueAt(then)]
    if (now === undefined) {
      if (then !== undefined) changes.push({ kind: 'removed', key: keyAt(then), before, after: undefined })
    } else if (then === undefined) {
      changes.push({ kind: 'added', key: keyAt(now), before: undefined, after })
    } else if (!Object.is(before, after)) {
      changes.push({ kind: 'changed', key: keyAt(now), before, after })
    }
    return false
  }

  whileLocked(later, earlier, () => {
    const keys = changedKeys(later, earlier)
    if (keys === undefined) return interleave(later, earlier, true, true, compareEntries)
    const [now, then] = [newPlace(), newPlace()]
    for (const sortKey of keys) {
      compareEntries(
        later.engine.locate(now, sortKey) ? now : undefined,
        earlier.engine.locate(then, sortKey) ? then : undefined,
      )
    }
    return false
  })
  return (later.settings.direction === FORWARD ? changes : changes.reverse()) as Change<K, V>[]
}
