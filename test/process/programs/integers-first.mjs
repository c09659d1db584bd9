// Does the same work with small integers and then with timestamps, for V8's trace of the fields that it has to change.
import { AvlMap, AvlPriorityMap, AvlSet } from 'avlmap'

const SIZE = 200
const drain = (iterable) => Array.from(iterable)
/** Its fields can hold anything from the start, so that the program's own objects are not in the trace. */
const range = (fields) => Object.fromEntries([['gte', undefined], ['lte', undefined], ...fields])

function use(map, keyOf, number) {
  for (let i = 0; i < SIZE; i++) map.set(keyOf(i), number(i))
  for (let i = 5; i < 20; i++) {
    const key = keyOf(i)
    const cursor = map.cursor()
    cursor.find(key)
    cursor.setValue(number(i + 1))
    cursor.clone().next()
    drain(
      map.entries(
        range([
          ['gte', key],
          ['lte', keyOf(i + 9)],
        ]),
      ),
    )
    map.floor(key)
    map.at(map.rank(key))
    map.update(key, (value) => value + 1)
    const snapshot = map.snapshot()
    map.delete(key)
    map.setMany([key, keyOf(i + 1)], [number(i), number(i + 2)])
    map.popLast()
    drain(snapshot)
    snapshot.at(snapshot.rank(key))
    snapshot.destroy()
  }
  const totals = map.totals((value) => value)
  map.set(keyOf(0), number(0))
  totals.at(totals.sum() / 2)
  map.forEach(() => {})
}

function rank(number) {
  const queue = new AvlPriorityMap()
  for (let i = 0; i < SIZE; i++) queue.set(number(i % 150), number(i))
  drain(queue.keys(range([['gte', number(7)]])))
  queue.popFirst()
  const set = new AvlSet(queue.keys())
  set.union(set)
}

const WORKS = [
  (number) => use(new AvlMap(), number, number),
  (number) => use(new AvlMap(), (i) => [number(i), number(i)], number),
  (number) => use(new AvlMap(), (i) => [new Date(number(i))], number),
  rank,
]
for (const work of WORKS) {
  work((i) => i)
  work((i) => 1.7e12 + 1.5 * i)
}

// A change that the trace must show.
const control = { isControl: 1 }
control.isControl = 0.5
