// Compiled, never run, with each supported TypeScript and `lib`: AvlPriorityMap, diff and totals.
import { AvlMap, AvlPriorityMap, AvlSet, type Bound, type Change, MAX, type Totals } from 'avlmap'
import { typeOf } from './type-of.mjs'

export const asMap = <K, V>(map: AvlPriorityMap<K, V>): Map<K, V> => map
export const bound: Bound<[string, number]> = ['a', MAX]

const board = new AvlPriorityMap([['ann', 120]], { descending: true })
typeOf(board).is<AvlPriorityMap<string, number>>()
typeOf(board.rank('ann')).is<number | undefined>()
typeOf(board.firstKey()).is<string | undefined>()
typeOf(board.popFirst()).is<[string, number] | undefined>()
typeOf([...board.keys({ gte: 100 })]).is<string[]>()
typeOf(board.update('bob', (score = 0) => score + 1)).is<number>()
new AvlPriorityMap<string, { due: Date }>(null, { sortKey: (job) => job.due })

// @ts-expect-error A bound is a value.
board.count({ gt: 'ann' })
typeOf(new AvlPriorityMap<string, number>(null, { compare: (a, b) => a - b, ties: 'key' }).insert('a', 1)).is<boolean>()
// @ts-expect-error There are two orders of ties.
new AvlPriorityMap<string, number>(null, { ties: 'name' })
// @ts-expect-error Its keys are never copied.
new AvlPriorityMap<string, number>(null, { copyKeys: true })
// @ts-expect-error It has no snapshots.
board.snapshot()

type Job = { due: number; name: string; owner: { id: number; mail: string }; run(): void }
const jobs = new AvlPriorityMap<string, Job>(null, { sortKey: (job) => job.due })
const byOwner = new AvlMap<Job, number>(null, { sortKey: (job) => [job.owner.id, job.due] })
typeOf([...jobs.keys({ lte: { due: 5 } })]).is<string[]>()
typeOf([...byOwner.keys({ gt: { owner: { id: 1 }, due: MAX } })]).is<Job[]>()
typeOf(byOwner.floor({ owner: { id: 1 }, due: 5 })).is<[Job, number] | undefined>()
// @ts-expect-error A field keeps its type.
jobs.count({ lte: { due: 'soon' } })
// @ts-expect-error A bound is passed to sortKey, and is not a sort key.
jobs.count({ lte: 5 })
// @ts-expect-error Only a bound may lack fields.
byOwner.set({ due: 5 }, 1)

const map = new AvlMap([[1, 'one']])
const cloned: { '[[Entries]]': [number, string][] } = { '[[Entries]]': [] }
typeOf([new AvlMap(cloned).first(), new AvlPriorityMap(cloned).first()]).is<([number, string] | undefined)[]>()
const snapshot = map.snapshot()
typeOf(map.diff(snapshot)).is<Change<number, string>[]>()
typeOf(snapshot.diff(map)).is<Change<number, string>[]>()
typeOf(snapshot.diff(snapshot)).is<Change<number, string>[]>()
typeOf([map.lastKey(), snapshot.firstKey()]).is<(number | undefined)[]>()
typeOf([...map.hasMany([1]), ...snapshot.hasMany([1])]).is<boolean[]>()
for (const change of map.diff(map)) {
  if (change.kind === 'added') typeOf(change.before).is<undefined>()
  else typeOf(change.before).is<string>()
}

// @ts-expect-error The values must be alike.
map.diff(new AvlMap<number, number>())
// @ts-expect-error A set has no values.
map.diff(new AvlSet([1]))

const depth = new AvlMap([[100, 5]]).totals((size, price) => size * price)
export const kept: Totals<number, [number, number]> = depth
export const bare: Totals = depth
typeOf(depth.sum({ lte: 102 })).is<number>()
typeOf(depth.at(3)).is<[number, number] | undefined>()
typeOf(new AvlSet(['a']).totals((key) => key.length).at(0)).is<string | undefined>()
typeOf([depth.max(), depth.min({ lte: 100 })]).is<([number, number] | undefined)[]>()
typeOf(new AvlSet(['a']).totals((key) => key.length).max({ prefix: 'a' })).is<string | undefined>()
typeOf([board.first({ gte: 100 }), board.popFirst({ lte: 100 })]).is<([string, number] | undefined)[]>()
typeOf(board.totals((score, name) => score * name.length).sum({ gte: 100 })).is<number>()
// @ts-expect-error A bound is a key.
depth.sum({ lte: '102' })
// @ts-expect-error A weight is a number.
map.totals((name) => name)
