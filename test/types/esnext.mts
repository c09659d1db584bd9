// Compiled, never run: what needs the newest `lib`.
import { AvlMap, AvlSet } from 'avlmap'

using map = new AvlMap<number, string>()
export const lengths: number[] = map
  .values()
  .map((value) => value.length)
  .toArray()
using snapshot = map.snapshot()
export const keys: number[] = snapshot.keys().take(1).toArray()
export const both: Set<number> = new Set([1]).union(new AvlSet([2]))
