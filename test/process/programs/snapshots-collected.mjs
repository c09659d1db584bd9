// Prints which old values, that no open snapshot can see, were not collected.
import { AvlMap } from 'avlmap'
import { collectUntil } from '../../support/collect.cjs'

const watched = []
const alive = []
/** Maps whose old values go only at a later write, or at the next sweep. */
const busy = []
const forgotten = []

function watch(name) {
  const object = { name }
  watched.push([name, new WeakRef(object)])
  return object
}

const keys = Array.from({ length: 200 }, (_, i) => i)
const fill = (map, make, some = keys) => map.setMany(some, some.map(make))

function watchedMap(name, some) {
  const map = fill(new AvlMap(), () => watch(name), some)
  alive.push(map)
  return map
}

const CHANGES = {
  overwritten: (map) => fill(map, () => 0),
  'overwritten one by one': (map) => map.forEach((_, key) => void map.set(key, 0)),
  deleted: (map) => map.deleteRange({}),
  cleared: (map) => map.clear(),
}

const ENDINGS = {
  released: (snapshot) => alive.push(snapshot, snapshot.destroy()),
  'released under open walks'(snapshot) {
    const [iterator, cursor] = [snapshot.entries(), snapshot.cursor()]
    alive.push(iterator.next().done, iterator, cursor.next(), cursor, snapshot.destroy())
  },
  forgotten: (snapshot) => snapshot.entries().next(),
  'released before a newer one': (snapshot, map) => alive.push(map.snapshot(), snapshot.destroy()),
  'forgotten before a newer one': (_, map) => alive.push(map.snapshot()),
  'destroyed with its map': (snapshot, map) => alive.push(snapshot, map.destroy()),
}

function setUp() {
  for (const [how, change] of Object.entries(CHANGES)) {
    for (const [ending, end] of Object.entries(ENDINGS)) {
      for (const some of [keys, keys.slice(0, 3)]) {
        const map = watchedMap(`${some.length} ${how}, ${ending}`, some)
        const snapshot = map.snapshot()
        change(map)
        end(snapshot, map)
        if (/forgotten|newer/.test(ending)) busy.push(map)
        if (/forgotten/.test(ending)) forgotten.push(new WeakRef(snapshot))
      }
    }
  }
  const unseen = fill(new AvlMap(), () => 0)
  alive.push(unseen.snapshot())
  fill(
    fill(unseen, () => watch('written and overwritten under one snapshot')),
    () => 0,
  )

  const few = new AvlMap([[1, 0]])
  alive.push(few.snapshot())
  few.set(1, watch('the one key written twice under one snapshot')).set(1, 0).set(1, 0)

  const passed = new AvlMap([[1, 0]])
  const bounded = passed.snapshot()
  passed.set(3, watch('newer than a snapshot, and just past a range of it'))
  alive.push(bounded, [...bounded.keys({ gt: 1, lt: 2 })], passed.delete(3))

  const dropped = new AvlMap([[1, watch('a forgotten map whose snapshot was released')]])
  const released = dropped.snapshot()
  alive.push(released)

  const walked = new AvlMap([[1, 0]]).snapshot()
  const stale = walked.cursor()
  alive.push(stale.first(), stale, stale.clone(), walked.destroy())
  const next = new AvlMap([[1, watch("a forgotten map and its snapshot, taken after a cursor's was released")]])
  next.set(1, next.snapshot())

  const cyclic = new AvlMap([[1, watch('a forgotten map and its snapshot')]])
  cyclic.set(1, cyclic.snapshot())

  // Each of these is all that is left of its snapshot, and must keep it open.
  const readers = [(snapshot) => snapshot, (snapshot) => snapshot.values(), (snapshot) => snapshot.cursor()].map(
    (open) => {
      const map = watchedMap('kept')
      const reader = open(map.snapshot())
      fill(map, () => 0)
      return reader
    },
  )
  released.destroy() // Last, so that no later snapshot takes over what it had.
  return readers
}

const surviving = () => [...new Set(watched.filter(([, ref]) => ref.deref()).map(([name]) => name))]

const [snapshot, iterator, cursor] = setUp()
await collectUntil(() => forgotten.every((ref) => ref.deref() === undefined))
await collectUntil(() => true) // For their finalizers.
for (const map of busy) for (let i = 0; i < 20; i++) map.set(1000 + i, 0)
await collectUntil(() => surviving().length <= 1)
const read = [snapshot.get(0), iterator.next().value, cursor.next() && cursor.value].map((value) => value.name)
console.log(JSON.stringify({ survivors: surviving(), read }))
