// A result as plain text: every cell, the geometric means of its ratios, and the control.
import { CONTROL, HEAP, nameOf, OURS, PEERS } from '../contenders/names.mts'
import { BEST, describeControl, figure, isTime, mean, ratio, showFigure, showRatio } from './figures.mts'
import type { Cell, Result } from './result.mts'

type Comparison = [other: string, own: string]

/** Leaves out the columns that are empty. */
function printTable(title: string, head: string[], rows: string[][]): void {
  const columns = [...head.keys()].filter((i) => rows.some((row) => row[i] !== '–'))
  if (columns.length < 2) return
  const widths = head.map((text, i) => Math.max(text.length, ...rows.map((row) => row[i].length)))
  console.log(`\n${title}`)
  for (const row of [head, ...rows]) {
    console.log(columns.map((i) => row[i][i ? 'padStart' : 'padEnd'](widths[i])).join('  '))
  }
}

export function printResult(result: Result): void {
  const { cells, controlled } = result
  if (cells.length === 0) return
  const contenders = [...new Set(cells.flatMap((cell) => Object.keys(cell.samples)))]
  const ours = contenders.filter((contender) => OURS.includes(nameOf(contender)))
  const comparisons: Comparison[] = [
    ...contenders.filter((one) => PEERS.includes(nameOf(one))).map((peer): Comparison => [peer, controlled]),
    ...ours.map((own): Comparison => [BEST, own]),
    [HEAP, 'default'],
    ['ts', 'default'],
    ['baseline', 'default'],
    ['baseline-native', 'native'],
    [CONTROL, controlled],
  ]
  const heads = comparisons.map(([other, own]) => (PEERS.includes(nameOf(other)) ? other : `${other}/${own}`))
  const label = ({ mode, keys, size, work }: Cell): string =>
    `${keys}/${size}/${work}${mode === 'mixed' ? ', mixed' : ''}`
  const ratiosOver = (some: Cell[]): string[] =>
    comparisons.map(([other, own]) => showRatio(mean(some.map((cell) => ratio(cell, other, own)))))

  printTable(
    'Nanoseconds an operation, or bytes an entry. A process has one kind of key unless it is "mixed".',
    ['keys/size/work', ...contenders],
    cells.map((cell) => [label(cell), ...contenders.map((contender) => showFigure(figure(cell, contender)))]),
  )
  printTable(
    `Ratios, to ${controlled} unless another is named: above 1, that is the better.`,
    ['keys/size/work', ...heads],
    cells.map((cell) => [label(cell), ...ratiosOver([cell])]),
  )

  const timed = cells.filter(isTime)
  const families = [
    (cell: Cell): string => label({ ...cell, work: '*' }),
    (cell: Cell): string => `*/*/${cell.keys === 'priority' ? 'priority' : cell.work}`,
    (): string => 'all',
  ]
  const means = families.flatMap((familyOf) =>
    [...new Set(timed.map(familyOf))].flatMap((name) => {
      const members = timed.filter((cell) => familyOf(cell) === name)
      return members.length > 1 ? [[name, ...ratiosOver(members)]] : []
    }),
  )
  printTable('Geometric means of the ratios of times.', ['', ...heads], means)
  console.log(`\nControl, ${controlled} measured twice: ${describeControl(result)}.`)
}
