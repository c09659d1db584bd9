// Each contender behind one interface, using its quickest way to do each thing. A method is missing where the
// library has none, or only one that takes O(n). `setting` is the one tunable of those that have one.

const mapLike = {
  set: (map, key, value) => map.set(key, value),
  get: (map, key) => map.get(key),
  delete: (map, key) => map.delete(key),
  size: (map) => map.size,
  scan: (map, visit) => map.forEach(visit),
  entries: (map) => map.entries(),
}

async function avlmap(backend, kind, setting) {
  const { AvlMap, nativeStatus } = await import('../dist/index.mjs')
  const options = { ...kind.options?.[backend], backend }
  if (setting) {
    const { internals } = await import('../test/support/internals.mjs')
    if (!internals(nativeStatus().path).useKernel(setting)) throw new Error(`No ${setting} kernel here`)
  }
  return {
    ...mapLike,
    create: () => new AvlMap(null, options),
    floor: (map, key) => map.floor(key)[1],
    tenthFrom(map, key) {
      let last
      for (const value of map.values({ gte: key, limit: 10 })) last = value
      return last
    },
    rank: (map, key) => map.rank(key),
    at: (map, rank) => map.at(rank)[1],
    first: (map) => map.first()[1],
    popFirst: (map) => map.popFirst()[1],
    getMany: (map, keys) => map.getMany(keys),
    setMany: (map, keys, values) => map.setMany(keys, values),
    deleteMany: (map, keys) => map.deleteMany(keys),
    nativeBytes: (map) => map.stats().nativeBytes,
    destroy: (map) => map.destroy(),
  }
}

export const CONTENDERS = {
  native: (kind, setting) => avlmap('native', kind, setting),
  ts: (kind) => avlmap('ts', kind),

  async 'sorted-btree'({ compare }, setting = 64) {
    const BTree = (await import('sorted-btree')).default.default
    const pair = []
    const stop = { break: true }
    let left = 0
    let last
    const countDown = (_, value) => {
      last = value
      return --left === 0 ? stop : undefined
    }
    return {
      ...mapLike,
      create: () => new BTree(undefined, compare, Number(setting)),
      scan: (map, visit) => map.forEachPair((key, value) => visit(value, key)),
      entries: (map) => map.entries(undefined, pair),
      floor: (map, key) => map.getPairOrNextLower(key, pair)[1],
      tenthFrom(map, key) {
        left = 10
        map.forRange(key, map.maxKey(), true, countDown)
        return last
      },
      first: (map) => map.nextHigherPair(undefined, pair)[1],
      popFirst(map) {
        map.nextHigherPair(undefined, pair)
        map.delete(pair[0])
        return pair[1]
      },
    }
  },

  async 'sorted-containers'({ compare }, setting = 128) {
    const { SortedMap } = await import('sorted-containers')
    const options = { comparator: compare, loadFactor: Number(setting) }
    return {
      ...mapLike,
      create: () => new SortedMap(undefined, options),
      floor: (map, key) => map.entryAt(map.bisectRight(key) - 1)[1],
      tenthFrom(map, key) {
        const start = map.bisectLeft(key)
        let last
        for (let i = start; i < start + 10; i++) last = map.entryAt(i)[1]
        return last
      },
      rank: (map, key) => map.bisectLeft(key),
      at: (map, rank) => map.entryAt(rank)[1],
      first: (map) => map.entryAt(0)[1],
      popFirst: (map) => map.popEntry(0)[1],
    }
  },

  async 'js-sdsl'({ compare }) {
    const { OrderedMap } = await import('@js-sdsl/ordered-map')
    return {
      // Keeping ranks slows its other operations, so only the map for `rank` does.
      create: (ranked = false) => new OrderedMap([], compare, ranked),
      needsRankedMap: true,
      set: (map, key, value) => map.setElement(key, value),
      get: (map, key) => map.getElementByKey(key),
      delete: (map, key) => map.eraseElementByKey(key),
      size: (map) => map.size(),
      scan: (map, visit) => map.forEach((pair) => void visit(pair[1], pair[0])),
      entries: (map) => map,
      // Its `pointer` builds a Proxy at each use, so these read the node's private, minified fields.
      floor: (map, key) => map.reverseLowerBound(key).T.l,
      tenthFrom(map, key) {
        const at = map.lowerBound(key)
        let last = at.T.l
        for (let i = 1; i < 10; i++) last = at.next().T.l
        return last
      },
      rank: (map, key) => map.lowerBound(key).index,
      first: (map) => map.front()[1],
      popFirst(map) {
        const value = map.front()[1]
        map.eraseElementByIterator(map.begin())
        return value
      },
    }
  },

  async avl({ compare }) {
    const { AVLTree } = await import('avl')
    /** It has no search for a neighbour, but its nodes are public. */
    function floorNode(map, key) {
      let best = null
      for (let node = map.root; node !== null; ) {
        if (compare(key, node.key) < 0) {
          node = node.left
        } else {
          best = node
          node = node.right
        }
      }
      return best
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
          node = map.next(node)
          last = node.data
        }
        return last
      },
      first: (map) => map.minNode().data,
      popFirst: (map) => map.pop().data,
    }
  },

  Map: async () => ({ ...mapLike, create: () => new Map(), unordered: true }),
}

export const PEERS = ['sorted-btree', 'sorted-containers', 'js-sdsl', 'avl']
