// The parts of the performance page for the session store.
import { LMDB } from '../contenders/names.mts'
import { commas, figure, milliseconds, ratio, showFigure, showRatio } from './figures.mts'
import type { Cell, Result } from './result.mts'
import { cellOf, OWN_TS, table } from './tables.mts'

const BTREES = 'sorted-btree'

type Show = (number: number) => string

const seconds = (nanoseconds: number): string => (nanoseconds / 1e9).toFixed(nanoseconds < 1e8 ? 3 : 1)

export function serviceParts(result: Result): Record<string, string> {
  const cell = (work: string): Cell => cellOf(result, 'sessions', work)
  const { size } = cell('serve')
  const megabytes = (bytes: number): string => commas(Math.round((bytes * size) / 1e6))
  const rows: [title: string, work: string, show: Show][] = [
    ['Resident, MB', 'resident', megabytes],
    ['Heap, MB', 'heap', megabytes],
    ['A full collection, ms', 'collection', milliseconds],
    ['Building, s of processor time', 'build', (each) => seconds(each * size)],
    ['A request, ns', 'serve', showFigure],
    ['A checkpoint under traffic, s', 'elapsed', seconds],
    ['Its longest turn, ms', 'turn', milliseconds],
    ['A restart, s', 'restart', seconds],
  ]
  const shown = (work: string, contender: string, show: Show): string => {
    const number = figure(cell(work), contender)
    // lmdb's users take no checkpoint: they commit.
    const isMoot = contender === LMDB && (work === 'elapsed' || work === 'turn')
    return number === undefined || isMoot ? '–' : show(number)
  }
  const over = (work: string): string => showRatio(ratio(cell(work), BTREES))
  const both = (work: string): string =>
    `${shown(work, 'default', megabytes)} MB against ${shown(work, BTREES, megabytes)}`

  return {
    service: table(
      ['', 'avlmap', OWN_TS, '`Map` and two sorted-btrees', LMDB],
      rows.map(([title, work, show]) => [
        title,
        ...['default', 'ts', BTREES, LMDB].map((one) => shown(work, one, show)),
      ]),
    ),
    serviceClaim: `it takes ${both('resident')}, and on the heap ${both('heap')}. It builds ${over('build')} times as fast, serves ${over('serve')} times as fast, and restarts ${over('restart')} times as fast`,
  }
}
