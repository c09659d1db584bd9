// Members in order of their scores, the least first and ties in order of arrival, as each library's user would keep them.
import { AVLTree } from 'avl'
import type { AvlMap, AvlPriorityMap } from 'avlmap'
import { SortedArray } from 'sorted-containers'
import { require } from '../project.mts'
import { BACKENDS, loadBuild } from './avlmap.mts'
import { indexedHeap } from './heap.mts'
import { loadSecondCopy, OrderedMap, type Place } from './js-sdsl.mts'
import type { Choice, Visit } from './library.mts'
import { HEAP, isAvlmap, SKIP_LIST } from './names.mts'
import type { Member, Ranking } from './ranking.mts'
import { BTree } from './sorted-btree.mts'

interface Entry {
  score: number
  serial: number
  member: Member
}

/** The sorted half of a pair. Those that keep no ranks have the first four only. */
interface Order {
  add(entry: Entry): unknown
  delete(entry: Entry): unknown
  first(): Entry | undefined
  popFirst(): Entry
  rank?(entry: Entry): number
  page?(entry: Entry, visit: Visit<Member>): void
}

const compare = (a: Entry, b: Entry): number => a.score - b.score || a.serial - b.serial
const pageStart = (rank: number): number => Math.max(0, rank - 5)

const ORDERS: Record<string, (setting: string | undefined, ranked: boolean) => Order> = {
  'sorted-btree'(setting) {
    const tree = new BTree<Entry, undefined>(undefined, compare, Number(setting))
    return {
      add: (entry) => tree.set(entry, undefined),
      delete: (entry) => tree.delete(entry),
      first: () => tree.minKey(),
      popFirst() {
        const entry = tree.minKey() as Entry
        tree.delete(entry)
        return entry
      },
    }
  },
  'sorted-containers'(setting) {
    const list = new SortedArray<Entry>(undefined, { comparator: compare, loadFactor: Number(setting) })
    return {
      add: (entry) => list.add(entry),
      delete: (entry) => list.delete(entry),
      first: () => list.at(0),
      popFirst: () => list.shift() as Entry,
      rank: (entry) => list.bisectLeft(entry),
      page(entry, visit) {
        const start = pageStart(list.bisectLeft(entry))
        for (const { member } of list.slice(start, start + 10)) visit(member)
      },
    }
  },
  'js-sdsl'(_, ranked) {
    const tree = new (ranked ? loadSecondCopy().OrderedMap : OrderedMap)<Entry, undefined>([], compare, ranked)
    return {
      add: (entry) => tree.setElement(entry, undefined),
      delete: (entry) => tree.eraseElementByKey(entry),
      first: () => tree.front()?.[0],
      popFirst() {
        const [entry] = tree.front() as [Entry, undefined]
        tree.eraseElementByIterator(tree.begin())
        return entry
      },
      rank: (entry) => tree.find(entry).index,
      page(entry, visit) {
        const at = tree.find(entry) as unknown as Place<Entry>
        const first = tree.front()?.[0]
        for (let i = 0; i < 5 && at.T.u !== first; i++) at.pre()
        for (let i = 0; i < 10 && at.T.u !== undefined; i++, at.next()) visit(at.T.u.member)
      },
    }
  },
  avl() {
    const tree = new AVLTree<Entry>(compare, true)
    return {
      add: (entry) => tree.insert(entry),
      delete: (entry) => tree.remove(entry),
      first: () => tree.min() ?? undefined,
      popFirst: () => tree.pop()?.key as Entry,
    }
  },
}

/** A peer: a Map beside its sorted container. */
function paired(order: Order): Ranking {
  const entries = new Map<Member, Entry>()
  let serial = 0
  return {
    get: (member) => entries.get(member)?.score,
    set(member, score) {
      let entry = entries.get(member)
      if (entry?.score === score) return
      if (entry) {
        order.delete(entry)
        entry.score = score
        entry.serial = serial++
      } else {
        entry = { score, serial: serial++, member }
        entries.set(member, entry)
      }
      order.add(entry)
    },
    delete(member) {
      const entry = entries.get(member)
      if (entry && entries.delete(member)) order.delete(entry)
    },
    firstScore: () => order.first()?.score,
    popFirst() {
      const { member } = order.popFirst()
      entries.delete(member)
      return member
    },
    rank: (member) => order.rank?.(entries.get(member) as Entry) as number,
    page: (member, visit) => order.page?.(entries.get(member) as Entry, visit),
  }
}

