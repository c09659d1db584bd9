import { type AVLNode, AVLTree } from 'avl'
import type { Kind } from '../keys.mts'
import type { Library } from '../library.mts'

type Tree = AVLTree<unknown, unknown>
type Node = AVLNode<unknown, unknown>

export function adapt({ compare }: Kind): Library<Tree> {
  /** It has no search for a neighbour, but its nodes are public. */
  function floorNode(map: Tree, key: unknown): Node {
    let best: Node | null = null
    for (let node = map.root; node !== null; ) {
      if (compare(key, node.key) < 0) {
        node = node.left
      } else {
        best = node
        node = node.right
      }
    }
    return best as Node
  }
  return {
    create: () => new AVLTree(compare, true),
    set: (map, key, value) => map.insert(key, value),
    get: (map, key) => map.find(key)?.data,
    delete: (map, key) => map.remove(key) !== null,
    size: (map) => map.size,
    scan: (map, visit) => map.forEach((node) => void visit(node.data, node.key)),
    floor: (map, key) => floorNode(map, key).data,
    tenthFrom(map, key) {
      let node = floorNode(map, key)
      let last = node.data
      for (let i = 1; i < 10; i++) {
        node = map.next(node) as Node
        last = node.data
      }
      return last
    },
    liesBetween(map, key, below, above) {
      const node = floorNode(map, key)
      return node.data === below && (map.next(node) as Node).data === above
    },
    first: (map) => (map.minNode() as Node).data,
    popFirst: (map) => (map.pop() as Node).data,
    // It sorts the arrays in place.
    load: (_, keys, values) => new AVLTree<unknown, unknown>(compare, true).load(keys.slice(), values.slice(), true),
  }
}
