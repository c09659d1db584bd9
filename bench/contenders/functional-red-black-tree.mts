// A persistent tree, which is measured only for snapshots: its old root is one.
import createTree from 'functional-red-black-tree'
import type { Kind } from '../operations/keys.mts'
import type { Library } from './library.mts'

export function adapt({ compare }: Kind): Library<{ tree: createTree.Tree<unknown, unknown> }> {
  return {
    create: () => ({ tree: createTree(compare) }),
    set(map, key, value) {
      const place = map.tree.find(key)
      map.tree = place.valid ? place.update(value) : map.tree.insert(key, value)
    },
    get: (map, key) => map.tree.get(key),
    delete(map, key) {
      const { tree } = map
      map.tree = tree.remove(key)
      return map.tree !== tree
    },
    size: (map) => map.tree.length,
    scan: (map, visit) => map.tree.forEach((key, value) => void visit(value, key)),
    readFrom(map, key, count, visit) {
      let left = count
      const isLast = (_: unknown, value: unknown): boolean => {
        visit(value)
        return --left === 0
      }
      map.tree.forEach(isLast, key)
    },
    snapshot: ({ tree }) => ({ tree }),
  }
}
