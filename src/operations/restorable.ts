/** Reading a snapshot for saving, which writes the keys that it kept by reference as they now are. */
import { ABSENT } from '../engines/engine.js'
import { sortKeyAt } from '../engines/place.js'
import { TsEngine } from '../engines/ts/engine.js'
import { failure, show } from '../errors.js'
import { STORING, sortKeyOf } from '../store/derive.js'
import type { Readable } from '../store/store.js'
import { entryFor, keyFor } from './entries.js'
import { advance, walkOf } from './walk.js'

/** Whether a key can have been changed in place since its order was captured. */
export function hasLooseKeys(store: Readable): boolean {
  return !store.settings.copyKeys && store.layout().hasKeys
}

/** Its entries. It throws if a changed key is no longer a key or has become another, since those could not be stored again. */
export function* restorableEntries(store: Readable): Generator<unknown> {
  const changed = new TsEngine({ kind: store.kind, hasKeys: false, hasValues: false })
  for (const walk = walkOf(store); advance(walk); ) {
    const [captured, key, entry] = [sortKeyAt(walk), keyFor(store, walk), entryFor(store, walk)]
    const present = typeof key === 'object' ? sortKeyOf(store, key, STORING) : captured
    const isChanged = store.compare(present, captured) !== 0
    if (isChanged && (store.engine.has(present) || changed.put(present, undefined, undefined, false) !== ABSENT)) {
      const reason = 'it has been changed in place to equal another key, so the two could not be loaded'
      throw failure('ERR_AVL_OPTION', `The key ${show(key)} cannot be saved: ${reason}. Store copies, as with copyKeys`)
    }
    yield entry
  }
}
