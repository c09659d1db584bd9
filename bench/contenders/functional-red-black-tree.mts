// A persistent tree, which is measured only for snapshots: its old root is one.
import createTree from 'functional-red-black-tree'
import type { Kind } from '../keys.mts'
import type { Library } from '../library.mts'

export function adapt({ compare }: Kind): Library<{ tree: createTree.Tree<unknown, unknown> }> {
  let left = 0
  let sum = 0
  const addUp = (_: unknown, value: unknown): boolean => {
    sum += value as number
    return --left === 0
  }
  return {
    create: () => ({ tree: createTree(compare) }),
    set(map, key, value) {
      map.tree = map.tree.insert(key, value)
    },
    get: (map, key) => map.tree.get(key),
    delete(map, key) {
      const { tree } = map
      map.tree = tree.remove(key)
      return map.tree !== tree
    },
    size: (map) => map.tree.length,
    scan: (map, visit) => map.tree.forEach((key, value) => void visit(value, key)),
    writeUnderSnapshot(map, key, value) {
      const snapshot = map.tree
      map.tree = snapshot.find(key).update(value)
      left = 10
      sum = 0
      snapshot.forEach(addUp, key)
      return sum
    },
  }
}
