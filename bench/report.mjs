// Writes docs/performance.md, its charts and the README's headline from bench/results/full.json and the text in
// performance.template.md. With --check it only says whether they are up to date.
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../scripts/run.mjs'
import { barChart, heatMap } from './charts.mjs'
import { CONTENDERS, PEERS } from './contenders.mjs'
import { KEYS } from './data.mjs'
import { Figures, geometricMean, median } from './figures.mjs'
import { BASIC_KEYS, BASIC_WORK, judgeTargets, ratios, SIZES, span, WORK_TITLES } from './targets.mjs'

const read = (path) => readFileSync(join(root, path), 'utf8')
const { machine, cells, core } = JSON.parse(read('bench/results/full.json'))
const figures = new Figures(cells)
const contenders = Object.keys(CONTENDERS)
const works = Object.keys(WORK_TITLES)
const commas = (number) => Number(number).toLocaleString('en-US')
const capital = (text) => text[0].toUpperCase() + text.slice(1)

function table(head, rows) {
  return [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n')
}

/** `rows` are [title, keys, size, work]. */
function figureTable(rows) {
  const measured = rows.filter(([, ...cell]) => figures.samples(...cell, 'native'))
  return table(
    ['', ...contenders],
    measured.map(([title, ...cell]) => [title, ...contenders.map((contender) => figures.show(...cell, contender))]),
  )
}

function gridSection([keys, { title }]) {
  const rows = (size) => [
    ...works.map((work) => [WORK_TITLES[work], keys, size, work]),
    ['bytes an entry', keys, size, 'bytes'],
    ...(size === 1e6 ? [['full collection, ms', keys, size, 'gc']] : []),
  ]
  const tables = SIZES.map((size) => `${commas(size)} entries:\n\n${figureTable(rows(size))}`)
  return `<details><summary>${capital(title)}</summary>\n\n${tables.join('\n\n')}\n\n</details>`
}

/** How many times faster than `slow` the contender `fast` is, as a geometric mean over numbers and strings. */
function advantage(fast, slow, size, work) {
  const time = (keys, contender) => figures.median(keys, size, work, contender)
  return geometricMean(BASIC_KEYS.map((keys) => time(keys, slow) / time(keys, fast))).toFixed(1)
}

const advantageTable = (fast, slow, rows) =>
  table(
    ['', ...SIZES.map(commas)],
    rows.map((work) => [WORK_TITLES[work], ...SIZES.map((size) => advantage(fast, slow, size, work))]),
  )

const spreads = Object.entries(cells)
  .filter(([name]) => works.includes(name.split('/')[2]))
  .flatMap(([name, samples]) => Object.keys(samples).map((contender) => figures.spread(...name.split('/'), contender)))

const headline = table(
  ['Times as fast as the best peer', 'set', 'get', 'delete', 'getMany', 'scan'],
  [1e6, 1000].flatMap((size) =>
    [
      ['numbers', BASIC_KEYS.slice(0, 2)],
      ['strings', BASIC_KEYS.slice(2)],
    ].map(([name, kinds]) => [
      `${commas(size)} ${name}`,
      ...['set', 'get', 'delete', 'getMany', 'scan'].map((work) => span(ratios(figures, kinds, [size], [work]))),
    ]),
  ),
)

const PARTS = {
  targets: table(
    ['Cells', 'Target', 'Result', 'Met'],
    judgeTargets(figures).map((row) => [...row.slice(0, 3), row[3] ? 'yes' : '**no**']),
  ),
  nativeAgainstTs: advantageTable('native', 'ts', [...BASIC_WORK, 'getMany']),
  mapAgainstNative: advantageTable('Map', 'native', ['set', 'get', 'delete']),
  tiny: figureTable([
    ['ns to make, fill and read one', 'integer', 8, 'tiny'],
    ['bytes a map', 'integer', 8, 'tinyBytes'],
  ]),
  growth: figureTable([
    ...['set', 'get', 'delete'].map((work) => [`${work}, ns`, 'timestamp', 1e7, work]),
    ['resident bytes an entry', 'timestamp', 1e7, 'resident'],
  ]),
  core: table(
    ['Keys', 'avlmap, s', '`std::map`, s'],
    core.map(({ count, avlmap, stdMap }) => [commas(count), avlmap, stdMap]),
  ),
  grid: Object.entries(KEYS).map(gridSection).join('\n\n'),
  machine: `${machine.cores} cores of an ${machine.cpu}, ${machine.memoryGiB} GiB, ${machine.platform}, Node.js ${machine.node}`,
  date: machine.date,
  peers: Object.entries(machine.peers)
    .map((peer) => peer.join(' '))
    .join(', '),
  spread: `${Math.round(100 * median(spreads))}%`,
}

const LABELS = { native: 'avlmap, native', ts: 'avlmap, TypeScript' }
const panel = (keys, work) => ({
  title: work,
  bars: ['native', 'ts', ...PEERS].map((name) => [name, LABELS[name] ?? name, figures.median(keys, 1e6, work, name)]),
})
const column = (keys, size, i) => ({
  title: ['1k', '100k', '1M'][i],
  ratios: works.map((work) => figures.ratio(keys, size, work)),
})

const OUTPUTS = {
  'docs/performance.md': read('bench/performance.template.md').replace(/\{\{(\w+)\}\}/g, (_, name) => PARTS[name]),
  'README.md': read('README.md').replace(/(<!-- headline.*\n)[\s\S]*(<!-- \/headline)/, `$1\n${headline}\n\n$2`),
  'docs/charts/headline.svg': barChart(
    'Nanoseconds an operation at 1,000,000 entries (shorter is better)',
    ['integer', 'short'].map((keys) => ({
      title: capital(KEYS[keys].title),
      panels: BASIC_WORK.map((work) => panel(keys, work)),
    })),
  ),
  'docs/charts/ratios.svg': heatMap(
    "The fastest peer's time over native avlmap's (above 1, in blue, avlmap wins)",
    Object.values(WORK_TITLES),
    Object.keys(KEYS).map((keys) => ({ title: keys, columns: SIZES.map((size, i) => column(keys, size, i)) })),
  ),
}

const stale = Object.keys(OUTPUTS).filter((path) => !existsSync(join(root, path)) || read(path) !== OUTPUTS[path])
if (!process.argv.includes('--check')) for (const path of stale) writeFileSync(join(root, path), OUTPUTS[path])
console.log(stale.length === 0 ? 'Up to date' : `Differed from the raw result: ${stale.join(', ')}`)
