// Prints which of several things that a map has let go of, or that nothing reaches, were not collected.
// An argument lowers the size from which a map counts as large.
import { AvlMap, nativeStatus } from 'avlmap'
import { collectUntil } from '../../support/collect.cjs'
import { internals } from '../../support/internals.mjs'

const { census } = internals(nativeStatus().path)
const large = process.argv[2] && { [Symbol.for('avlmap.large')]: Number(process.argv[2]) }
const watched = []
const alive = []

function watch(name, object = {}) {
  watched.push([name, new WeakRef(object)])
  return object
}

function scenario(name, act, options) {
  const map = new AvlMap(null, { ...options, ...large })
  for (let i = 0; i < 1000; i++) {
    // The last few are appended.
    const id = i < 990 ? (i * 7) % 990 : i
    map.set(options ? watch(`${name}: key`, { id }) : id, watch(`${name}: value`))
  }
  act(map)
  alive.push(map)
}

function setUp() {
  for (const options of [undefined, { sortKey: (key) => key.id }, { compare: (a, b) => a.id - b.id }]) {
    scenario('delete', (map) => map.forEach((_, key) => void map.delete(key)), options)
    scenario('deleteMany', (map) => map.deleteMany([...map.keys({ reverse: true })]), options)
    scenario('deleteRange', (map) => map.deleteRange({ offset: 300 }) && map.deleteRange({}), options)
    scenario('pop', (map) => Array.from(map, () => map.popFirst()), options)
    scenario('clear', (map) => map.clear(), options)
    scenario('destroy', (map) => map.destroy(), options)
  }
  scenario('overwrite', (map) => map.forEach((_, key) => void map.set(key, 0)))
  scenario('delete under open walks', (map) => {
    const [iterator, cursor] = [map.entries(), map.cursor()]
    alive.push(iterator.next().done, iterator, cursor.next(), cursor)
    map.deleteRange({})
  })
  const walked = new AvlMap([[watch('the last key of a walk that has ended'), 0]], { compare: () => 0, backend: 'ts' })
  const [iterator, cursor] = [walked.keys(), walked.cursor()]
  alive.push([...iterator].length, iterator, cursor.next(), cursor.next(), cursor, walked.clear())
  const cyclic = watch('a map that its values point to', new AvlMap())
  cyclic.set(1, { cyclic }).values().next()
  alive.push(new AvlMap([[1, watch('kept')]]))
}

const surviving = () => [...new Set(watched.filter(([, ref]) => ref.deref()).map(([name]) => name))]

setUp()
await collectUntil(() => surviving().length <= 1)
const survivors = surviving()
const trees = census().trees
alive.length = 0
await collectUntil(() => census().trees === 0)
console.log(JSON.stringify({ survivors, trees, treesAtLast: census().trees }))
