// What a run prints: its cells, their geometric means, and the targets.
import { commas, type Figures, type FiguresByMode, figuresOf, formatRatio } from './figures.mts'
import { nameOf, OURS } from './library.mts'
import { cellName, MODE_TITLES, MODES, type Result, SINGLE_KEY } from './result.mts'
import { judgeTargets } from './targets.mts'

/** The title of a column or table, then a contender and what it is set against; by default that is the best peer. */
type Comparison = [title: string, contender: string, other?: string]

function listComparisons(contenders: string[]): Comparison[] {
  const ours = contenders.filter((contender) => OURS.includes(nameOf(contender)))
  const comparisons = ours.map((contender): Comparison => [`peer/${contender}`, contender])
  for (const [own, other] of Object.entries({ default: 'baseline', native: 'baseline-native' })) {
    if (contenders.includes(own) && contenders.includes(other)) comparisons.push([`${other}/${own}`, own, other])
  }
  return comparisons
}

function printTable(title: string, head: string[], rows: string[][]): void {
  if (rows.length === 0) return
  const columns = [...head.keys()].filter((i) => rows.some((row) => row[i] !== '–'))
  const widths = head.map((text, i) => Math.max(text.length, ...rows.map((row) => row[i].length)))
  console.log(`\n${title}`)
  for (const row of [head, ...rows]) {
    console.log(columns.map((i) => row[i][i ? 'padStart' : 'padEnd'](widths[i])).join('  '))
  }
}

function printCells(title: string, figures: Figures, contenders: string[]): void {
  const comparisons = listComparisons(contenders)
  const rows = figures.list().map((cell) => {
    const ratios = comparisons.map(([, contender, other]) => formatRatio(figures.ratio(cell, contender, other)))
    return [cellName(...cell), ...contenders.map((contender) => figures.show(cell, contender)), ...ratios]
  })
  printTable(
    `Nanoseconds an operation, ${title}; bytes for memory, milliseconds for gc. "peer" is the best sorted peer.`,
    ['keys/size/work', ...contenders, ...comparisons.map(([name]) => name)],
    rows,
  )
}

function printMeans(figures: FiguresByMode, [title, contender, other]: Comparison): void {
  const cells = MODES.flatMap((mode) => figures[mode].list()).filter(([, , work]) => SINGLE_KEY.includes(work))
  const kinds = [...new Set(cells.map(([keys]) => keys))]
  const sizes = [...new Set(cells.map(([, size]) => size))].sort((a, b) => a - b)
  const rows = MODES.flatMap((mode) =>
    kinds
      .filter((keys) => sizes.some((size) => figures[mode].mean(keys, size, contender, other)))
      .map((keys) => [
        `${keys}, ${mode}`,
        ...sizes.map((size) => figures[mode].showMean(keys, size, contender, other)),
      ]),
  )
  printTable(
    `${title}: geometric mean of the single-key workloads (* only some of them)`,
    ['', ...sizes.map(commas)],
    rows,
  )
}

function printTargets(figures: FiguresByMode): void {
  const verdicts = judgeTargets(figures)
  if (verdicts.length > 0) console.log('\nTargets, over the cells that were measured')
  for (const { what, goal, result, short } of verdicts) {
    console.log(`${short.length === 0 ? 'met   ' : 'MISSED'}  ${what}: ${goal}; measured ${result}`)
    if (short.length > 0) console.log(`          ${short.join(', ')}`)
  }
}

export function printResult(result: Result, contenders: string[]): void {
  const figures = figuresOf(result)
  for (const mode of MODES) printCells(MODE_TITLES[mode], figures[mode], contenders)
  for (const comparison of listComparisons(contenders)) printMeans(figures, comparison)
  printTargets(figures)
}
