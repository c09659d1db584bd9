// The Markdown tables of the performance page and the README.
import { commas, type Figures, type FiguresByMode, format, formatRatio, geometricMean } from './figures.mts'
import { KEYS, NUMBERS, STRINGS } from './keys.mts'
import { CONTENDERS } from './library.mts'
import { type Cell, MODE_TITLES, SIZES, WORK_TITLES } from './result.mts'

/** The lines of the README's chart, and the rows of its table. */
export const FAMILIES: [title: string, kinds: string[]][] = [
  ['numbers', NUMBERS],
  ['strings', STRINGS],
  ['tuples', ['tuple']],
  ['objects with compare', ['object']],
]

export const capital = (text: string): string => text[0].toUpperCase() + text.slice(1)

export function familyMeans(figures: Figures, kinds: string[]): (number | undefined)[] {
  return SIZES.map((size) => geometricMean(kinds.map((keys) => figures.mean(keys, size))))
}

/** Rows and columns that have only dashes are left out. */
export function table(head: string[], rows: string[][]): string {
  const filled = rows.filter((row) => row.slice(1).some((text) => text !== '–'))
  const columns = [...head.keys()].filter((i) => filled.some((row) => row[i] !== '–'))
  if (filled.length === 0) return 'Not measured.'
  return [head, head.map(() => '---'), ...filled]
    .map((row) => `| ${columns.map((i) => row[i]).join(' | ')} |`)
    .join('\n')
}

const bySize = (corner: string, rows: string[][]): string => table([corner, ...SIZES.map(commas)], rows)

export function headline(figures: Figures): string {
  const star = (kinds: string[], size: number): string =>
    kinds.every((keys) => figures.isWhole(keys, size)) ? '' : '*'
  const rows = FAMILIES.map(([title, kinds]) => [
    capital(title),
    ...familyMeans(figures, kinds).map((mean, i) => (mean ? mean.toFixed(1) + star(kinds, SIZES[i]) : '–')),
  ])
  const note = rows.flat().some((text) => text.endsWith('*')) ? '\n\n\\* Without random `set` and `delete`.' : ''
  return bySize('Times as fast as the best peer, by entries', rows) + note
}

export function means(figures: Figures, contender: string): string {
  const row = (keys: string): string[] => SIZES.map((size) => figures.showMean(keys, size, contender))
  return bySize(
    'Keys',
    Object.entries(KEYS).map(([keys, { title }]) => [capital(title), ...row(keys)]),
  )
}

/** Each contender's own figure. */
export function sideBySide(figures: Figures, rows: [title: string, cell: Cell][]): string {
  const own = (cell: Cell): string[] => CONTENDERS.map((contender) => figures.show(cell, contender))
  return table(
    ['', ...CONTENDERS],
    rows.map(([title, cell]) => [title, ...own(cell)]),
  )
}

export function mapAgainstDefault(figures: Figures): string {
  const lead = (size: number, work: string): string =>
    geometricMean(['integer', 'short'].map((keys) => figures.ratio([keys, size, work], 'Map', 'default')))?.toFixed(
      1,
    ) ?? '–'
  return bySize(
    '',
    ['set', 'get', 'delete'].map((work) => [WORK_TITLES[work], ...SIZES.map((size) => lead(size, work))]),
  )
}

/** For each workload, the cells that are worse than a tie. */
export function losses(figures: Figures): string {
  const rows = Object.entries(WORK_TITLES).flatMap(([work, title]) => {
    const lost = figures.list().filter((cell) => cell[2] === work && (figures.ratio(cell) ?? 1) < 0.8)
    if (lost.length === 0) return []
    const sizesOf = (keys: string): string[] =>
      lost.filter((cell) => cell[0] === keys).map((cell) => shortSize(cell[1]))
    const where = [...new Set(lost.map(([keys]) => keys))].map((keys) => `${keys} ${sizesOf(keys).join(', ')}`)
    const worst = Math.min(...lost.map((cell) => figures.ratio(cell) ?? 1))
    const peers = new Set(lost.map((cell) => figures.bestPeer(cell)))
    return [[title, where.join('; '), formatRatio(worst), [...peers].join(', ')]]
  })
  return rows.length === 0 ? 'None.' : table(['Work', 'Keys and sizes below 0.8', 'Worst', 'Faster'], rows)
}

export function shortSize(size: number): string {
  return size >= 1e6 ? `${size / 1e6}M` : size >= 1000 ? `${size / 1000}k` : String(size)
}

function cellsOf(figures: Figures, keys: string, contender: string): string {
  function show(cell: Cell): string {
    const peer = figures.bestPeer(cell)
    const time = figures.median(cell, contender)
    if (peer === undefined || time === undefined) return '–'
    return `**${formatRatio(figures.ratio(cell, contender))}** ${format(time)} ${peer.replace('sorted-', '')[0]}`
  }
  const rows = Object.entries(WORK_TITLES).map(([work, title]) => [
    title,
    ...SIZES.map((size) => show([keys, size, work])),
  ])
  return bySize('', rows)
}

/** Every cell of one kind of key, folded away. */
export function gridSection(figures: FiguresByMode, keys: string): string {
  const tables = (['default', 'native', 'ts'] as const).flatMap((contender) =>
    (['alone', 'mixed'] as const)
      .filter((mode) => SIZES.some((size) => figures[mode].mean(keys, size, contender)))
      .map((mode) => {
        const backend = contender === 'default' ? 'The default backend' : `\`backend: '${contender}'\``
        return `${backend}, ${MODE_TITLES[mode]}:\n\n${cellsOf(figures[mode], keys, contender)}`
      }),
  )
  return `<details><summary>${capital(KEYS[keys].title)}</summary>\n\n${tables.join('\n\n')}\n\n</details>`
}
