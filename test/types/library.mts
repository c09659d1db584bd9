// Compiled, never run: a library that exports what avlmap gives it must be able to name the types.
import { AvlMap, AvlSet, type NativeStatus, nativeStatus, type SetCursor, type Stats } from 'avlmap'
import { typeOf } from './type-of.mjs'

export const status = nativeStatus()
export const stats = new AvlMap([[1, 1]]).stats()
export const cursor = new AvlSet([1]).cursor()

typeOf(status).is<NativeStatus>()
typeOf(stats).is<Stats>()
typeOf(cursor).is<SetCursor<number>>()
