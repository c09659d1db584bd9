import { type AVLNode, AVLTree } from 'avl'
import type { Kind } from '../operations/keys.mts'
import { require } from '../project.mts'
import type { Library } from './library.mts'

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
  function ceilingNode(map: Tree, key: unknown): Node | null {
    let best: Node | null = null
    for (let node = map.root; node !== null; ) {
      if (compare(key, node.key) > 0) {
        node = node.right
      } else {
        best = node
        node = node.left
      }
    }
    return best
  }
  return {
    startup: [require.resolve('avl'), 'new lib.AVLTree().insert(1, 1)'],
    create: () => new AVLTree(compare, true),
    set: (map, key, value) => map.insert(key, value),
    overwrite(map, key, value) {
      const node = map.find(key) ?? (map.insert(key) as Node)
      node.data = value
    },
    get: (map, key) => map.find(key)?.data,
    delete: (map, key) => map.remove(key) !== null,
    size: (map) => map.size,
    scan: (map, visit) => map.forEach((node) => void visit(node.data, node.key)),
    floor: (map, key) => floorNode(map, key).data,
    update(map, key, change) {
      const node = map.find(key) ?? (map.insert(key) as Node)
      node.data = change(node.data)
      return node.data
    },
    readFrom(map, key, count, visit) {
      let node = key === undefined ? map.minNode() : ceilingNode(map, key)
      for (let left = count; node !== null; node = --left > 0 ? map.next(node) : null) visit(node.data)
    },
    readRange(map, low, high, visit) {
      for (let node = ceilingNode(map, low); node && compare(node.key, high) <= 0; node = map.next(node))
        visit(node.data)
    },
    readWhile(map, visit) {
      let node = map.minNode()
      while (node !== null && visit(node.data, node.key)) node = map.next(node)
    },
    deleteBelow(map, key) {
      for (let least = map.min(); compare(least, key) < 0; least = map.min()) map.remove(least)
    },
    finger(map) {
      let node: Node
      function goTo(place: Node | null): unknown {
        node = place as Node
        return node.data
      }
      return {
        floor: (target) => goTo(floorNode(map, target)),
        next: () => goTo(map.next(node)),
        delete: (key) => map.remove(key),
        move(_, to) {
          node.key = to
        },
      }
    },
    createSet() {
      const set = new AVLTree(compare, true)
      return { add: (key) => set.insert(key), smallest: (count) => Array.from({ length: count }, () => set.pop()?.key) }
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
