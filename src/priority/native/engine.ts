import type { Batch } from '../../engines/batch.js'
import { ABSENT, CHANGING, type Engine, type Order, SOUND, visitRanks } from '../../engines/engine.js'
import { loaded } from '../../engines/native/addon.js'
import {
  BOUNDED,
  COUNT,
  FIRST,
  FROM,
  header,
  INCLUSIVE,
  MODE,
  numberKey,
  numbers,
  OVERWRITE,
  RESULT,
  values,
  WITH_ENTRY,
  WITH_RANK,
} from '../../engines/native/exchange.js'
import { Handle, modeOf, PRIORITIES_BY_ARRIVAL, PRIORITIES_BY_MEMBER } from '../../engines/native/handle.js'
import { NativeTree } from '../../engines/native/tree.js'
import type { Window } from '../../engines/native/window.js'
import { type Direction, FORWARD, newPlace, ONE_ENTRY, type Place, sortKeyAt, valueAt } from '../../engines/place.js'
import { isRefusal } from '../../errors.js'
import type { History } from '../../history/history.js'
import { canonical, type Kind, type SortKey } from '../../keys/kind.js'
import { GREATEST, type Tuple } from '../../keys/tuple.js'
import { pop } from '../../operations/changes.js'
import { insertAt, isWatched, removeAt, removeRanks, setKeyAt } from '../../operations/edits.js'
import { type Frozen, freeze } from '../../operations/frozen.js'
import { copy } from '../../store/lifetime.js'
import type { Store } from '../../store/store.js'
import { byListing } from '../listing.js'
import type { Lookup } from '../lookup.js'
import { Ranked, type Tie } from '../ranked.js'
import { Ids, isMember, Members, NO_ID, passId, passMember } from './members.js'

/** Where an entry's arrival is among the exchange's `numbers`. */
const ARRIVAL = 1

const SCORES = { valueAt: (window: Window, i: number): number => window.wordAt(i) }

/** The priority map of csrc/priorities.h as an engine. Each change is one call, so an interruption can leave only `size` behind, and an id in use. */
export class ScoreEngine extends NativeTree implements Order, Lookup {
  readonly core: Handle
  readonly keys: Members
  readonly values = SCORES
  private readonly ids: Ids

  constructor(
    private readonly tiesByKey: boolean,
    original?: ScoreEngine,
  ) {
    super()
    this.ids = original?.ids.copy() ?? new Ids()
    this.core = new Handle(original?.core ?? (tiesByKey ? PRIORITIES_BY_MEMBER : PRIORITIES_BY_ARRIVAL))
    this.keys = new Members(this.core, this.ids, tiesByKey)
    this.size = original?.size ?? 0
  }

  recover(): void {
    if (this.health !== CHANGING) return
    this.size = this.core.stats().size
    this.health = SOUND
  }

  repair(): void {
    this.recover()
  }

  // ---- By key ----

  /** Puts the tree and the key in the exchange, and returns the call's argument. */
  private pass(key: unknown, mode: number): string | undefined {
    this.core.select()
    return isMember(key) ? passMember(key, mode) : passId(this.ids.of(key), mode)
  }

  /** -1 if it is absent. */
  private find(key: unknown, mode: number): number {
    loaded.addon.findMember(this.pass(key, mode))
    return header[RESULT]
  }

  hasKey(key: unknown): boolean {
    return this.find(key, 0) >= 0
  }

  valueOfKey(key: unknown): number | undefined {
    return this.find(key, WITH_ENTRY) < 0 ? undefined : numberKey[0]
  }

  rankOfKey(key: unknown): number {
    return this.find(key, WITH_RANK)
  }

  /** Puts the place on the key's entry, if it has one. */
  private locateKey(place: Place, key: unknown): boolean {
    const rank = this.rankOfKey(key)
    return rank >= 0 && this.seekRank(place, rank, FORWARD, ONE_ENTRY)
  }

  /** With no save or totals to tell, that is one call. */
  assign(
    store: Store,
    kind: Kind,
    key: unknown,
    order: SortKey,
    tie: Tie,
    _value: unknown,
    overwrite: boolean,
  ): boolean {
    if (isWatched(store)) return this.assignLocated(store, kind, key, order, tie, overwrite)
    store.outdateWalks()
    return this.setMember(key, order as number, tie, overwrite)
  }

  private assignLocated(store: Store, kind: Kind, key: unknown, order: SortKey, tie: Tie, overwrite: boolean): boolean {
    const place = newPlace()
    const [score, isNew] = [canonical(order) as number, !this.locateKey(place, key)]
    const entry = new Ranked(
      score,
      !isNew && valueAt(place) === score ? (sortKeyAt(place) as Ranked).second : tie,
      canonical(key),
      score,
    )
    if (isNew) insertAt(store, place, kind, entry, undefined, undefined)
    else if (overwrite) setKeyAt(store, place, entry, undefined)
    return isNew
  }

  private setMember(key: unknown, score: number, tie: Tie, overwrite: boolean): boolean {
    const mode = overwrite === true ? OVERWRITE : 0
    return isMember(key) ? this.store(passMember(key, mode), score, tie) : this.assignById(key, score, tie, mode)
  }

  private store(member: string | undefined, score: number, tie: Tie): boolean {
    this.core.select()
    numberKey[0] = score
    if (this.tiesByKey === false) numbers[ARRIVAL] = tie as number
    this.health = CHANGING
    loaded.addon.setMember(member)
    this.size += header[RESULT]
    this.health = SOUND
    return header[RESULT] === 1
  }

