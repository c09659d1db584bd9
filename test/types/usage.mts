// Compiled, never run, with each supported TypeScript and `lib`.
import { AvlMap, AvlSet, type Cursor, type Key, nativeStatus, type Options, type Range } from 'avlmap'
import { AvlMap as PureMap } from 'avlmap/pure'
import { typeOf } from './type-of.mjs'

export const asMap = <K, V>(map: AvlMap<K, V>): [Map<K, V>, ReadonlyMap<K, V>] => [map, map]
export const asSet = <K,>(set: AvlSet<K>): [Set<K>, ReadonlySet<K>] => [set, set]
export const fromPure: Map<string, Date> = new PureMap<string, Date>()

const map = new AvlMap([[1, 'one']])
const set = new AvlSet(['a'])
const range: Range<number> = { gte: 1, lt: undefined, reverse: true }
const options: Options<{ id: bigint }> = { sortKey: (key): Key => [key.id, new Date(), [new Uint8Array()]] }

typeOf(map).is<AvlMap<number, string>>()
typeOf(map.floor(1)).is<[number, string] | undefined>()
typeOf([...map.entries(range)]).is<[number, string][]>()
typeOf([...set.keys({ gt: 'a' })]).is<string[]>()
typeOf(map.getMany(new Float64Array(1))).is<(string | undefined)[]>()
typeOf(map.update(1, (old, key) => `${old ?? key}`)).is<string>()
typeOf(map.cursor().clone()).is<Cursor<number, string>>()
typeOf(set.union(new Set([1]))).is<AvlSet<string | number>>()
typeOf(new AvlSet(null, options).first()).is<{ id: bigint } | undefined>()
typeOf(AvlMap.groupBy(['a'], (word) => word.length)).is<AvlMap<number, string[]>>()
typeOf(map.backend).is<'native' | 'ts'>()
map[Symbol.dispose]()

const status = nativeStatus()
typeOf(status.available ? status.path : status.reason).is<string>()

export class Named extends AvlMap<string, number> {
  override set(key: string, value: number): this {
    return super.set(key.trim(), value)
  }
}

// @ts-expect-error The check above can fail.
typeOf(map.get(1)).is<string>()
// @ts-expect-error The wrong kind of key.
map.set('one', 'one')
// @ts-expect-error No such bound.
map.keys({ from: 1 })
// @ts-expect-error An object is no sort key.
new AvlSet<number>(null, { sortKey: () => ({}) })
// @ts-expect-error A set's cursor has no value.
set.cursor().value
