// The parts of the performance page for the work that orders by value.
import { HEAP, SKIP_LIST } from '../contenders/names.mts'
import { BEST, commas, figure, milliseconds, ratio, showRatio } from './figures.mts'
import { LARGE, type Result, SMALL } from './result.mts'
import { cellOf, meanOver, table } from './tables.mts'

const WORKS = ['rescore', 'rank', 'pop']

export function priorityParts(result: Result): Record<string, string> {
  const sizes = [...new Set(result.cells.filter(({ keys }) => keys === 'priority').map(({ size }) => size))]
  const of = (work: string, size: number, contender: string): string => {
    const number = figure(cellOf(result, 'priority', work, size), contender)
    return number === undefined ? '–' : commas(Math.round(number))
  }
  const overBest = (size: number): string =>
    showRatio(
      meanOver(
        WORKS.map((work) => cellOf(result, 'priority', work, size)),
        BEST,
      ),
    )
  const overHeap = (keys: string, work: string, some: number[]): string =>
    some.map((size) => `${showRatio(ratio(cellOf(result, keys, work, size), HEAP))} at ${commas(size)}`).join(', ')
  const longest = (contender: string): string =>
    ['longestSet', 'longestPop']
      .map((work) => `${milliseconds(Number(figure(cellOf(result, 'members', work), contender)))} ms`)
      .join(' and ')
  const largest = Math.max(...sizes)

  return {
    priority: table(
      [
        'Entries',
        'avlmap',
        '`Map` and js-sdsl',
        '`Map` and sorted-containers',
        SKIP_LIST,
        '`Map` and a heap',
        'Mean, over the best sorted peer',
      ],
      sizes.map((size) => [
        commas(size),
        ...['default', 'js-sdsl', 'sorted-containers', SKIP_LIST, HEAP].map(
          (one) => `${WORKS.map((work) => of(work, size, one)).join('/')} ns; ${of('bytes', size, one)} B`,
        ),
        `**${overBest(size)}**`,
      ]),
    ),
    heap: [
      `rescore ${overHeap('priority', 'rescore', sizes)}`,
      `pop and insert ${overHeap('priority', 'pop', sizes)}`,
      `the timers application ${overHeap('app', 'timers', [SMALL, LARGE])}`,
    ].join('; '),
    memberPauses: `${longest('default')}; with a \`Map\` and sorted-btree, ${longest('sorted-btree')}`,
    priorityClaim: `${overBest(largest)} times as fast as a \`Map\` beside the best sorted peer among ${commas(largest)} entries, and ${overBest(SMALL)} times among ${commas(SMALL)}`,
  }
}
