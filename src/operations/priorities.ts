/**
 * What a priority map does: it keeps a built-in `Map` from key to entry in step with an engine that holds the same entries
 * in order. The store's kind and `sortKey` are those of the values.
 */
import { DESTROYED, SOUND } from '../engines/engine.js'
import { gather } from '../engines/gather.js'
import { type Direction, FORWARD } from '../engines/place.js'
import { TsEngine } from '../engines/ts/engine.js'
import { failure } from '../errors.js'
import { canonical, NONE, type SortKey } from '../keys/kind.js'
import { compareSortKeys } from '../keys/order.js'
import { Ranked } from '../keys/ranked.js'
import type { Element } from '../keys/tuple.js'
import { expectationOf, STORING, sortKeyOf } from '../store/derive.js'
import { reset } from '../store/lifetime.js'
import type { Settings } from '../store/options.js'
import { checkAlive, checkUnlocked, emptyStore, type Store } from '../store/store.js'
import { pop, putBatch, putDerived, removeDerived, removeRanks } from './changes.js'
import { passed, validate } from './queries.js'
import { measure } from './range.js'

export interface Priorities {
  readonly store: Store
  readonly byKey: Map<unknown, Ranked>
  /** How many entries have arrived. */
  arrivals: number
}

export function emptyPriorities(settings: Settings): Priorities {
  return { store: emptyStore(settings, false), byKey: new Map(), arrivals: 0 }
}

/** The halves differ in size all through a change, so one that was cut short shows. */
function isWhole({ store, byKey }: Priorities): boolean {
  return store.engine.health === SOUND && byKey.size === store.engine.size
}

/** A stack overflow or a timeout cannot leave `byKey` half changed, so the order is made again from that. */
function repair(priorities: Priorities): void {
  const { store, byKey } = priorities
  if (store.engine.health === DESTROYED) checkAlive(store)
  store.engine.recover()
  if (isWhole(priorities)) return
  reset(store)
  if (store.kind === NONE) byKey.clear() // The first key never got in.
  for (const entry of byKey.values()) putDerived(store, store.kind, entry, undefined, undefined, false)
}

/** The store, if it may be used. */
export function checked(priorities: Priorities): Store {
  if (!isWhole(priorities)) repair(priorities)
  return priorities.store
}

export function writable(priorities: Priorities): Store {
  const store = checked(priorities)
  checkUnlocked(store)
  return store
}

export function find(priorities: Priorities, key: unknown): Ranked | undefined {
  checked(priorities)
  return priorities.byKey.get(key)
}

function addKey(byKey: Map<unknown, Ranked>, entry: Ranked): void {
  try {
    byKey.set(entry.key, entry)
  } catch (error) {
    if (!(error instanceof RangeError) || /stack/i.test(error.message)) throw error
    throw failure('ERR_AVL_LIMIT', `A priority map holds no more keys than a Map does; it has ${byKey.size}`)
  }
}

/** Uses the entry again, which only an engine whose insertions cannot fail allows. docs/design.md has the gain. */
function move(store: Store, entry: Ranked, order: SortKey, arrival: number, value: unknown): void {
  removeDerived(store, entry)
  entry.first = order as Element
  entry.second = arrival
  entry.value = value
  putDerived(store, store.kind, entry, undefined, undefined, false)
}

/** Each step that can fail comes before anything is removed, and undoes the step before it. */
export function assign(priorities: Priorities, key: unknown, value: unknown): void {
  const { byKey } = priorities
  const store = writable(priorities)
  const expected = expectationOf(store)
  const order = sortKeyOf(store, value, STORING, expected)
  const old = byKey.get(key)
  if (old !== undefined && compareSortKeys(old.first, order) === 0) {
    old.value = canonical(value)
    return
  }
  // With `descending` the engine is read backwards, and equal values must still come in order of arrival.
  const arrival = ++priorities.arrivals * store.settings.direction
  if (old !== undefined && store.engine instanceof TsEngine) {
    move(store, old, order, arrival, canonical(value))
    return
  }
  const entry = new Ranked(order, arrival, canonical(key), canonical(value))
  if (old === undefined) addKey(byKey, entry)
  try {
    putDerived(store, expected.kind, entry, undefined, undefined, false)
  } catch (error) {
    if (old === undefined) byKey.delete(key)
    throw error
  }
  if (old === undefined) return
  byKey.set(key, entry)
  removeDerived(store, old)
}

export function removeKey(priorities: Priorities, key: unknown): boolean {
  const store = writable(priorities)
  const entry = priorities.byKey.get(key)
  return entry !== undefined && removeDerived(store, entry) && priorities.byKey.delete(key)
}

export function popEntry<K, V>(priorities: Priorities, direction: Direction): [K, V] | undefined {
  const entry = pop<Ranked>(checked(priorities), direction)
  if (entry === undefined) return undefined
  priorities.byKey.delete(entry.key)
  return [entry.key as K, entry.value as V]
}

export function rankOfKey(priorities: Priorities, key: unknown): number | undefined {
  const { store } = priorities
  const entry = find(priorities, key)
  return entry && passed(store.engine, entry, store.settings.direction, false)
}

export function removeRange(priorities: Priorities, range: unknown): number {
  const store = writable(priorities)
  const [rank, count] = measure(store, range)
  const { sortKeys } = gather(store.engine, store.layout(), rank, FORWARD, count)
  removeRanks(store, rank, count)
  for (const entry of sortKeys) priorities.byKey.delete((entry as Ranked).key)
  return count
}

/** Entries are copied, because a new value changes one in place. */
export function copyPriorities(priorities: Priorities): Priorities {
  const store = checked(priorities)
  const copy = emptyPriorities(store.settings)
  const batch = gather(store.engine, store.layout(), 0, FORWARD, store.engine.size)
  for (let i = 0; i < batch.length; i++) {
    const { first, second, key, value } = batch.sortKeys[i] as Ranked
    const entry = new Ranked(first, second, key, value)
    batch.sortKeys[i] = entry
    copy.byKey.set(key, entry)
  }
  copy.arrivals = priorities.arrivals
  copy.store.fixKind(store.kind)
  putBatch(copy.store, store.kind, batch)
  return copy
}

export function validatePriorities(priorities: Priorities): void {
  const store = checked(priorities)
  validate(store)
  for (const entry of priorities.byKey.values()) {
    if (!store.engine.has(entry))
      throw failure('ERR_AVL_CORRUPT', 'The map is corrupt: a key has no place in the order')
  }
}
