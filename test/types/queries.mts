// Compiled, never run, with each supported TypeScript and `lib`: tuples, prefixes, options and cursor moves.
import { AvlMap, AvlSet, type Key, MAX, type Range } from 'avlmap'
import { MAX as PURE_MAX } from 'avlmap/pure'
import { typeOf } from './type-of.mjs'

type Row = [name: string, id: number]
const index = new AvlSet<Row>(null, { descending: true, copyKeys: true })
const table = new AvlMap<readonly [string, number], Date>()

export const key: Key = [null, false, [true]]
export const range: Range<Row> = { prefix: ['bob'], lt: ['bob', 9] }
export const name: string | undefined = range.lt?.[0]
export const atStart = <K, V>(map: AvlMap<K, V>, { gte }: Range<K>) => gte !== undefined && map.get(gte)
export const countIn = <K, V>(map: AvlMap<K, V>, within: Range<K>): number => map.count(within)

typeOf([...index.keys({ gt: ['bob', MAX], lte: [MAX] })]).is<Row[]>()
typeOf([...index.keys({ prefix: ['bob'], gte: ['bob', 1] })]).is<Row[]>()
typeOf(index.floor(['bob', MAX])).is<Row | undefined>()
typeOf(index.snapshot().higher(['bob', PURE_MAX])).is<Row | undefined>()
typeOf(table.rank(['bob', MAX])).is<number>()
typeOf(table.deleteRange({ prefix: ['bob'] })).is<number>()
typeOf(new AvlSet(['a']).count({ prefix: 'a' })).is<number>()
typeOf(new AvlSet([new Uint8Array()]).count({ prefix: new Uint8Array() })).is<number>()
typeOf(new AvlSet([{ name: 'bob' }], { sortKey: (user) => [user.name, null] }).count({ prefix: ['bob'] })).is<number>()

const cursor = index.cursor()
typeOf([cursor.seek(['bob', MAX]), cursor.lower(['bob', MAX]), cursor.at(-1), cursor.setKey(['al', 1])]).is<boolean[]>()
typeOf(cursor.index).is<number | undefined>()

// @ts-expect-error MAX cannot be stored.
index.add(['bob', MAX])
// @ts-expect-error Nor by a cursor.
cursor.setKey(['bob', MAX])
// @ts-expect-error MAX stands only in a tuple.
new AvlSet([1]).floor(MAX)
// @ts-expect-error The other elements keep their types.
index.floor([new Date(), MAX])
// @ts-expect-error Alone, null is no key.
export const noKey: Key = null
// @ts-expect-error The index is read-only.
cursor.index = 1

const paged = new AvlMap<string, number>()
typeOf(paged.keys().toArray()).is<string[]>()
typeOf(paged.entries()[Symbol.iterator]().nextMany(10)).is<[string, number][]>()
typeOf(paged.snapshot().values().nextMany(10)).is<number[]>()
typeOf([paged.first({ gte: 'a' }), paged.snapshot().last({ prefix: 'a' })]).is<([string, number] | undefined)[]>()
typeOf([paged.popFirst({ lte: 'a' }), paged.popLast({ offset: 1 })]).is<([string, number] | undefined)[]>()
typeOf([paged.firstKey({ gt: 'a' }), paged.lastKey({ reverse: true })]).is<(string | undefined)[]>()
typeOf([index.last({ prefix: ['bob'] }), index.popFirst({ lt: ['bob', MAX] })]).is<(Row | undefined)[]>()
// @ts-expect-error A bound is a key.
paged.popFirst({ lte: 5 })
