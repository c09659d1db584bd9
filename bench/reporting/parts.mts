// The parts of the README and of the performance page that hold figures, and the charts, from the published result.
import { GENERAL_PEERS, PEERS, PERSISTENT, SKIP_LIST } from '../contenders/names.mts'
import { KEYS } from '../operations/keys.mts'
import { dotChart, heatMap } from './charts.mts'
import { busyParts, storageParts, totalsParts, vastParts } from './features.mts'
import { BEST, bestPeer, commas, describeControl, figure, isTime, ratio, showFigure, showRatio } from './figures.mts'
import { priorityParts } from './priorities.mts'
import { rangeParts } from './ranges.mts'
import { APPLICATIONS, type Cell, LARGE, type Mode, type Result, SINGLE_KEY, SMALL, VAST_MAPS } from './result.mts'
import { serviceParts } from './service.mts'
import { meanOver, OWN_TS, span, table } from './tables.mts'

/** A smaller shortfall is within what the control shows to be noise. */
const LOSS = 0.9
const APPS = Object.keys(APPLICATIONS)
const TITLES: Record<string, string> = {
  ...APPLICATIONS,
  ...SINGLE_KEY,
  pop: 'pop and insert',
  depth: 'order book with depth',
}
const OTHER_PLACES: Record<string, string> = { app: 'applications', priority: 'ordered by value', depth: 'totals' }

const capital = (text: string): string => text[0].toUpperCase() + text.slice(1)
const titleOf = ({ work }: Cell): string => TITLES[work] ?? work
const placeOf = ({ keys, size, mode }: Cell): string =>
  `${capital((KEYS[keys] ?? VAST_MAPS[keys])?.title ?? OTHER_PLACES[keys])}, ${commas(size)}${mode === 'mixed' ? ', mixed' : ''}`
const lost = (cells: Cell[]): Cell[] => cells.filter((cell) => (ratio(cell, BEST) ?? 1) < LOSS)

/** By kind of key and size. */
function byPlace(cells: Cell[]): [place: string, cells: Cell[]][] {
  return [...new Set(cells.map(placeOf))].map((place) => [place, cells.filter((cell) => placeOf(cell) === place)])
}

function figuresTable(rows: [title: string, cell: Cell, unit?: number][], peers: string[]): string {
  const show = ([title, cell, unit = 1]: (typeof rows)[0]): string[] => [
    title,
    ...['default', ...peers].map((one) => showFigure(cell.samples[one] && Number(figure(cell, one)) / unit)),
  ]
  return table(['', 'avlmap', ...peers], rows.map(show))
}

const apps = ({ cells }: Result, size: number, mode: Mode = 'alone'): Cell[] =>
  cells.filter((cell) => cell.keys === 'app' && cell.size === size && cell.mode === mode)
const operations = ({ cells }: Result): Cell[] => cells.filter(({ keys, work }) => KEYS[keys] && SINGLE_KEY[work])

/** Each of `sets` has a cell for every application, and gives one figure in each place of the table. */
function applicationTable(sets: Cell[][]): string {
  function row(title: string, works: string[]): string[] {
    const against = (other: string): string => {
      const ratios = sets.map((cells) =>
        meanOver(
          cells.filter(({ work }) => works.includes(work)),
          other,
        ),
      )
      return ratios.some(Boolean) ? ratios.map(showRatio).join('/') : '–'
    }
    const special = [PERSISTENT, SKIP_LIST].find((peer) => works.length === 1 && against(peer) !== '–')
    const note = special === SKIP_LIST ? '¹' : '²'
    return [
      title,
      ...GENERAL_PEERS.map(against),
      special ? `${against(special)} ${note}` : '–',
      `**${against(BEST)}**`,
      against('ts'),
    ]
  }
  const rows = [
    ...APPS.map((app) => row(`[${capital(APPLICATIONS[app])}](../bench/applications/${app}.mts)`, [app])),
    row('Geometric mean', APPS),
  ]
  return `${table(['', ...GENERAL_PEERS, 'Other', 'The best of them', OWN_TS], rows)}\n\n¹ ${SKIP_LIST}, a skip list. ² ${PERSISTENT}.`
}

