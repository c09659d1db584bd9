// Compiled, never run, with the types of Node.js.
import { createReadStream, createWriteStream } from 'node:fs'
import { AvlMap, AvlPriorityMap, AvlSet } from 'avlmap'
import { AvlMap as PureMap } from 'avlmap/pure'
import { load, save } from 'avlmap/storage'
import { typeOf } from './type-of.mjs'

class Point {
  constructor(readonly x: number) {}
}
class Index extends AvlMap<string, number> {
  note = ''
}

const points = new AvlMap<string, Point>()
typeOf(save(points, 'a.avl', { encode: ([name, point]) => [name, point.x] })).is<Promise<void>>()
save(points.snapshot(), new URL('file:///a.avl'), { signal: new AbortController().signal })
save(new AvlSet([new Point(1)], { sortKey: (point) => point.x }), createWriteStream('a.avl'), {
  encode: (point) => point.x,
})
save(new AvlSet([1]).snapshot(), 'a.avl')
save(new AvlPriorityMap([['a', 1]]), 'a.avl')
save(new PureMap([[1, 1]]), 'a.avl')
declare const either: AvlMap<string, number> | AvlSet<string>
declare const stream: NodeJS.ReadWriteStream
save(either, stream, { signal: undefined })
load(Index, stream)

typeOf(await load(AvlMap<string, number>, 'a.avl')).is<AvlMap<string, number>>()
typeOf(await load(Index, createReadStream('a.avl'), { backend: 'ts' })).is<Index>()
typeOf(await load(PureMap<number, number>, 'a.avl')).is<PureMap<number, number>>()
load(AvlMap<string, Point>, 'a.avl', { decode: ([name, x]: [string, number]) => [name, new Point(x)] })
load(AvlMap<string, Point>, 'a.avl', { decode: ([name, point]) => [name, new Point(point.x)] })
load(AvlSet<Point>, 'a.avl', { decode: (x: number) => new Point(x), sortKey: (point) => point.x })
load(AvlPriorityMap<string, Point>, 'a.avl', { compare: (a, b) => a.x - b.x })

// @ts-expect-error Only avlmap's collections are saved.
save(new Map(), 'a.avl')
// @ts-expect-error A map's entry stays a pair.
save(points, 'a.avl', { encode: ([, point]) => point.x })
// @ts-expect-error The file knows its direction.
load(AvlMap<string, number>, 'a.avl', { descending: true })
// @ts-expect-error decode gives an entry of the class.
load(AvlMap<string, Point>, 'a.avl', { decode: ([name]) => [name, 1] })

const records = new AvlMap<string, string>(null, { offHeapValues: true })
const reloaded: AvlMap<string, string> = await load(AvlMap<string, string>, 'records.avl', { offHeapValues: true })
reloaded.diff(records)
// @ts-expect-error It is a flag.
new AvlMap(null, { offHeapValues: 'strings' })
// @ts-expect-error A set has no values.
new AvlSet(null, { offHeapValues: true })
// @ts-expect-error A priority map's values are its order.
new AvlPriorityMap(null, { offHeapValues: true })
