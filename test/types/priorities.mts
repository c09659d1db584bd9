// Compiled, never run, with each supported TypeScript and `lib`: AvlPriorityMap and diff.
import { AvlMap, AvlPriorityMap, AvlSet, type Bound, type Change, MAX } from 'avlmap'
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
// @ts-expect-error It orders by sortKey, not compare.
new AvlPriorityMap<string, number>(null, { compare: (a: number, b: number) => a - b })
// @ts-expect-error It has no snapshots.
board.snapshot()

const map = new AvlMap([[1, 'one']])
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
