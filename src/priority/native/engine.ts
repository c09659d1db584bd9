import type { Batch } from '../../engines/batch.js'
import { ABSENT, CHANGING, DESTROYED, type Health, SOUND, type Stats, visitRanks } from '../../engines/engine.js'
import { loaded } from '../../engines/native/addon.js'
import {
  COUNT,
  FROM,
  header,
  INCLUSIVE,
  MODE,
  numberKey,
  numberMembers,
  numbers,
  OVERWRITE,
  RESULT,
  slots,
  values,
  WINDOW,
  WITH_ENTRY,
  WITH_RANK,
} from '../../engines/native/exchange.js'
import { Handle, modeOf, PRIORITIES_BY_ARRIVAL, PRIORITIES_BY_MEMBER } from '../../engines/native/handle.js'
import { ALL, atLeastOne, type Direction, FORWARD, type Place, stand } from '../../engines/place.js'
import { isRefusal } from '../../errors.js'
import { canonical, type SortKey } from '../../keys/kind.js'
import { Ranked, type Tie } from '../../keys/ranked.js'
import { GREATEST, type Tuple } from '../../keys/tuple.js'
import type { KeyedEngine } from '../keyed.js'
import { ID_MEMBER, Ids, isMember, keyFromString, NO_ID, NUMBER_MEMBER, passId, passMember } from './members.js'
import { Rows } from './rows.js'

/** A walk's first read is this short, and each that it uses up makes the next one longer. */
const FIRST_READ = 16

/** Of the entry that C has just found or popped. */
function lastArrival(): number {
  return values[0]
}

function rankAt({ stretch, index }: Place): number {
  return (stretch as Rows).rank + index
}

/** The priority map of csrc/priorities.h as an engine. Each change is one call, so an interruption can leave only `size` behind, and an id in use. */
export class ScoreEngine implements KeyedEngine {
  readonly isKeyed = true
  health: Health = SOUND
  size = 0
  private readonly tree: Handle
  private readonly ids: Ids

  constructor(
    private readonly tiesByKey: boolean,
    original?: ScoreEngine,
  ) {
    this.ids = original?.ids.copy() ?? new Ids()
    this.tree = new Handle(original?.tree ?? (tiesByKey ? PRIORITIES_BY_MEMBER : PRIORITIES_BY_ARRIVAL))
    this.size = original?.size ?? 0
  }

  recover(): void {
    if (this.health !== CHANGING) return
    this.size = this.tree.stats().size
    this.health = SOUND
  }

  // ---- By key ----

