// Has the keys of a priority map leave and come back, and then leave for good. Prints how many keys and values were not collected.
import { AvlPriorityMap } from 'avlmap'
import { collectUntil } from '../../support/collect.cjs'

const watched = []
const map = new AvlPriorityMap(null, { sortKey: (job) => job.due })

function watch(thing) {
  watched.push(new WeakRef(thing))
  return thing
}

function setUp() {
  for (let i = 0; i < 5000; i++) map.set(i, { due: 1e9 })
  for (let i = 0; i < 60; i++)
    map.set(i % 3 === 0 ? `name ${i}` : watch(i % 3 === 1 ? {} : Symbol()), watch({ due: 0 }))
  for (let due = 1; due < 20_000; due++) map.set(map.popFirst()[0], watch({ due }))
  map.deleteRange({ lt: { due: 1e9 } })
}

const survivors = () => watched.filter((ref) => ref.deref()).length

setUp()
await collectUntil(() => survivors() === 0)
console.log(JSON.stringify({ survivors: survivors(), size: map.size }))
