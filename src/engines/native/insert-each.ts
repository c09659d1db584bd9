import { isRefusal } from '../../errors.js'
import type { Batch } from '../batch.js'
import { ABSENT, type Engine } from '../engine.js'
import { SlotArray } from './slot-array.js'
import type { Table } from './table.js'

/**
 * Stores a batch in a table that keeps strings in C. Each string takes a call anyway, so it goes entry by entry. The values that it
 * replaces wait on the heap until the end, so that it can be undone with no native memory.
 */
export function insertEach(table: Table & Engine, batch: Batch): void {
  const replaced = new SlotArray(ABSENT)
  let done = 0
  try {
    for (; done < batch.length; done++) {
      const sortKey = batch.sortKeyAt(done)
      const key = table.layout.hasKeys ? batch.keys[done] : undefined
      const old = table.put(sortKey, key, batch.values[done], false)
      if (old === ABSENT) continue
      replaced.set(done, old)
      table.put(sortKey, key, batch.values[done], true)
    }
  } catch (error) {
    if (!isRefusal(error)) throw error
    table.recover()
    while (done-- > 0) {
      const old = replaced.get(done)
      if (old === ABSENT) table.remove(batch.sortKeyAt(done))
      else table.restoreValue(table.core.find(batch.sortKeyAt(done)), old)
    }
    throw error
  }
}
