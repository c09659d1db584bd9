/** The ES2025 set methods: a merge between sets of the same order, and the standard's steps for anything else. */

import { ABSENT, KEEP } from '../engines/engine.js'
import { keyAt, newPlace, type Place, sortKeyAt, storedAt } from '../engines/place.js'
import { expectationOf, keyToStore, LOOKUP, STORING, sortKeyOf } from '../store/derive.js'
import { emptyStore, engineOf, type Readable, type Store } from '../store/store.js'
import { put, putDerived, remove, removeDerived } from './changes.js'
import { keysOf } from './iterators.js'
import { BOTH, isMuchSmaller, merge, ONLY_OURS, ONLY_THEIRS } from './merge.js'
import { has } from './queries.js'
import type { Operand } from './set-operand.js'
import { advance, walkOf } from './walk.js'

/** Makes an ordinary copy of the receiver, which may be a snapshot. */
export type Copy = () => Store

/** Adds the key at `place` in `source` to `result`, under the order it was stored with. Says whether it was absent. */
function addFrom(result: Store, place: Place, source: Readable): boolean {
  const sortKey = sortKeyAt(place)
  const stored = keyToStore(result, keyAt(place), sortKey, source.kind)
  return putDerived(result, source.kind, result.chargeKey(sortKey), stored, undefined, KEEP) === ABSENT
}

function merged(ours: Readable, theirs: Readable, wanted: number): Store {
  const result = emptyStore(ours.settings, false)
  merge(ours, theirs, wanted, (place, source) => {
    addFrom(result, place, source)
    return false
  })
  return result
}

/** A copy of our set after `edit` with each key of theirs. For a union of 50,000 and 100 that is 15 times as quick as a merge. */
function edited(ours: Readable, theirs: Readable, copy: Copy, edit: (result: Store, place: Place) => unknown): Store {
  const result = copy()
  merge(emptyStore(ours.settings, false), theirs, ONLY_THEIRS, (place) => {
    edit(result, place)
    return false
  })
  return result
}

function anyIn(ours: Readable, theirs: Readable, wanted: number): boolean {
  return merge(ours, theirs, wanted, () => true)
}

/** The keys of `ours` for which `other.has` gives `answer`. It may change the set meanwhile. */
function filtered(ours: Readable, other: Operand, answer: boolean): Store {
  const result = emptyStore(ours.settings, false)
  for (const walk = walkOf(ours); advance(walk); ) {
    const [kind, sortKey, stored] = [ours.kind, sortKeyAt(walk), storedAt(walk)]
    if (other.has(keyAt(walk)) === answer) putDerived(result, kind, result.chargeKey(sortKey), stored, undefined, KEEP)
  }
  return result
}

export function union(ours: Readable, other: Operand, copy: Copy): Store {
  const theirs = other.store
  if (theirs !== undefined) {
    if (!isMuchSmaller(theirs, ours)) return merged(ours, theirs, ONLY_OURS | ONLY_THEIRS | BOTH)
    return edited(ours, theirs, copy, (result, place) => addFrom(result, place, theirs))
  }
  const keys = other.keys()
  const result = copy()
  for (const key of keys) put(result, key, undefined, KEEP)
  return result
}

export function intersection(ours: Readable, other: Operand): Store {
  if (other.store !== undefined) return merged(ours, other.store, BOTH)
  if (ours.engine.size <= other.size) return filtered(ours, other, true)
  const result = emptyStore(ours.settings, false)
  for (const key of other.keys()) {
    const sortKey = sortKeyOf(ours, key, LOOKUP)
    const place = newPlace()
    if (sortKey !== undefined && ours.engine.locate(place, sortKey)) addFrom(result, place, ours)
  }
  return result
}

export function difference(ours: Readable, other: Operand, copy: Copy): Store {
  const theirs = other.store
  if (theirs !== undefined) {
    if (!isMuchSmaller(theirs, ours)) return merged(ours, theirs, ONLY_OURS)
    return edited(ours, theirs, copy, (result, place) => removeDerived(result, sortKeyAt(place)))
  }
  const result = copy()
  if (result.engine.size <= other.size) return filtered(result, other, false)
  for (const key of other.keys()) remove(result, key)
  return result
}

export function symmetricDifference(ours: Readable, other: Operand, copy: Copy): Store {
  const theirs = other.store
  if (theirs !== undefined) {
    if (!isMuchSmaller(theirs, ours)) return merged(ours, theirs, ONLY_OURS | ONLY_THEIRS)
    return edited(ours, theirs, copy, (result, place) => {
      return addFrom(result, place, theirs) || removeDerived(result, sortKeyAt(place))
    })
  }
  const keys = other.keys()
  const result = copy()
  for (const key of keys) {
    const expected = expectationOf(result)
    const sortKey = sortKeyOf(result, key, STORING, expected)
    const engine = engineOf(ours)
    if (ours.kind === expected.kind && engine.has(sortKey)) removeDerived(result, sortKey)
    else putDerived(result, expected.kind, sortKey, keyToStore(result, key, sortKey, expected.kind), undefined, KEEP)
  }
  return result
}

export function isSubsetOf(ours: Readable, other: Operand): boolean {
  if (ours.engine.size > other.size) return false
  if (other.store !== undefined) return !anyIn(ours, other.store, ONLY_OURS)
  for (const key of keysOf(ours, undefined)) if (!other.has(key)) return false
  return true
}

export function isSupersetOf(ours: Readable, other: Operand): boolean {
  if (ours.engine.size < other.size) return false
  if (other.store !== undefined) return !anyIn(ours, other.store, ONLY_THEIRS)
  for (const key of other.keys()) if (!has(ours, key)) return false
  return true
}

export function isDisjointFrom(ours: Readable, other: Operand): boolean {
  if (other.store !== undefined) return !anyIn(ours, other.store, BOTH)
  if (ours.engine.size <= other.size) {
    for (const key of keysOf(ours, undefined)) if (other.has(key)) return false
  } else {
    for (const key of other.keys()) if (has(ours, key)) return false
  }
  return true
}
