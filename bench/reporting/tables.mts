// What the parts of the performance page share.
import { mean, ratio } from './figures.mts'
import type { Cell, Result } from './result.mts'

/** The heading of the contender `ts`. */
export const OWN_TS = "avlmap's `'ts'`"

export const meanOver = (cells: Cell[], other: string): number | undefined =>
  mean(cells.map((cell) => ratio(cell, other)))

export function table(head: string[], rows: string[][]): string {
  return [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n')
}

export function cellOf({ cells }: Result, keys: string, work: string, size?: number): Cell {
  const cell = cells.find((one) => one.keys === keys && one.work === work && one.size === (size ?? one.size))
  if (cell === undefined) throw new Error(`The result has no ${keys}/${work}`)
  return cell
}

/** As in "0.3 to 0.7". */
export function span(numbers: number[], show: (number: number) => string): string {
  return [...new Set([Math.min(...numbers), Math.max(...numbers)].map(show))].join(' to ')
}
