/** The most children of a branch. */
export const FANOUT = 16

/** As a child's sum or peak: it has changed, and must be found again when it is asked for. */
export const STALE = Number.NaN

/** A node of a list of weights. At the lowest level its children are the numbers of leaves. */
export class Branch {
  /** Two for each child; see peaks.ts. */
  peaks: number[] | undefined = undefined

  constructor(
    readonly isLowest: boolean,
    readonly children: (Branch | number)[],
    /** For each child, how many weights it has, which is never 0. */
    readonly counts: number[],
    readonly sums: number[],
  ) {}

  /** Its arrays are of one kind to V8 from the start, whatever they come to hold. */
  static empty(isLowest: boolean): Branch {
    const branch = new Branch(isLowest, [undefined as never], [0], [STALE])
    branch.remove(0)
    return branch
  }

  get count(): number {
    return this.counts.reduce((sum, count) => sum + count, 0)
  }

  /** Call when the weights of child `i` change. */
  outdate(i: number): void {
    this.sums[i] = STALE
    if (this.peaks !== undefined) this.peaks[2 * i] = this.peaks[2 * i + 1] = STALE
  }

  insert(at: number, child: Branch | number, count: number): void {
    this.peaks = undefined
    this.children.splice(at, 0, child)
    this.counts.splice(at, 0, count)
    this.sums.splice(at, 0, STALE)
  }

  remove(at: number): void {
    this.peaks = undefined
    this.children.splice(at, 1)
    this.counts.splice(at, 1)
    this.sums.splice(at, 1)
  }
}
