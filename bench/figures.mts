// Reading a raw result: medians, spreads, and ratios against the best peer.
import { NUMBERS } from './keys.mts'
import { nameOf, PEERS } from './library.mts'
import { type Cell, type Cells, cellName, MODES, type Mode, type Result, SINGLE_KEY, STAND_IN } from './result.mts'

export function median(numbers: number[]): number {
  const sorted = numbers.toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

export function geometricMean(numbers: (number | undefined)[]): number | undefined {
  const known = numbers.filter((number) => number !== undefined)
  if (known.length === 0) return undefined
  return Math.exp(known.reduce((sum, number) => sum + Math.log(number), 0) / known.length)
}

export const divide = (a: number | undefined, b: number | undefined): number | undefined => (a && b ? a / b : undefined)

export const commas = (number: number): string => number.toLocaleString('en-US')

export function format(number: number | undefined): string {
  if (number === undefined) return '–'
  return number >= 100 ? commas(Math.round(number)) : number.toFixed(number >= 10 ? 0 : 1)
}

export const formatRatio = (ratio: number | undefined): string => ratio?.toFixed(ratio < 10 ? 2 : 0) ?? '–'

export function span(numbers: number[], digits: number): string {
  if (numbers.length === 0) return '–'
  const [least, most] = [Math.min(...numbers), Math.max(...numbers)].map((number) => number.toFixed(digits))
  return least === most ? least : `${least} to ${most}`
}

/** The figures of one mode. */
export class Figures {
  readonly #cells: Cells

  constructor(cells: Cells) {
    this.#cells = cells
  }

  /** The cells that were measured. */
  list(): Cell[] {
    return Object.keys(this.#cells).map((name) => {
      const [keys, size, work] = name.split('/')
      return [keys, Number(size), work]
    })
  }

  samples([keys, size, work]: Cell, contender: string): number[] | undefined {
    const cell = this.#cells[cellName(keys, size, work)]
    if (!cell) return undefined
    if (cell[contender] || !PEERS.includes(nameOf(contender))) return cell[contender]
    return this.#cells[cellName(keys, size, STAND_IN[work])]?.[contender]
  }

  median(cell: Cell, contender: string): number | undefined {
    const samples = this.samples(cell, contender)
    return samples && median(samples)
  }

  /** Half the range of the samples, over their median. It takes two or more. */
  spread(cell: Cell, contender: string): number | undefined {
    const samples = this.samples(cell, contender) ?? []
    return samples.length > 1 ? divide((Math.max(...samples) - Math.min(...samples)) / 2, median(samples)) : undefined
  }

  /** The median, and the spread if there is one. */
  show(cell: Cell, contender: string): string {
    const spread = this.spread(cell, contender)
    return `${format(this.median(cell, contender))}${spread === undefined ? '' : ` ±${Math.round(100 * spread)}%`}`
  }

  bestPeer(cell: Cell): string | undefined {
    const [keys, size, work] = cell
    const measured = { ...this.#cells[cellName(keys, size, STAND_IN[work])], ...this.#cells[cellName(...cell)] }
    const figure = (peer: string): number => this.median(cell, peer) ?? Infinity
    const peers = Object.keys(measured).filter((contender) => PEERS.includes(nameOf(contender)))
    return peers.sort((a, b) => figure(a) - figure(b))[0]
  }

  /** The figure of `other`, or else of the best sorted peer, over the contender's: above 1, the contender wins. */
  ratio(cell: Cell, contender = 'default', other = this.bestPeer(cell)): number | undefined {
    return other === undefined ? undefined : divide(this.median(cell, other), this.median(cell, contender))
  }

  /** The geometric mean of the ratios of the single-key workloads that were measured. */
  mean(keys: string, size: number, contender = 'default', other?: string): number | undefined {
    return geometricMean(SINGLE_KEY.map((work) => this.ratio([keys, size, work], contender, other)))
  }

  /** Whether that mean covers every single-key workload. */
  isWhole(keys: string, size: number, contender = 'default', other?: string): boolean {
    const works = SINGLE_KEY.filter((work) => work !== 'book' || NUMBERS.includes(keys))
    return works.every((work) => this.ratio([keys, size, work], contender, other))
  }

  /** The mean, with a star if it is not whole. */
  showMean(keys: string, size: number, contender = 'default', other?: string): string {
    const mean = this.mean(keys, size, contender, other)
    return formatRatio(mean) + (mean && !this.isWhole(keys, size, contender, other) ? '*' : '')
  }
}

export type FiguresByMode = Record<Mode, Figures>

export function figuresOf({ cells }: Result): FiguresByMode {
  const [alone, mixed] = MODES.map((mode) => new Figures(cells[mode]))
  return { alone, mixed }
}
