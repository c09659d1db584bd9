// Compiled, never run, with each supported TypeScript and `lib`: snapshots.
import { AvlMap, AvlSet, type SetSnapshot, type Snapshot } from 'avlmap'
import { AvlMap as PureMap } from 'avlmap/pure'
import { typeOf } from './type-of.mjs'

export const asMap = <K, V>(snapshot: Snapshot<K, V>): ReadonlyMap<K, V> => snapshot
export const asSet = <K,>(snapshot: SetSnapshot<K>): ReadonlySet<K> => snapshot
export const fromPure: ReadonlyMap<string, Date> = new PureMap<string, Date>().snapshot()

const ofMap = new AvlMap([[1, 'one']]).snapshot()
const ofSet = new AvlSet(['a']).snapshot()

typeOf(ofMap).is<Snapshot<number, string>>()
typeOf(ofSet).is<SetSnapshot<string>>()
typeOf(ofMap.floor(1)).is<[number, string] | undefined>()
typeOf([...ofMap.values({ gt: 1, limit: 2 })]).is<string[]>()
typeOf(ofMap.getMany([1])).is<(string | undefined)[]>()
typeOf(ofMap.clone()).is<AvlMap<number, string>>()
typeOf(ofMap.cursor().value).is<string | undefined>()
typeOf(ofSet.at(0)).is<string | undefined>()
typeOf(ofSet.hasMany(['a'])).is<boolean[]>()
typeOf(ofSet.clone()).is<AvlSet<string>>()
ofMap[Symbol.dispose]()

// @ts-expect-error A snapshot is read-only.
ofMap.set(1, 'one')
// @ts-expect-error So is a set's.
ofSet.delete('a')
// @ts-expect-error Its cursor only moves.
ofMap.cursor().setValue('one')
// @ts-expect-error So does a set's.
ofSet.cursor().clone().delete()
