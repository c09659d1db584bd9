/**
 * What a snapshot's walks stand on. That leads to the whole map, and a walk may be kept long after its snapshot is
 * released. So a walk has only a loan, and the snapshot's lender has what was lent, until it ends them all at once.
 */
import type { Note, Stretch } from '../engines/place.js'
import type { SortKey } from '../keys/kind.js'

export interface Lent {
  readonly stretch: Stretch
}

export class Lender<T extends Lent> {
  /** The loan that was used last. Most are returned before another is made, and so never enter the WeakMap. */
  private latest: Loan<T> | undefined = undefined
  private lent: T | undefined = undefined
  private others: WeakMap<Loan<T>, T> | undefined = undefined

  /** `copyOf` gives what a second walk gets. */
  constructor(readonly copyOf: (lent: T) => T) {}

  lend(lent: T, loan = new Loan(this)): Loan<T> {
    if (this.latest !== loan && this.latest !== undefined) {
      this.others ??= new WeakMap()
      this.others.set(this.latest, this.lent as T)
    }
    this.lent = lent
    this.latest = loan
    return loan
  }

  behind(loan: Loan<T>): T {
    if (this.latest !== loan) this.lend(this.others?.get(loan) as T, loan)
    return this.lent as T
  }

  takeBack(loan: Loan<T>): void {
    if (this.latest === loan) this.latest = this.lent = undefined
  }

  endAll(): void {
    this.latest = this.lent = this.others = undefined
  }
}

export class Loan<T extends Lent> implements Stretch {
  constructor(private readonly lender: Lender<T>) {}

  private get stretch(): Stretch {
    return this.lender.behind(this).stretch
  }

  keyAt(i: number): unknown {
    return this.stretch.keyAt(i)
  }

  valueAt(i: number): unknown {
    return this.stretch.valueAt(i)
  }

  sortKeyAt(i: number): SortKey {
    return this.stretch.sortKeyAt(i)
  }

  note(note: Note, i: number): void {
    this.stretch.note(note, i)
  }

  noted(note: Note, i: number): SortKey {
    return this.stretch.noted(note, i)
  }

  distanceTo(i: number, sortKey: SortKey, isPast: boolean): number | undefined {
    return this.stretch.distanceTo?.(i, sortKey, isPast)
  }

  copy(): Loan<T> {
    const { lender } = this
    return lender.lend(lender.copyOf(lender.behind(this)))
  }

  drop(): void {
    this.stretch.drop?.()
    this.lender.takeBack(this)
  }
}