  /** Puts the tree and the key in the exchange, and returns the call's argument. */
  private pass(key: unknown, mode: number): string | undefined {
    this.tree.select()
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

  scoreOf(key: unknown): number | undefined {
    return this.find(key, WITH_ENTRY) < 0 ? undefined : numberKey[0]
  }

  rankOfKey(key: unknown): number {
    return this.find(key, WITH_RANK)
  }

  entryOf(given: unknown): Ranked | undefined {
    const [score, key] = [this.scoreOf(given), canonical(given)]
    return score === undefined
      ? undefined
      : new Ranked(score, this.tiesByKey ? (key as Tie) : lastArrival(), key, score)
  }

  assign(key: unknown, score: number, tie: Tie, overwrite: boolean): boolean {
    const mode = overwrite === true ? OVERWRITE : 0
    return isMember(key) ? this.store(passMember(key, mode), score, tie) : this.assignById(key, score, tie, mode)
  }

  private store(member: string | undefined, score: number, tie: Tie): boolean {
    this.tree.select()
    numberKey[0] = score
    if (this.tiesByKey === false) values[0] = tie as number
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

  removeKey(key: unknown): boolean {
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

  popPair(direction: Direction): [unknown, number] {
    this.tree.select()
    header[MODE] = modeOf(direction)
    this.health = CHANGING
    const member = loaded.addon.popEntry()
    this.size--
    this.health = SOUND
    const [kind, score, number] = [slots[0], numbers[0], numberMembers[0]]
    if (kind < NUMBER_MEMBER) return [keyFromString(kind, member as string), score]
    const key = kind === ID_MEMBER ? this.ids.keyOf(number) : number
    if (kind === ID_MEMBER) this.ids.release(number)
    return [key, score]
  }

  // ---- By sort key: an entry's score and tie, or a bound that lies before or after all the ties of a score ----

  /** Its rank, or `~rank` if no entry has it. */
  private search(sortKey: SortKey): number {
    const { first, second } = sortKey as Tuple
    this.tree.select()
    numberKey[0] = first as number
    if (second === undefined || second === GREATEST) {
      header[MODE] = second === undefined ? 0 : INCLUSIVE
      loaded.addon.rankScore()
      return ~header[RESULT]
    }
    if (!this.tiesByKey) values[0] = second as number
    loaded.addon.rankEntry(passMember(second, 0))
    return header[RESULT]
  }

  has(sortKey: SortKey): boolean {
    return this.search(sortKey) >= 0
  }

  get(sortKey: SortKey): unknown {
    return this.has(sortKey) ? sortKey : undefined
  }

  lookUpMany(batch: Batch, wantsValues: boolean, results: unknown[], at: number): void {
    for (let i = 0; i < batch.length; i++) results[at + i] = this[wantsValues ? 'get' : 'has'](batch.sortKeys[i])
  }

  rank(sortKey: SortKey, inclusive: boolean): number {
    const found = this.search(sortKey)
    return found < 0 ? ~found : found + +inclusive
  }

  rankOf(place: Place): number {
    return rankAt(place)
  }

  locate(place: Place, sortKey: SortKey): boolean {
    return this.read(place, this.search(sortKey), FORWARD, 1)
  }

  seek(place: Place, sortKey: SortKey, direction: Direction, inclusive: boolean, ahead: number): boolean {
    const rank = direction === FORWARD ? this.rank(sortKey, !inclusive) : this.rank(sortKey, inclusive) - 1
    return this.read(place, rank, direction, Math.min(atLeastOne(ahead), FIRST_READ))
  }

  seekRank(place: Place, rank: number, direction: Direction, ahead: number): boolean {
    return this.read(place, rank, direction, Math.min(atLeastOne(ahead), ahead < ALL ? WINDOW : FIRST_READ))
  }

  onward(place: Place, direction: Direction, ahead: number): boolean {
    const { length } = place.stretch as Rows
    return this.read(place, rankAt(place) + direction, direction, Math.min(ahead, WINDOW, length + FIRST_READ))
  }

  /** Puts the place on the entry at `rank`, if there is one, with up to `count` at hand. Fewer come if their keys are long. */
  private read(place: Place, rank: number, direction: Direction, count: number): boolean {
    if (rank < 0 || rank >= this.size) return false
    this.tree.select()
    header[FROM] = rank
    header[MODE] = modeOf(direction)
    header[COUNT] = count
    const joined = loaded.addon.readEntries() ?? ''
    const length = header[RESULT]
    const index = direction === FORWARD ? 0 : length - 1
    return stand(place, new Rows(rank - index, length, direction, joined, this.ids, this.tiesByKey), index, 0, length)
  }

  // ---- Changes as any engine has them. A sort key that is stored or removed is a whole entry. ----

  put(sortKey: SortKey): unknown {
    const { key, first, second } = sortKey as Ranked
    return this.assign(key, first as number, second, true) ? ABSENT : undefined
  }

  /** Only a new engine is given a batch, and that is destroyed if this throws. */
  putMany(batch: Batch): void {
    for (let i = 0; i < batch.length; i++) this.put(batch.sortKeys[i])
  }

  insertAt(place: Place, sortKey: SortKey): void {
    this.put(sortKey)
    this.locate(place, sortKey)
  }

  setValueAt(): void {
    // It is a set of entries, and so has no values of its own.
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

  removeMany(batch: Batch): void {
    for (let i = 0; i < batch.length; i++) this.remove(batch.sortKeys[i])
  }

  removeAt(place: Place): void {
    this.removeRanks(rankAt(place), 1)
  }

  removeRanks(rank: number, count: number): void {
    const ids: number[] = []
    visitRanks(this, rank, this.ids.isEmpty ? 0 : count, ({ stretch, index }) => {
      const id = (stretch as Rows).idAt(index)
      if (id !== undefined) ids.push(id)
    })
    this.tree.select()
    header[FROM] = rank
    header[COUNT] = count
    this.health = CHANGING
    loaded.addon.removeEntries()
    this.size -= count
    this.health = SOUND
    for (const id of ids) this.ids.release(id)
  }

  pop(direction: Direction): Ranked {
    const [key, score] = this.popPair(direction)
    return new Ranked(score, this.tiesByKey ? (key as Tie) : lastArrival(), key, score)
  }

  // ---- The whole ----

  copy(): ScoreEngine {
    return new ScoreEngine(this.tiesByKey, this)
  }

  clear(): void {
    this.health = CHANGING
    this.tree.clear()
    this.size = 0
    this.health = SOUND
    this.ids.clear()
  }

  destroy(): void {
    this.clear()
    this.tree.destroy()
    this.health = DESTROYED
  }

  stats(): Stats {
    return this.tree.stats()
  }

  verify(): string | undefined {
    return this.tree.stats().size === this.size ? this.tree.verify() : "the size differs from the C tree's"
  }
}
