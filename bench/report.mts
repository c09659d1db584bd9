// Writes docs/performance.md, its charts and the README's headline from bench/results/full.json and the text in
// performance.template.md. With --check it only says whether they are up to date. For a preview, --result names
// another raw result and --into another folder.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { heatMap, lineChart } from './charts.mts'
import { commas, figuresOf, median } from './figures.mts'
import { KEYS, NUMBERS_AND_STRINGS } from './keys.mts'
import { CONTENDERS } from './library.mts'
import { root } from './project.mts'
import { type Cell, MODES, type Result, SIZES, WORK_TITLES } from './result.mts'
import * as tables from './tables.mts'

const { values: flags } = parseArgs({
  options: { check: { type: 'boolean' }, result: { type: 'string' }, into: { type: 'string' } },
})
const read = (path: string): string => readFileSync(resolve(root, path), 'utf8')
const source = flags.result ?? 'bench/results/full.json'
const result: Result = JSON.parse(read(source))
if (!result.cells.alone) {
  console.error(`${source} is not a result of this benchmark. Make one: npm run bench -- --full --out ${source}`)
  process.exit(1)
}

const { machine } = result
const figures = figuresOf(result)
const { alone, mixed } = figures
const spreads = [alone, mixed].flatMap((ofMode) =>
  ofMode.list().flatMap((cell) => CONTENDERS.flatMap((contender) => ofMode.spread(cell, contender) ?? [])),
)
const rowOf = (title: string, ...cell: Cell): [string, Cell] => [tables.capital(title), cell]

const PARTS: Record<string, string> = {
  meansAlone: tables.means(alone, 'default'),
  meansMixed: tables.means(mixed, 'default'),
  meansNative: tables.means(alone, 'native'),
  meansTs: tables.means(alone, 'ts'),
  meansTsMixed: tables.means(mixed, 'ts'),
  losses: tables.losses(alone),
  lossesMixed: tables.losses(mixed),
  mapAgainstDefault: tables.mapAgainstDefault(alone),
  loads: tables.sideBySide(
    alone,
    NUMBERS_AND_STRINGS.flatMap((keys) => [
      rowOf(`${KEYS[keys].title}, constructor`, keys, 1e6, 'load'),
      rowOf(`${KEYS[keys].title}, one \`setMany\``, keys, 1e6, 'loadMany'),
    ]),
  ),
  snapshots: tables.sideBySide(
    alone,
    SIZES.map((size) => rowOf(`${commas(size)} entries`, 'integer', size, 'snapshot')),
  ),
  memory: tables.sideBySide(
    alone,
    Object.entries(KEYS).map(([keys, { title }]) => rowOf(title, keys, 1e5, 'bytes')),
  ),
  tiny: tables.sideBySide(alone, [
    rowOf('nanoseconds to make, fill and read one', 'integer', 8, 'tiny'),
    rowOf('bytes a map', 'integer', 8, 'tinyBytes'),
  ]),
  growth: tables.sideBySide(alone, [
    ...['set', 'get', 'delete'].map((work) => rowOf(`\`${work}\`, ns`, 'timestamp', 1e7, work)),
    rowOf('resident bytes an entry', 'timestamp', 1e7, 'resident'),
  ]),
  core: tables.table(
    ['Keys', 'avlmap, s', '`std::map`, s'],
    result.core.map(({ count, avlmap, stdMap }) => [commas(count), String(avlmap), String(stdMap)]),
  ),
  grid: Object.keys(KEYS)
    .map((keys) => tables.gridSection(figures, keys))
    .join('\n\n'),
  machine: `${machine.cores} cores of an ${machine.cpu}, ${machine.memoryGiB} GiB, ${machine.platform}, Node.js ${machine.node}`,
  date: machine.date,
  minutes: String(result.minutes),
  peers: Object.entries(machine.peers)
    .map((peer) => peer.join(' '))
    .join(', '),
  spread: `${Math.round(100 * median(spreads))}%`,
}

function part(_: string, name: string): string {
  if (!Object.hasOwn(PARTS, name)) throw new Error(`The template may use ${Object.keys(PARTS).join(', ')}; not ${name}`)
  return PARTS[name]
}

const PANEL_TITLES = { alone: 'One kind of key in the process', mixed: 'After maps of other kinds, as in a server' }
const chartedWork = Object.keys(WORK_TITLES).filter((work) => work !== 'snapshot')

const OUTPUTS: Record<string, string> = {
  'docs/performance.md': read('bench/performance.template.md').replace(/\{\{(\w+)\}\}/g, part),
  'README.md': read('README.md').replace(
    /(<!-- headline.*\n)[\s\S]*(<!-- \/headline)/,
    `$1\n${tables.headline(alone)}\n\n$2`,
  ),
  'docs/charts/headline.svg': lineChart(
    'Times as fast as the fastest peer, as a geometric mean over the single-key workloads',
    SIZES.map(commas),
    MODES.map((mode) => ({
      title: PANEL_TITLES[mode],
      lines: tables.FAMILIES.map(([label, kinds]) => ({ label, ratios: tables.familyMeans(figures[mode], kinds) })),
    })),
  ),
  'docs/charts/ratios.svg': heatMap(
    "The fastest peer's time over avlmap's, with one kind of key in the process (above 1, in blue, avlmap wins)",
    chartedWork.map((work) => WORK_TITLES[work]),
    Object.keys(KEYS).map((keys) => ({
      title: keys,
      columns: SIZES.map((size) => ({
        title: tables.shortSize(size),
        ratios: chartedWork.map((work) => alone.ratio([keys, size, work])),
      })),
    })),
  ),
}

const target = (path: string): string => join(resolve(root, flags.into ?? '.'), path)
const stale = Object.keys(OUTPUTS).filter((path) => !existsSync(target(path)) || read(target(path)) !== OUTPUTS[path])
for (const path of flags.check ? [] : stale) {
  mkdirSync(dirname(target(path)), { recursive: true })
  writeFileSync(target(path), OUTPUTS[path])
}
console.log(stale.length === 0 ? 'Up to date' : `Differed from the raw result: ${stale.join(', ')}`)
