/**
 * The balanced tree. It never compares keys. This is csrc/avl.c function for function; the invariants that the
 * comments cite are listed in csrc/avl.h.
 */

export const NIL = -1
export const LEFT = 0
export const RIGHT = 1

// A node's fields in `links`.
const PARENT = 0
const BEFORE = 1
const LENGTH = 2
const HEIGHT = 3
const SIDE = 4
const FIELDS = 5

export class Tree {
  /** Node n's children are at 2n and 2n + 1. */
  children = [NIL, NIL]
  links = [NIL, 0, 0, 1, LEFT]
  root = 0
  count = 1
  first = 0
  last = 0
  rotations = 0

  lengthOf(node: number): number {
    return this.links[node * FIELDS + LENGTH]
  }

  heightOf(node: number): number {
    return node === NIL ? 0 : this.links[node * FIELDS + HEIGHT]
  }

  private childOf(node: number, side: number): number {
    return this.children[2 * node + side]
  }

  private parentOf(node: number): number {
    return this.links[node * FIELDS + PARENT]
  }

  private sideOf(node: number): number {
    return this.links[node * FIELDS + SIDE]
  }

  /** The entries in `node` and in its left subtree. */
  private through(node: number): number {
    return this.links[node * FIELDS + BEFORE] + this.lengthOf(node)
  }

  /** How much higher the right subtree is than the left. */
  private leanOf(node: number): number {
    return this.heightOf(this.childOf(node, RIGHT)) - this.heightOf(this.childOf(node, LEFT))
  }

  /** The height that invariant 2 asks of `node`. */
  private measure(node: number): number {
    return 1 + Math.max(this.heightOf(this.childOf(node, LEFT)), this.heightOf(this.childOf(node, RIGHT)))
  }

  /** Every link is written here, both ways (invariant 1). Either node may be absent. */
  private attach(parent: number, side: number, child: number): void {
    if (parent === NIL) this.root = child
    else this.children[2 * parent + side] = child
    if (child === NIL) return
    this.links[child * FIELDS + PARENT] = parent
    this.links[child * FIELDS + SIDE] = side
  }

  /** Hangs `heir` where `node` hangs. */
  private replace(node: number, heir: number): void {
    this.attach(this.parentOf(node), this.sideOf(node), heir)
  }

  private outermost(start: number, side: number): number {
    let node = start
    while (this.childOf(node, side) !== NIL) node = this.childOf(node, side)
    return node
  }

  /** Raises the child on `side` above `node` and returns it. */
  private rotate(node: number, side: number): number {
    const { links } = this
    const up = this.childOf(node, side)
    this.replace(node, up)
    this.attach(node, side, this.childOf(up, 1 - side))
    this.attach(up, 1 - side, node)
    // Invariant 4.
    if (side === RIGHT) links[up * FIELDS + BEFORE] += this.through(node)
    else links[node * FIELDS + BEFORE] -= this.through(up)
    links[node * FIELDS + HEIGHT] = this.measure(node)
    links[up * FIELDS + HEIGHT] = this.measure(up)
    this.rotations++
    return up
  }

  /** Repairs invariants 2 and 3 from `start` upwards, until a subtree keeps its height. */
  private retrace(start: number): void {
    for (let node = start; node !== NIL; node = this.parentOf(node)) {
      const height = this.heightOf(node)
      const lean = this.leanOf(node)
      if (lean < -1 || lean > 1) {
        const side = lean > 0 ? RIGHT : LEFT
        const child = this.childOf(node, side)
        if (this.leanOf(child) === (lean > 0 ? -1 : 1)) this.rotate(child, 1 - side)
        node = this.rotate(node, side)
      } else {
        this.links[node * FIELDS + HEIGHT] = this.measure(node)
      }
      if (this.heightOf(node) === height) return
    }
  }

  /** Puts `heir` in the position of `node`, with its children, height and count. */
  private succeed(node: number, heir: number): void {
    const { links } = this
    links[heir * FIELDS + HEIGHT] = links[node * FIELDS + HEIGHT]
    links[heir * FIELDS + BEFORE] = links[node * FIELDS + BEFORE]
    this.replace(node, heir)
    this.attach(heir, LEFT, this.childOf(node, LEFT))
    this.attach(heir, RIGHT, this.childOf(node, RIGHT))
    if (this.first === node) this.first = heir
    if (this.last === node) this.last = heir
  }

  /** The neighbour of `start` in order, towards `side`, or NIL. */
  step(start: number, side: number): number {
    if (start === (side === RIGHT ? this.last : this.first)) return NIL
    const child = this.childOf(start, side)
    if (child !== NIL) return this.outermost(child, 1 - side)
    let node = start
    while (this.sideOf(node) === side) node = this.parentOf(node)
    return this.parentOf(node)
  }

