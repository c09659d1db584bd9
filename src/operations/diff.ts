/** What would turn one map or snapshot into another. */
import { FORWARD, newPlace, type Place, valueAt } from '../engines/place.js'
import { failure } from '../errors.js'
import { NONE } from '../keys/kind.js'
import { checkAlive, type Readable } from '../store/store.js'
import { View } from '../store/view.js'
import { keyFor } from './entries.js'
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

/** If both read through one history, the view that is the older. Only the keys changed since then can differ. */
function olderView(a: Readable, b: Readable): View | undefined {
  if (!(a.engine instanceof View)) return b.engine instanceof View ? olderView(b, a) : undefined
  const { history, epoch } = a.engine
  if (!(b.engine instanceof View)) return b.history === history ? a.engine : undefined
  return b.engine.history !== history ? undefined : b.engine.epoch.time < epoch.time ? b.engine : a.engine
}

export function diff<K, V>(later: Readable, earlier: Readable): Change<K, V>[] {
  checkAlive(later)
  checkAlive(earlier)
  checkSameOrder(later, earlier)
  const changes: Change<unknown, unknown>[] = []

  function compareEntries(now: Place | undefined, then: Place | undefined): false {
    const [after, before] = [now && valueAt(now), then && valueAt(then)]
    if (now === undefined) {
      if (then !== undefined) changes.push({ kind: 'removed', key: keyFor(earlier, then), before, after: undefined })
    } else if (then === undefined) {
      changes.push({ kind: 'added', key: keyFor(later, now), before: undefined, after })
    } else if (!Object.is(before, after)) {
      changes.push({ kind: 'changed', key: keyFor(later, now), before, after })
    }
    return false
  }

  whileLocked(later, earlier, () => {
    const view = olderView(later, earlier)
    if (view === undefined) return interleave(later, earlier, true, true, compareEntries)
    const [now, then] = [newPlace(), newPlace()]
    view.changes()?.forEach((sortKey) => {
      compareEntries(
        later.engine.locate(now, sortKey) ? now : undefined,
        earlier.engine.locate(then, sortKey) ? then : undefined,
      )
    })
    return false
  })
  return (later.settings.direction === FORWARD ? changes : changes.reverse()) as Change<K, V>[]
}
