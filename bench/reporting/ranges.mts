// The parts of the README and of the performance page for the reading of ranges.
import { BEST, ratio, showRatio } from './figures.mts'
import { type Cell, MILLION, RANGE_MAPS, READS, type Result, SMALL } from './result.mts'
import { cellOf, meanOver, span, table } from './tables.mts'

export function rangeParts(result: Result): Record<string, string> {
  const [names, reads] = [Object.keys(RANGE_MAPS), Object.keys(READS)]
  const counted = names.slice(0, -2)
  const cells = (maps: string[], works: string[], size: number): Cell[] =>
    maps.flatMap((name) => works.map((work) => cellOf(result, name, work, size)))
  const atMillion = (works: string[]): string => showRatio(meanOver(cells(counted, works, MILLION), BEST))
  function row(title: string, maps: string[]): string[] {
    const both = (works: string[]): string =>
      [SMALL, MILLION].map((size) => showRatio(meanOver(cells(maps, works, size), BEST))).join('/')
    return [title, ...reads.map((read) => both([read])), `**${both(reads)}**`]
  }
  const rowOf = (name: string): string[] => row(RANGE_MAPS[name], [name])
  const ratios = cells(counted, reads, MILLION).map((cell) => Number(ratio(cell, BEST)))
  return {
    ranges: table(
      ['', ...Object.values(READS), 'Mean'],
      [...counted.map(rowOf), row('Geometric mean', counted), ...names.slice(-2).map(rowOf)],
    ),
    rangeClaim: `${atMillion(reads)} times as fast as with the faster B-tree, as a mean of cells from ${span(ratios, showRatio)}: pages ${atMillion(['page10', 'page500'])}, whole walks ${atMillion(['forEach', 'forOf'])}, and \`values()\` ${atMillion(['values'])}`,
  }
}
