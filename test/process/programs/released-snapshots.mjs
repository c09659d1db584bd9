// Keeps what is left of released snapshots, and drops their maps. Prints which maps were not collected.
import { AvlMap } from 'avlmap'
import { collectUntil } from '../../support/collect.cjs'

const watched = []
const alive = []

const LEFTOVERS = {
  snapshot: (snapshot) => snapshot,
  'unstarted iterator': (snapshot) => snapshot.keys(),
  'iterator on an old state': (snapshot) => [snapshot.keys()].filter((iterator) => iterator.next()),
  'iterators that took turns': (snapshot) =>
    [5, 50, 500].map((gte) => snapshot.keys({ gte })).filter((one) => one.next()),
  cursors: (snapshot) => [snapshot.cursor()].flatMap((cursor) => [cursor.find(70) && cursor, cursor.clone()]),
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
