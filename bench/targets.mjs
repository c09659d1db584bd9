// The project's targets, judged against a result.
import { KEYS } from './data.mjs'
import { geometricMean } from './figures.mjs'

export const SIZES = [1000, 100_000, 1_000_000]
export const WORK_TITLES = {
  set: 'set, random',
  append: 'set, ascending',
  get: 'get, hit',
  miss: 'get, miss',
  delete: 'delete',
  floor: 'floor',
  seek: 'seek, read 10',
  scan: 'scan, callback',
  iterate: 'scan, for…of',
  rank: 'rank',
  at: 'at',
  churn: 'pop first, insert',
  book: 'order book',
  getMany: 'getMany',
  setMany: 'setMany',
  deleteMany: 'deleteMany',
}

const NUMBERS = ['integer', 'timestamp']
const STRINGS = ['short', 'prefixed']
export const BASIC_KEYS = [...NUMBERS, ...STRINGS]
export const BASIC_WORK = ['set', 'get', 'delete', 'scan']

/** The best peer's time over the contender's, in each of these cells that was measured. */
export function ratios(figures, kinds, sizes, works, contender = 'native') {
  const cells = kinds.flatMap((keys) => sizes.flatMap((size) => works.map((work) => [keys, size, work])))
  return cells.map((cell) => figures.ratio(...cell, contender)).filter((ratio) => ratio !== undefined)
}

export function span(numbers, digits = 1) {
  const [least, most] = [Math.min(...numbers), Math.max(...numbers)].map((number) => number.toFixed(digits))
  return least === most ? least : `${least} to ${most}`
}

/** Rows of: what, the target, the result, and whether that meets it. */
export function judgeTargets(figures) {
  const mean = (what, numbers, least) => {
    const result = geometricMean(numbers)
    return [what, `geometric mean ≥ ${least}`, result.toFixed(2), result >= least]
  }
  const each = (what, numbers, least) => {
    const short = numbers.filter((number) => number < least).length
    const count = short > 0 && short < numbers.length ? `; ${short} of ${numbers.length} are short` : ''
    return [what, `each ≥ ${least}`, `${span(numbers, 2)}${count}`, short === 0]
  }
  const basic = ratios(figures, BASIC_KEYS, SIZES, BASIC_WORK)
  const others = Object.keys(KEYS).flatMap((keys) => {
    const works = Object.keys(WORK_TITLES).filter((work) => !BASIC_KEYS.includes(keys) || !BASIC_WORK.includes(work))
    return ratios(figures, [keys], SIZES, works)
  })
  const resident = figures.median('timestamp', 1e7, 'resident', 'native')
  return [
    mean('Native set, get, delete and scan; numbers and strings; all sizes', basic, 2),
    each('The same cells', basic, 1),
    each('Native set and delete, 1,000,000 numbers', ratios(figures, NUMBERS, [1e6], ['set', 'delete']), 3),
    each('Native set, get and delete, 1,000,000 strings', ratios(figures, STRINGS, [1e6], ['set', 'get', 'delete']), 2),
    each('`getMany`, 1,000,000 numbers', ratios(figures, NUMBERS, [1e6], ['getMany']), 2.5),
    each('The other native cells', others, 1),
    mean("The TypeScript engine, over the first row's cells", ratios(figures, BASIC_KEYS, SIZES, BASIC_WORK, 'ts'), 1),
    mean('The same work on objects with `compare`', ratios(figures, ['object'], SIZES, BASIC_WORK, 'ts'), 1),
    each('100,000 native maps of 8: time and memory', ratios(figures, ['integer'], [8], ['tiny', 'tinyBytes']), 0.5),
    ['Resident bytes an entry at 10,000,000 numbers', '≤ 32', resident.toFixed(1), resident <= 32],
  ]
}