export function partsOf(result: Result): Record<string, string> {
  const [small, large] = [apps(result, SMALL), apps(result, LARGE)]
  const where = (test: (cell: Cell) => boolean): Cell[] => result.cells.filter(test)
  const priority = where(({ keys }) => keys === 'priority')
  const weighed = where(({ keys, work }) => work === 'bytes' && keys in KEYS)
  const bytesAtMiddling = (contender: string): string =>
    span(
      weighed.filter(({ size }) => size === 100_000).map((cell) => Number(figure(cell, contender))),
      (bytes) => bytes.toFixed(0),
    )
  const vast = where((cell) => cell.keys in VAST_MAPS && isTime(cell))
  const tiny = where(({ work }) => work === 'tiny')
  const startup = where(({ work }) => work === 'startup')
  const gets = where((cell) => cell.work === 'get' && 'Map' in cell.samples).map((cell) =>
    Number(ratio(cell, 'default', 'Map')),
  )
  const describeLoss = (cell: Cell): string => `${titleOf(cell)} ${showRatio(ratio(cell, BEST))} (${bestPeer(cell)})`
  const listLosses = (cells: Cell[]): string => lost(cells).map(describeLoss).join(', ') || 'none'
  const timed = [
    ...where(({ keys }) => keys === 'app' || keys === 'depth'),
    ...operations(result),
    ...priority,
    ...vast,
  ]

  return {
    ...{ ...vastParts(result), ...totalsParts(result), ...storageParts(result), ...busyParts(result) },
    ...{ ...priorityParts(result), ...serviceParts(result), ...rangeParts(result) },
    addon: showRatio(meanOver(large, 'ts')),
    claim: `As a mean over seven application workloads, avlmap is ${showRatio(meanOver(large, BEST))} times as fast as the best peer in each at ${commas(LARGE)} entries, and ${showRatio(meanOver(small, BEST))} times at ${commas(SMALL)}.`,
    applications: applicationTable([small, large]),
    mixed: showRatio(meanOver(apps(result, SMALL, 'mixed'), BEST)),
    middling: `${bytesAtMiddling('default')} bytes an entry beyond its keys and values, against a peer's ${bytesAtMiddling(BEST)}`,
    mapLookups: `${Math.min(...gets).toFixed(1)} to ${Math.max(...gets).toFixed(1)}`,
    operations: table(
      ['Keys, entries', ...GENERAL_PEERS, 'The best of them', OWN_TS],
      byPlace(operations(result)).map(([place, cells]) => [
        place,
        ...[...GENERAL_PEERS, BEST, 'ts'].map((other) => showRatio(meanOver(cells, other))),
      ]),
    ),
    losses: table(
      ['Where', 'Work, ratio and the peer that wins'],
      byPlace(lost(timed.filter(({ work }) => work !== 'bytes'))).map(([place, cells]) => [place, listLosses(cells)]),
    ),
    footprints: figuresTable(
      [
        ...weighed.map((cell): [string, Cell] => [`${placeOf(cell)}: bytes an entry`, cell]),
        ...tiny.map((cell): [string, Cell] => [`Make, fill and drop a map of ${cell.size}: ns`, cell]),
        ...startup.map((cell): [string, Cell, number] => ['Load the library and store one key: ms', cell, 1e6]),
      ],
      GENERAL_PEERS,
    ),
    control: describeControl(result),
    machine: `${result.machine}, on ${result.date}`,
    minutes: String(result.minutes),
    peers: Object.entries(result.peers)
      .map((peer) => peer.join(' '))
      .join(', '),
  }
}

export function chartsOf(result: Result): Record<string, string> {
  const places = byPlace(operations(result))
  const works = [...new Set(operations(result).map(({ work }) => work))]
  return {
    'headline.svg': dotChart(
      'How many times as fast avlmap is as each peer (right of the dark line, avlmap wins)',
      APPS.map((app) => capital(APPLICATIONS[app])),
      [...PEERS, 'avlmap without its addon'],
      [SMALL, LARGE].map((size) => ({
        title: `${commas(size)} entries`,
        ratios: apps(result, size).map((cell) => [...PEERS, 'ts'].map((other) => ratio(cell, other))),
      })),
    ),
    'ratios.svg': heatMap(
      'Single operations against the best peer in each cell (above 1, in blue, avlmap wins)',
      places.map(([place]) => place),
      works.map((work) => SINGLE_KEY[work]),
      places.map(([, cells]) =>
        works.map((work) =>
          ratio(
            cells.find((cell) => cell.work === work),
            BEST,
          ),
        ),
      ),
    ),
  }
}
