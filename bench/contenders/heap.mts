// What people write for timers: a Map beside a binary heap that knows each entry's position.
//
// The heap's scores, arrivals and ids lie side by side in one typed array, so a step of a sift reads one cache line and follows
// no pointer. A sift moves a hole and not the entry, and a pop sinks that to the bottom first, with one comparison a level.
import type { Member, Ranking } from './ranking.mts'

/** Score, arrival and id. */
const WIDTH = 3

class IndexedHeap {
  private readonly ids = new Map<Member, number>()
  private readonly members: (Member | undefined)[] = []
  private readonly vacant: number[] = []
  private rows = new Float64Array(16 * WIDTH)
  private positions = new Int32Array(16)
  private size = 0
  private arrivals = 0

  private place(at: number, score: number, arrival: number, id: number): void {
    const { rows } = this
    rows[WIDTH * at] = score
    rows[WIDTH * at + 1] = arrival
    rows[WIDTH * at + 2] = id
    this.positions[id] = at
  }

  private move(from: number, to: number): void {
    const { rows } = this
    this.place(to, rows[WIDTH * from], rows[WIDTH * from + 1], rows[WIDTH * from + 2] | 0)
  }

  private isBefore(at: number, score: number, arrival: number): boolean {
    const own = this.rows[WIDTH * at]
    return own < score || (own === score && this.rows[WIDTH * at + 1] < arrival)
  }

  private lesserChild(at: number): number {
    const { rows } = this
    const left = 2 * at + 1
    if (left + 1 === this.size) return left
    const [a, b] = [rows[WIDTH * left], rows[WIDTH * left + WIDTH]]
    return left + (a === b ? +(rows[WIDTH * left + WIDTH + 1] < rows[WIDTH * left + 1]) : +(b < a))
  }

  private siftUp(hole: number, score: number, arrival: number, id: number): void {
    let at = hole
    for (; at > 0 && !this.isBefore((at - 1) >> 1, score, arrival); at = (at - 1) >> 1) this.move((at - 1) >> 1, at)
    this.place(at, score, arrival, id)
  }

  private siftDown(hole: number, score: number, arrival: number, id: number): void {
    let at = hole
    while (2 * at + 1 < this.size) {
      const child = this.lesserChild(at)
      if (!this.isBefore(child, score, arrival)) break
      this.move(child, at)
      at = child
    }
    this.place(at, score, arrival, id)
  }

  private grow(): void {
    const [rows, positions] = [new Float64Array(2 * this.rows.length), new Int32Array(2 * this.positions.length)]
    rows.set(this.rows)
    positions.set(this.positions)
    this.rows = rows
    this.positions = positions
  }

  private remove(member: Member, id: number): void {
    this.ids.delete(member)
    this.members[id] = undefined
    this.vacant.push(id)
    const last = --this.size
    let at = this.positions[id]
    if (at === last) return
    while (2 * at + 1 < last) {
      const child = this.lesserChild(at)
      this.move(child, at)
      at = child
    }
    this.siftUp(at, this.rows[WIDTH * last], this.rows[WIDTH * last + 1], this.rows[WIDTH * last + 2] | 0)
  }

  get(member: Member): number | undefined {
    const id = this.ids.get(member)
    return id === undefined ? undefined : this.rows[WIDTH * this.positions[id]]
  }

  set(member: Member, score: number): void {
    let id = this.ids.get(member)
    if (id === undefined) {
      if (this.size === this.positions.length) this.grow()
      id = this.vacant.pop() ?? this.members.length
      this.members[id] = member
      this.ids.set(member, id)
      this.siftUp(this.size++, score, this.arrivals++, id)
      return
    }
    const at = this.positions[id]
    const old = this.rows[WIDTH * at]
    if (score < old) this.siftUp(at, score, this.arrivals++, id)
    else if (score > old) this.siftDown(at, score, this.arrivals++, id)
  }

  delete(member: Member): void {
    const id = this.ids.get(member)
    if (id !== undefined) this.remove(member, id)
  }

  firstScore(): number | undefined {
    return this.size === 0 ? undefined : this.rows[0]
  }

  popFirst(): Member {
    const id = this.rows[2] | 0
    const member = this.members[id] as Member
    this.remove(member, id)
    return member
  }
}

/** It has no `rank` or `page`, and sits out the work that needs them. */
export const indexedHeap = (): Ranking => new IndexedHeap() as unknown as Ranking
