// Compiled, never run: the declarations for `require`.
import avlmap = require('avlmap')
import pure = require('avlmap/pure')

export const map: Map<number, string> = new avlmap.AvlMap<number, string>()
export const set: Set<number> = new pure.AvlSet([1])
