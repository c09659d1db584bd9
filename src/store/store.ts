import { DESTROYED, type Engine, type Place, type Reader, SOUND } from '../engines/engine.js'
import { TsEngine } from '../engines/ts/engine.js'
import { failure } from '../errors.js'
import { ANY, BIGINT, type Kind, NONE, type SortKey } from '../keys/kind.js'
import { Comparator, compareSortKeys } from '../keys/order.js'
import type { Settings } from './options.js'

/** Told of each key that changes, while a snapshot is open. */
export interface Recorder {
  /** While this is set the records are not to be trusted. If it is left so, the open snapshots are corrupt. */
  isChanging: boolean
  /** Call before the change. `place` is what the engine's `locate` gives for `sortKey`. */
  record(place: Place, sortKey: SortKey): void
  /** Sets `isChanging`, for a change that will be told to `add` only afterwards. */
  beginChange(): void
  /** Keeps the state of a key from before a change. `value` is ABSENT if the map lacked it. */
  add(sortKey: SortKey, key: unknown, value: unknown): void
  /** Destroys every snapshot. */
  destroy(): void
}

/** Stands in until a map's first key says what engine it needs. Nothing is ever stored in it. */
export const NO_ENGINE: Engine = new TsEngine({ kind: NONE, hasKeys: false, hasValues: false })

/** Stands in after `destroy`. */
export const DEAD_ENGINE: Engine = NO_ENGINE.copy(undefined)
DEAD_ENGINE.destroy()

/** The state behind a map, a set or a snapshot. The other modules of this folder act on it. */
export class Store<E extends Reader = Engine> {
  /** The kind of key if such keys are their own sort keys, else NONE. */
  plain: Kind = NONE
  /** An engine's places hold for as long as this does. */
  version = 0
  /** How many user functions are in progress that may not change the map. */
  locks = 0
  /** The size at which the engine cannot simply take another key. */
  limit = 0
  /** Made for its first snapshot. It is the `recorder` while any is open. */
  history: Recorder | undefined = undefined
  recorder: Recorder | undefined = undefined
  kind: Kind = NONE

  constructor(
    readonly settings: Settings,
    readonly hasValues: boolean,
    public engine: E,
  ) {}

  /** The store whose `locks` count: for a snapshot, its map's. */
  get origin(): { locks: number } {
    return this.engine.origin ?? this
  }

  fixKind(kind: Kind): void {
    this.kind = kind
    this.plain = (kind <= BIGINT || kind === ANY) && this.settings.sortKey === undefined ? kind : NONE
  }

  comparator(): Comparator | undefined {
    const { compare } = this.settings
    return compare === undefined ? undefined : new Comparator(compare, this.origin)
  }

  /** The engine's order, which `descending` does not change. */
  compare(a: SortKey, b: SortKey): number {
    return this.comparator()?.compare(a, b) ?? compareSortKeys(a, b)
  }
}

/** Any store, for code that only reads. */
export type Readable = Store<Reader>

export function emptyStore(settings: Settings, hasValues: boolean): Store {
  return new Store(settings, hasValues, NO_ENGINE)
}

export function checkAlive(store: Readable): void {
  if (store.engine.health !== SOUND) recover(store.engine)
}

/** A change can be cut short at any call, by a stack overflow or by `vm`'s timeout. */
function recover(engine: Reader): void {
  if (engine.health === DESTROYED) throw failure('ERR_AVL_DESTROYED', 'The map or snapshot has been destroyed')
  engine.recover()
  if (engine.health === SOUND) return
  const cause = 'a stack overflow or a terminated script interrupted a change to it'
  throw failure('ERR_AVL_CORRUPT', `The map is corrupt: ${cause}. It can only be cleared or destroyed`)
}

export function checkUnlocked(store: { readonly locks: number }): void {
  if (store.locks !== 0) throw reentered()
}

function reentered(): Error {
  return failure('ERR_AVL_REENTRANT', 'A compare or sortKey function may not change its own map')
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
