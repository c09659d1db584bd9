// Forgets a snapshot and then its map within one turn, and prints whether finalizers still run afterwards.
import { AvlMap } from 'avlmap'
import { collectUntil } from '../../support/collect.cjs'

const held = [new AvlMap([[1, 1]])]
;(() => held[0].snapshot())()
gc()
held.pop()
gc()
gc()
await new Promise((resolve) => setTimeout(resolve, 20))

let finalized = false
const registry = new FinalizationRegistry(() => {
  finalized = true
})
;(() => registry.register({}, 0))()

function releasedSnapshot() {
  const value = {}
  const snapshot = new AvlMap([[1, value]]).snapshot()
  snapshot.destroy()
  return { snapshot, value: new WeakRef(value) }
}
const { snapshot, value } = releasedSnapshot()
held.push(registry, snapshot)
await collectUntil(() => finalized && value.deref() === undefined)
console.log(JSON.stringify({ finalized, mapCollected: value.deref() === undefined }))