  /** Changes the number of entries in `node` by `change`. */
  resize(node: number, change: number): void {
    const { links } = this
    let link = node * FIELDS
    links[link + LENGTH] += change
    if (node === this.last) return
    for (let parent = links[link + PARENT]; parent !== NIL; parent = links[link + PARENT]) {
      const fromLeft = links[link + SIDE] - 1 // A mask: the side is too random to branch on.
      link = parent * FIELDS
      links[link + BEFORE] += change & fromLeft
    }
  }

  /** The number of entries in the nodes before `start`. */
  rank(start: number): number {
    let rank = this.links[start * FIELDS + BEFORE]
    for (let node = start; this.parentOf(node) !== NIL; node = this.parentOf(node)) {
      rank += this.through(this.parentOf(node)) & (0 - this.sideOf(node))
    }
    return rank
  }

  /** The node that holds entry number `rank`, which must exist, times `scale`, plus its position there. */
  select(rank: number, scale: number): number {
    let rest = rank
    for (let node = this.root; ; ) {
      const position = rest - this.links[node * FIELDS + BEFORE]
      if (position >= 0 && position < this.lengthOf(node)) return node * scale + position
      const side = 1 + (position >> 31)
      rest -= this.through(node) & (0 - side)
      node = this.childOf(node, side)
    }
  }

  /** Links a new, empty node right after `node` in order and returns it. */
  linkAfter(node: number): number {
    const fresh = this.count++
    const right = this.childOf(node, RIGHT)
    const parent = right === NIL ? node : this.outermost(right, LEFT)
    this.children.push(NIL, NIL)
    this.links.push(NIL, 0, 0, 1, LEFT)
    this.attach(parent, right === NIL ? RIGHT : LEFT, fresh)
    if (this.last === node) this.last = fresh
    this.retrace(parent)
    return fresh
  }

  /** Unlinks the empty `node`. The node that had the highest number (the new `count`) takes its number. */
  unlink(node: number): void {
    const { links } = this
    const left = this.childOf(node, LEFT)
    const right = this.childOf(node, RIGHT)
    let shortened = this.parentOf(node)
    if (this.first === node) this.first = this.step(node, RIGHT)
    if (this.last === node) this.last = this.step(node, LEFT)

    if (left === NIL || right === NIL) {
      this.replace(node, left === NIL ? right : left)
    } else {
      // The next node leaves the left subtrees on the way down to it (invariant 4) and takes over.
      const heir = this.outermost(right, LEFT)
      for (let above = this.parentOf(heir); above !== node; above = this.parentOf(above)) {
        links[above * FIELDS + BEFORE] -= this.lengthOf(heir)
      }
      shortened = heir === right ? heir : this.parentOf(heir)
      this.replace(heir, this.childOf(heir, RIGHT))
      this.succeed(node, heir)
    }
    this.retrace(shortened)

    const highest = --this.count
    if (highest !== node) {
      links[node * FIELDS + LENGTH] = this.lengthOf(highest)
      this.succeed(highest, node)
    }
    this.children.length = 2 * highest
    links.length = FIELDS * highest
  }

  copy(): Tree {
    return Object.assign(new Tree(), this, { children: this.children.slice(), links: this.links.slice() })
  }

  private isNode(node: number): boolean {
    return node >= 0 && node < this.count
  }

  private verifyNode(node: number): string | undefined {
    const parent = this.parentOf(node)
    if (
      node === this.root ? parent !== NIL : !this.isNode(parent) || this.childOf(parent, this.sideOf(node)) !== node
    ) {
      return "a node is not its parent's child"
    }
    for (let side = LEFT; side <= RIGHT; side++) {
      const child = this.childOf(node, side)
      if (child !== NIL && (!this.isNode(child) || this.parentOf(child) !== node || this.sideOf(child) !== side)) {
        return 'a child does not link back to its parent'
      }
    }
    if (this.heightOf(node) !== this.measure(node)) return 'a height is wrong'
    return Math.abs(this.leanOf(node)) > 1 ? 'a node is out of balance' : undefined
  }

  /** Describes the first broken invariant, if any. */
  verify(): string | undefined {
    if (!this.isNode(this.root)) return 'the root is not a node'
    for (let node = 0; node < this.count; node++) {
      const fault = this.verifyNode(node)
      if (fault !== undefined) return fault
    }
    // Heights fall along every link, so there is no cycle and the walks below end.
    for (let node = 0; node < this.count; node++) {
      let entries = 0
      for (let n = this.childOf(node, LEFT); n !== NIL; n = this.childOf(n, RIGHT)) entries += this.through(n)
      if (entries !== this.links[node * FIELDS + BEFORE]) return 'an entry count is wrong'
    }
    const endsHold = this.first === this.outermost(this.root, LEFT) && this.last === this.outermost(this.root, RIGHT)
    return endsHold ? undefined : 'an end is not the outermost node'
  }
}