interface SkipList {
  /** Read directly, because the public way to the first entry builds arrays. */
  _head: { next: { next: { key: Member; value: number } | null }[] }
  score(member: Member): number | null
  add(member: Member, score: number): unknown
  rem(member: Member): unknown
  rank(member: Member): number
  range(start: number, last: number): Member[]
  remRangeByRank(start: number, end: number): unknown
}

/** It breaks ties by member, so the order of arrival goes in the score's low bits, as is usual with Redis. */
function skipList(): Ranking {
  const list: SkipList = new (require(SKIP_LIST))()
  const SERIALS = 2 ** 27
  let serial = 0
  const unpack = (packed?: number | null): number | undefined =>
    typeof packed === 'number' ? Math.floor(packed / SERIALS) : undefined
  return {
    get: (member) => unpack(list.score(member)),
    set: (member, score) => unpack(list.score(member)) === score || list.add(member, score * SERIALS + serial++),
    delete: (member) => list.rem(member),
    firstScore: () => unpack(list._head.next[0].next?.value),
    popFirst() {
      const member = list._head.next[0].next?.key as Member
      list.remRangeByRank(0, 1)
      return member
    },
    rank: (member) => list.rank(member),
    page(member, visit) {
      const start = pageStart(list.rank(member))
      for (const other of list.range(start, start + 9)) visit(other)
    },
  }
}

function priorityMap(map: AvlPriorityMap<Member, number>): Ranking {
  return {
    get: (member) => map.get(member),
    set: (member, score) => map.set(member, score),
    delete: (member) => map.delete(member),
    firstScore: () => map.first()?.[1],
    popFirst: () => map.popFirst()?.[0] as Member,
    rank: (member) => map.rank(member) as number,
    page(member, visit) {
      for (const other of map.keys({ offset: pageStart(map.rank(member) as number), limit: 10 })) visit(other)
    },
  }
}

type Tuple = [score: number, serial: number]

/** A baseline that has no AvlPriorityMap: a Map beside tuple keys. */
function tupleKeyed(order: AvlMap<Tuple, Member>): Ranking {
  const keys = new Map<Member, Tuple>()
  const rank = (member: Member): number => order.rank(keys.get(member) as Tuple)
  let serial = 0
  return {
    get: (member) => keys.get(member)?.[0],
    set(member, score) {
      const old = keys.get(member)
      if (old?.[0] === score) return
      if (old) order.delete(old)
      const key: Tuple = [score, serial++]
      keys.set(member, key)
      order.set(key, member)
    },
    delete(member) {
      const key = keys.get(member)
      if (key && keys.delete(member)) order.delete(key)
    },
    firstScore: () => order.first()?.[0][0],
    popFirst() {
      const member = order.popFirst()?.[1] as Member
      keys.delete(member)
      return member
    },
    rank,
    page(member, visit) {
      for (const other of order.values({ offset: pageStart(rank(member)), limit: 10 })) visit(other)
    },
  }
}

/** Gives a maker of empty rankings. Unless they are `ranked`, a library may save itself the keeping of ranks. */
export async function loadRanking(choice: Choice, ranked: boolean): Promise<() => Ranking> {
  if (choice.name === SKIP_LIST) return skipList
  if (choice.name === HEAP) return indexedHeap
  if (!isAvlmap(choice.name)) return () => paired(ORDERS[choice.name](choice.setting, ranked))
  const build = await loadBuild(choice)
  const backend = BACKENDS[choice.name]
  const options = backend && { backend }
  if (build.AvlPriorityMap) return () => priorityMap(new build.AvlPriorityMap(null, options))
  return () => tupleKeyed(new build.AvlMap(null, options))
}
