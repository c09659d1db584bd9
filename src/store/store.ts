import { LARGE } from '../engines/choice.js'
import { DESTROYED, type Engine, type Layout, type Reader, SOUND } from '../engines/engine.js'
import { TsEngine } from '../engines/ts/engine.js'
import { failure } from '../errors.js'
import type { History, Past } from '../history/history.js'
import { ANY, BIGINT, type Kind, NONE, type SortKey } from '../keys/kind.js'
import { MAX_ENTRIES } from '../keys/limits.js'
import { Comparator, compareSortKeys } from '../keys/order.js'
import { bytesOfPrimitive, roughBytesOf } from '../keys/size.js'
import type { Aggregates } from '../totals/aggregates.js'
import type { Settings } from './options.js'

/** Stands in until a map's first key says what engine it needs. Nothing is ever stored in it. */
export const NO_ENGINE: Engine = new TsEngine({ kind: NONE, hasKeys: false, hasValues: false })

/** Stands in after `destroy`. */
export const DEAD_ENGINE: Engine = NO_ENGINE.copy(undefined)
DEAD_ENGINE.destroy()

/** The state behind a map, a set or a snapshot. */
export class Store<E extends Reader = Engine> {
  /** The same as `kind` if the map's keys are their own sort keys, and so need no deriving. Otherwise NONE. */
  plain: Kind = NONE
  /** A walk's place holds for as long as this does. Only the three methods below move it, and it is odd only during a change. */
  version = 0
  /** How many user functions are in progress that may not change the map. */
  locks = 0
  /** The size at which another key needs `grow`: for the first engine, or for the move to C, which long entries bring nearer. After those, the most there may be. */
  limit = 0
  /** There is one while a snapshot needs to be told of changes. */
  history: History | undefined = undefined
  /** There is one while the map has totals. */
  aggregates: Aggregates | undefined = undefined
  sealed: WeakMap<History, Past> | undefined = undefined
  kind: Kind = NONE
  /** The store whose `version` and `locks` count: itself, or for a snapshot its map's. */
  origin: Store<Reader>
  comparator: Comparator | undefined

  constructor(
    readonly settings: Settings,
    /** Whether its entries are `[key, value]`, and not a set's keys. */
    readonly hasValues: boolean,
    public engine: E,
    map?: Store<Reader>,
  ) {
    const { compare } = settings
    this.origin = map ?? this
    this.comparator = compare && new Comparator(settings.scheme.comparing(compare), this.origin)
  }

  /** Found true outside a user's function, it means that a stack overflow or a timeout has cut a change short. */
  get isChanging(): boolean {
    return (this.version & 1) === 1
  }

  /** Makes every walk find its place again at its next step. */
  outdateWalks(): void {
    this.version += 2
  }

  /** Call just before the engine acts. Walks are outdated first, in case the change never ends. */
  beginChange(): void {
    this.version += 1 + (this.version & 1)
  }

  /** If no entry has come, gone or moved, the walks from before are good again. One that `compare` began meanwhile has an odd version, so it never is. */
  endChange(hasMoved: boolean): void {
    this.version += hasMoved === true ? 1 : -1
  }

  fixKind(kind: Kind): void {
    this.kind = kind
    this.plain = (kind <= BIGINT || kind === ANY) && this.settings.sortKey === undefined ? kind : NONE
  }

  /** The size beyond which an 'auto' map moves to C. */
  threshold(kind = this.kind): number {
    return this.settings.scheme.threshold(this.settings, kind)
  }

  /** Towards the move to C each KiB counts as an entry, so that the move copies 16 MiB or so at most. */
  private charge(bytes: number): void {
    if (this.limit !== MAX_ENTRIES && this.settings.large === LARGE) this.limit -= bytes >> 10
  }

  /** Call before storing a sort key that may be long. */
  chargeKey(sortKey: SortKey): SortKey {
    if (this.comparator === undefined) this.charge(roughBytesOf(sortKey))
    return sortKey
  }

  /** The same for a value, which the move copies only with `offHeapValues`. */
  chargeValue(value: unknown): void {
    if (this.settings.offHeapValues === true) this.charge(bytesOfPrimitive(value))
  }

  layout(kind = this.kind): Layout {
    return this.settings.scheme.layout(this.settings, kind, this.hasValues)
  }

  /** The engine's order, which `descending` does not change. */
  compare(a: SortKey, b: SortKey): number {
    return this.comparator === undefined ? compareSortKeys(a, b) : this.comparator.compare(a, b)
  }
}

/** Any store, for code that only reads. */
export type Readable = Store<Reader>

export function emptyStore(settings: Settings, hasValues: boolean): Store {
  return new Store(settings, hasValues, NO_ENGINE)
}

export function checkAlive(store: Readable): void {
  if (store.engine.health !== SOUND || store.isChanging === true) recover(store)
}

/** After a change that was cut short, the totals may or may not have it, and so are given up. */
export function abandonChange(store: Readable): void {
  if (store.isChanging === false || store.locks !== 0) return
  store.aggregates?.invalidate()
  store.endChange(true)
}

function recover(store: Readable): void {
  const { engine } = store
  abandonChange(store)
  if (engine.health === DESTROYED) throw failure('ERR_AVL_DESTROYED', 'The map or snapshot has been destroyed')
  if (engine.health !== SOUND) engine.recover()
  if (engine.health === SOUND) return
  const cause = 'a stack overflow or a terminated script interrupted a change to it'
  throw failure('ERR_AVL_CORRUPT', `The map is corrupt: ${cause}. It can only be cleared or destroyed`)
}

export function checkUnlocked(store: { readonly locks: number }): void {
  if (store.locks !== 0) throw reentered()
}

function reentered(): Error {
  return failure('ERR_AVL_REENTRANT', 'A compare, sortKey or weight function may not change its own map')
}

export function checkWritable(store: Store): void {
  checkAlive(store)
  checkUnlocked(store)
}

/** The engine of a store that may be used. */
export function engineOf<E extends Reader>(store: Store<E>): E {
  checkAlive(store)
  return store.engine
}
