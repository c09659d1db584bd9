/** What a priority map does by key. Its store's kind, `sortKey` and `compare` are those of the values. */
import { DESTROYED, type Engine, SOUND, visitRanks } from '../engines/engine.js'
import { type Direction, FORWARD, keyAt, valueAt } from '../engines/place.js'
import { failure } from '../errors.js'
import { canonical, type Kind, NONE, type SortKey } from '../keys/kind.js'
import { clear } from '../operations/changes.js'
import { validate } from '../operations/queries.js'
import type { Remover } from '../operations/range.js'
import { expectationOf, STORING, sortKeyOf } from '../store/derive.js'
import { destroy } from '../store/lifetime.js'
import { abandonChange, checkAlive, checkUnlocked, type Store } from '../store/store.js'
import { ByDirectory } from './by-directory.js'
import type { Lookup } from './lookup.js'
import { TIES_BY_KEY, type Tie } from './ranked.js'
import { checkTie } from './ties.js'

export class Priorities implements Remover {
  /** The engine that `lookup` was chosen for. */
  private engine: Engine | undefined = undefined

  constructor(
    readonly store: Store,
    private lookup: Lookup = new ByDirectory(),
    /** How many entries have arrived. */
    private arrivals = 0,
    /** With ties by key, the kind of those, once one has been stored. */
    private keyKind: Kind = NONE,
  ) {}

  /** The lookup, if the map may be used. */
  reader(): Lookup {
    const { engine } = this.store
    if (engine !== this.engine || engine.health !== SOUND || this.lookup.size !== engine.size) this.catchUp()
    return this.lookup
  }

  writer(): Lookup {
    const lookup = this.reader()
    checkUnlocked(this.store)
    return lookup
  }

  /** Follows a move to C, and repairs a change that was cut short. A user's function that reads the map finds one under way instead. */
  private catchUp(): void {
    const { store } = this
    if (store.engine.health === DESTROYED || store.locks !== 0) {
      checkAlive(store)
      return
    }
    abandonChange(store)
    store.engine.recover()
    if ('hasKey' in store.engine) this.lookup = store.engine as Engine & Lookup
    else if (!(this.lookup instanceof ByDirectory)) this.lookup = new ByDirectory()
    this.engine = store.engine
    if (store.engine.health !== SOUND || this.lookup.size !== store.engine.size) this.lookup.repair(store)
    if (this.engine !== store.engine) this.catchUp()
  }

  rankOf(key: unknown): number | undefined {
    const { store } = this
    const rank = this.reader().rankOfKey(key, store)
    return rank < 0 ? undefined : store.settings.direction === FORWARD ? rank : store.engine.size - 1 - rank
  }

  /** Stores the entry, unless its key is there and `overwrite` is false. Says whether the key is new. */
  assign(key: unknown, value: unknown, overwrite: boolean): boolean {
    const { store } = this
    const lookup = this.writer()
    const { scheme, direction } = store.settings
    const expected = expectationOf(store)
    const order = sortKeyOf(store, value, STORING, expected)
    const keyKind = scheme === TIES_BY_KEY ? checkTie(store, this.keyKind, key, order) : NONE
    // With `descending` the engine is read backwards, and equal values must still come in order of arrival.
    const tie = scheme === TIES_BY_KEY ? (canonical(key) as Tie) : ++this.arrivals * direction
    const isNew = lookup.assign(store, expected.kind, key, order, tie, value, overwrite)
    this.keyKind = keyKind
    return isNew
  }

  popEntry(store: Store, direction: Direction, far?: SortKey, isPast?: boolean): unknown {
    return this.reader().popEntry(store, direction, far, isPast)
  }

  removeSpan(store: Store, rank: number, count: number): void {
    this.reader().removeSpan(store, rank, count)
  }

  clear(): void {
    clear(this.store)
    this.lookup = new ByDirectory()
    this.engine = undefined
  }

  destroy(): void {
    if (this.store.history !== undefined) clear(this.store) // That hands the engine to the saves that are reading it.
    destroy(this.store)
    this.lookup = new ByDirectory()
  }

  copy(): Priorities {
    const [store, lookup] = this.reader().copyMap(this.store)
    return new Priorities(store, lookup, this.arrivals, this.keyKind)
  }

  validate(): void {
    const { store } = this
    const lookup = this.reader()
    validate(store)
    visitRanks(store.engine, 0, store.engine.size, (place) => {
      if (!Object.is(lookup.valueOfKey(keyAt(place)), valueAt(place)))
        throw failure('ERR_AVL_CORRUPT', 'The map is corrupt: a key does not lead to its place in the order')
    })
  }
}
