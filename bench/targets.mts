// The project's targets, judged against a result. Unless one says otherwise, it is for the default backend, and its
// figure is the fastest peer's time over ours.
import { divide, type Figures, type FiguresByMode, span } from './figures.mts'
import { KEYS, NUMBERS, NUMBERS_AND_STRINGS, STRINGS } from './keys.mts'
import { type Cell, cellName, MODES, SINGLE_KEY, SIZES } from './result.mts'

export interface Verdict {
  what: string
  goal: string
  result: string
  /** The figures that miss the goal, worst first. */
  short: string[]
}

/** A figure, if it was measured, and where it comes from. */
type Reading = [label: string, figure: number | undefined]

const SMALL = [100, 1000, 10_000]
const LARGE = [100_000, 1_000_000]
const ALL_KEYS = Object.keys(KEYS)

function read(kinds: string[], sizes: number[], works: string[], figure: (cell: Cell) => Reading[1]): Reading[] {
  const cells = kinds.flatMap((keys) => sizes.flatMap((size) => works.map((work): Cell => [keys, size, work])))
  return cells.map((cell) => [cellName(...cell), figure(cell)])
}

function means(figures: Figures, kinds: string[], sizes: number[], contender?: string, other?: string): Reading[] {
  return read(kinds, sizes, ['mean'], ([keys, size]) => figures.mean(keys, size, contender, other))
}

function ratios(figures: Figures, kinds: string[], sizes: number[], works: string[]): Reading[] {
  return read(kinds, sizes, works, (cell) => figures.ratio(cell))
}

/** No verdict if nothing was measured. */
function judge(what: string, readings: Reading[], sign: '≥' | '≤', limit: number): Verdict[] {
  const known = readings.flatMap(([label, figure]) => (figure === undefined ? [] : [{ label, figure }]))
  if (known.length === 0) return []
  const margin = (figure: number): number => (sign === '≥' ? figure - limit : limit - figure)
  const short = known
    .filter(({ figure }) => margin(figure) < 0)
    .sort((a, b) => margin(a.figure) - margin(b.figure))
    .map(({ label, figure }) => `${label} ${figure.toFixed(2)}`)
  const figures = known.map(({ figure }) => figure)
  const result = `${span(figures, 2)}${short.length > 0 ? `, with ${short.length} of ${known.length} short` : ''}`
  return [{ what, goal: `${sign} ${limit}`, result, short }]
}

function everySize(figures: Figures): Verdict[] {
  const common = NUMBERS_AND_STRINGS
  return [
    judge('numbers and strings up to 10,000, each mean', means(figures, common, SMALL), '≥', 1.1),
    judge('numbers and strings up to 10,000, each cell', ratios(figures, common, SMALL, SINGLE_KEY), '≥', 0.7),
    judge('compare, each mean', means(figures, ['object'], SIZES), '≥', 1),
    judge('tuples and bigints up to 10,000, each mean', means(figures, ['tuple', 'bigint'], SMALL), '≥', 0.9),
    judge(
      'TypeScript engine, numbers and strings from 100,000, each mean',
      means(figures, common, LARGE, 'ts'),
      '≥',
      1,
    ),
  ].flat()
}

function largeMaps(figures: Figures): Verdict[] {
  const common = NUMBERS_AND_STRINGS
  const large = (kinds: string[], works: string[]): Reading[] => ratios(figures, kinds, LARGE, works)
  const batches = read(common, [1e6], ['set', 'delete'], ([keys, size, work]) =>
    divide(figures.median([keys, size, work], 'default'), figures.median([keys, size, `${work}Many`], 'default')),
  )
  return [
    judge('1,000,000 numbers or strings, each mean', means(figures, common, [1e6]), '≥', 1.8),
    judge('100,000 numbers or strings, each mean', means(figures, common, [1e5]), '≥', 1.4),
    judge('numbers and strings from 100,000, each cell', large(common, SINGLE_KEY), '≥', 0.8),
    judge('append, numbers from 100,000', large(NUMBERS, ['append']), '≥', 2),
    judge('append, strings from 100,000', large(STRINGS, ['append']), '≥', 1),
    judge('pop first and insert, from 100,000', large(common, ['churn']), '≥', 2),
    judge('seek and cursor, from 100,000', large(common, ['seek', 'cursor']), '≥', 1.2),
    judge('loading 1,000,000 unsorted entries', ratios(figures, common, [1e6], ['load', 'loadMany']), '≥', 4),
    judge('our own loop over setMany and deleteMany, 1,000,000', batches, '≥', 1.5),
  ].flat()
}

function memory(figures: Figures): Verdict[] {
  const tiny = read(['integer'], [8], ['tiny', 'tinyBytes'], (cell) => divide(1, figures.ratio(cell)))
  const resident = read(['timestamp'], [1e7], ['resident'], (cell) => figures.median(cell, 'default'))
  return [
    judge("100,000 maps of 8, our time and memory over the best peer's", tiny, '≤', 1.25),
    judge('resident bytes an entry, 10,000,000 numbers', resident, '≤', 28),
  ].flat()
}

function snapshots(figures: Figures): Verdict[] {
  const time = (keys: string, size: number): number | undefined => figures.median([keys, size, 'snapshot'], 'default')
  const growth = read(ALL_KEYS, [1e6], ['snapshot'], ([keys]) => divide(time(keys, 1e6), time(keys, 1e5)))
  return [
    judge('snapshot, 100,000', ratios(figures, ALL_KEYS, [1e5], ['snapshot']), '≥', 1),
    judge('snapshot, our time at 1,000,000 over ours at 100,000', growth, '≤', 2),
  ].flat()
}

function againstBaseline(figures: Figures): Verdict[] {
  // At this size the default backend is the native one, except with objects, so either may have been measured.
  const native = read(ALL_KEYS, [1e6], ['set', 'get', 'delete'], (cell) => {
    const names = cell[0] === 'object' ? 1 : 2
    const time = (...contenders: string[]): number | undefined =>
      contenders
        .slice(0, names)
        .map((contender) => figures.median(cell, contender))
        .find(Boolean)
    return divide(time('baseline-native', 'baseline'), time('native', 'default'))
  })
  return [
    judge("native set, get and delete at 1,000,000, the baseline's time over ours", native, '≥', 1),
    judge("the baseline's time over ours, each mean", means(figures, ALL_KEYS, SIZES, 'default', 'baseline'), '≥', 1),
  ].flat()
}

export function judgeTargets(figures: FiguresByMode): Verdict[] {
  const inBothModes = MODES.flatMap((mode) =>
    [...everySize(figures[mode]), ...againstBaseline(figures[mode])].map((verdict) => ({
      ...verdict,
      what: `${verdict.what} (${mode})`,
    })),
  )
  return [...inBothModes, ...largeMaps(figures.alone), ...memory(figures.alone), ...snapshots(figures.alone)]
}
