// Keeps what is left of released snapshots, and drops their maps. Prints which maps were not collected.
// A walk that still stands on an entry may keep its map, as one of a built-in Map does.
import { AvlMap } from 'avlmap'
import { collectUntil } from '../../support/collect.cjs'

const watched = []
const alive = []

const LEFTOVERS = {
  snapshot: (snapshot) => snapshot,
  'unstarted iterator': (snapshot) => snapshot.keys(),
  'finished iterator': (snapshot) => [snapshot.keys()].filter((iterator) => [...iterator]),
  'cursor that is off': (snapshot) => [snapshot.cursor()].filter((cursor) => cursor.last() && !cursor.next()),
}

function setUp() {
  for (const options of [undefined, { compare: (a, b) => a - b }]) {
    for (const [name, leave] of Object.entries(LEFTOVERS)) {
      for (const hasTwin of [false, true]) {
        const value = {}
        watched.push([
          `${name}${options ? ', with compare' : ''}${hasTwin ? ', beside a forgotten twin' : ''}`,
          new WeakRef(value),
        ])
        const map = new AvlMap(
          Array.from({ length: 1000 }, (_, key) => [key, value]),
          options,
        )
        const snapshot = map.snapshot()
        if (hasTwin) map.snapshot()
        map.delete(0)
        alive.push(leave(snapshot))
        snapshot.destroy()
      }
    }
  }
}

const surviving = () => watched.filter(([, ref]) => ref.deref()).map(([name]) => name)

setUp()
await collectUntil(() => surviving().length === 0)
console.log(JSON.stringify({ survivors: surviving(), kept: alive.length }))