  private assignById(key: unknown, score: number, tie: Tie, mode: number): boolean {
    const known = this.ids.of(key)
    const id = known === NO_ID ? this.ids.give(key) : known
    try {
      return this.store(passId(id, mode), score, tie)
    } catch (error) {
      if (known === NO_ID && isRefusal(error)) this.ids.release(id)
      throw error
    }
  }

  removeKey(store: Store, key: unknown): boolean {
    if (isWatched(store)) {
      const place = newPlace()
      const isThere = this.locateKey(place, key)
      if (isThere) removeAt(store, place)
      return isThere
    }
    store.outdateWalks()
    const member = this.pass(key, 0)
    const id = isMember(key) ? NO_ID : numbers[0]
    this.health = CHANGING
    loaded.addon.removeMember(member)
    const count = header[RESULT]
    this.size -= count
    this.health = SOUND
    if (id !== NO_ID) this.ids.release(id)
    return count === 1
  }

  readonly popEntry = pop
  readonly removeSpan = removeRanks

  copyMap(store: Store): [Store] {
    return [copy(store)]
  }

  /** No snapshot can be taken inside a user's function. */
  freeze(store: Store): Frozen {
    if (this.size === 0 || store.locks !== 0) return byListing(store)
    const frozen = freeze(store)
    ;(store.history as History).outlivesMap = true
    return frozen
  }

  pop(direction: Direction, far?: SortKey): [unknown, number] | undefined {
    let mode = modeOf(direction) | this.keys.mode
    if (far !== undefined) {
      numberKey[0] = (far as Tuple).first as number
      mode |= (far as Tuple).second === GREATEST ? BOUNDED | INCLUSIVE : BOUNDED
    }
    this.health = CHANGING
    const text = this.core.pop(mode)
    this.size -= header[RESULT]
    this.health = SOUND
    return header[RESULT] === 0 ? undefined : [this.keys.popped(text), values[FIRST]]
  }

  // ---- By sort key: an entry's score and tie, or a bound that lies before or after all the ties of a score ----

  /** Its rank, or `~rank` if no entry has it. */
  private search(sortKey: SortKey): number {
    const { first, second } = sortKey as Tuple
    this.core.select()
    numberKey[0] = first as number
    if (second === undefined || second === GREATEST) {
      header[MODE] = second === undefined ? 0 : INCLUSIVE
      loaded.addon.rankScore()
      return ~header[RESULT]
    }
    if (!this.tiesByKey) numbers[ARRIVAL] = second as number
    loaded.addon.rankEntry(passMember(second, 0))
    return header[RESULT]
  }

  has(sortKey: SortKey): boolean {
    return this.search(sortKey) >= 0
  }

  rank(sortKey: SortKey, inclusive: boolean): number {
    const found = this.search(sortKey)
    return found < 0 ? ~found : found + +inclusive
  }

  /** A bound needs only the scores, which the window has. */
  distance(window: Window, i: number, sortKey: SortKey, isPast: boolean): number {
    const { first, second } = sortKey as Tuple
    if (second !== undefined && second !== GREATEST)
      return this.rank(sortKey, isPast) - this.core.rankOf(window.slotAt(i))
    let at = 0
    while (
      at < window.length &&
      (window.wordAt(at) < (first as number) || (second === GREATEST && window.wordAt(at) === first))
    )
      at++
    return at - i
  }

  locate(place: Place, sortKey: SortKey): boolean {
    const rank = this.search(sortKey)
    return rank >= 0 && this.seekRank(place, rank, FORWARD, ONE_ENTRY)
  }

  /** C gives no rows for a rank that is out of range. */
  seek(
    place: Place,
    sortKey: SortKey,
    direction: Direction,
    inclusive: boolean,
    ahead: number,
    far?: SortKey,
  ): boolean {
    const rank = direction === FORWARD ? this.rank(sortKey, !inclusive) : this.rank(sortKey, inclusive) - 1
    return this.seekRank(place, rank, direction, ahead, far)
  }

  // ---- Changes as any engine has them. A sort key that is stored or removed is a whole entry. ----

  put(sortKey: SortKey): unknown {
    const { key, first, second } = sortKey as Ranked
    return this.setMember(key, first as number, second, true) ? ABSENT : undefined
  }

  /** Only a new engine is given a batch, and that is destroyed if this throws. */
  putMany(batch: Batch): void {
    for (let i = 0; i < batch.length; i++) this.put(batch.sortKeys[i])
  }

  insertAt(place: Place, sortKey: SortKey): void {
    this.put(sortKey)
    this.locate(place, sortKey)
  }

  /** The new entry has the key of the old. */
  setKeyAt(place: Place, sortKey: SortKey): boolean {
    this.insertAt(place, sortKey)
    return true
  }

  remove(sortKey: SortKey): boolean {
    const rank = this.search(sortKey)
    if (rank >= 0) this.removeRanks(rank, 1)
    return rank >= 0
  }

  removeAt(place: Place): void {
    this.removeRanks(this.rankOf(place), 1)
  }

  removeRanks(rank: number, count: number): void {
    const ids: number[] = []
    visitRanks(this, rank, this.ids.isEmpty ? 0 : count, ({ stretch, index }) => {
      const id = this.keys.idAt(stretch as Window, index)
      if (id !== undefined) ids.push(id)
    })
    this.core.select()
    header[FROM] = rank
    header[COUNT] = count
    this.health = CHANGING
    loaded.addon.removeEntries()
    this.size -= count
    this.health = SOUND
    for (const id of ids) this.ids.release(id)
  }

  // ---- The whole ----

  copy(): Engine {
    return new ScoreEngine(this.tiesByKey, this) as Order as Engine
  }

  clear(): void {
    this.health = CHANGING
    this.core.clear()
    this.size = 0
    this.health = SOUND
    this.ids.clear()
  }
}
