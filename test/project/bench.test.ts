// The benchmark as an instrument: that it does the same work for every contender, not how fast any of them is.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { attempt, node, scratchFolder } from '../support/processes.mjs'

const BENCH = ['scripts/run-ts.mjs', 'bench/run.mts']
const GENERAL = ['sorted-btree', 'sorted-containers', 'js-sdsl', 'avl']
const folder = scratchFolder()

// A run fails if two processes give different answers.
test.concurrent.each([
  ['orders', GENERAL],
  ['leaderboard', ['sorted-containers', 'js-sdsl', 'tlhunter-sorted-set']],
  ['timers', [...GENERAL, 'tlhunter-sorted-set', 'heap']],
  ['window', GENERAL],
  ['store', ['sorted-btree', 'functional-red-black-tree']],
  ['allocator', GENERAL],
  ['words', GENERAL],
])('%s gives the same answers for every contender', async (work, peers) => {
  const out = join(folder, `${work}.json`)
  const printed = await node([...BENCH, ...`--work ${work} --sizes 100 --rounds 1 --processes 1 --out`.split(' '), out])
  const { cells } = JSON.parse(readFileSync(out, 'utf8'))
  expect(Object.keys(cells[0].samples)).toEqual(['default', 'ts', ...peers, 'control'])
  expect(printed).toContain('Control, default measured twice')
})

const results = new Map()

/** One run gives all the cells of its work. */
function cellsOf(work) {
  const out = join(folder, `${work}-figures.json`)
  const flags = `--work ${work} --sizes 1000 --rounds 1 --processes 1 --out`.split(' ')
  if (!results.has(work)) results.set(work, node([...BENCH, ...flags, out]))
  return results.get(work).then(() => JSON.parse(readFileSync(out, 'utf8')).cells)
}

// Each checks its own answers, or fails as those above do.
test.concurrent.each([
  ['depth', 'depth', ['default', 'ts', ...GENERAL], ['depth']],
  [
    'totals',
    'totals',
    ['default', 'ts'],
    ['bytes', 'totalsWrite', 'write', 'totalsSum', 'count', 'totalsMax', 'totalsAt', 'at'],
  ],
  [
    'vast',
    'vast-urls',
    ['default', 'ts', 'sorted-btree', 'sorted-containers'],
    ['resident', 'heap', 'set', 'get', 'scan', 'collection'],
  ],
  [
    'sessions',
    'sessions',
    ['default', 'ts', 'sorted-btree'],
    ['build', 'resident', 'heap', 'serve', 'collection', 'elapsed', 'turn', 'peakHeap', 'restart'],
  ],
  [
    'vast',
    'members',
    ['default', 'ts', 'sorted-btree', 'sorted-containers'],
    ['resident', 'heap', 'collection', 'longestSet', 'longestPop'],
  ],
  [
    'ranges',
    'ranges-tuples',
    ['default', 'ts', 'sorted-btree', 'sorted-containers'],
    ['forEach', 'forOf', 'values', 'allKeys', 'page10', 'page500'],
  ],
  ['busy', 'busy-300', ['default'], ['elapsed', 'turn', 'peakHeap', 'sealed']],
  ['storage', 'storage-objects', ['default'], ['bytes', 'jsonBytes', 'save', 'saveJson', 'load', 'loadJson', 'turn']],
])('%s gives each of its figures', async (work, keys, contenders, figures) => {
  const cells = (await cellsOf(work)).filter((cell) => cell.keys === keys)
  expect(cells.map((cell) => cell.work)).toEqual(figures)
  for (const { samples } of cells) expect(Object.keys(samples)).toEqual([...contenders, 'control'])
})

test.each([
  ['--work nothing', '--work has no choice "nothing"'],
  ['--keys float', '--keys has no choice "float"'],
  ['--sizes 5', 'A size must be 50 or more'],
  ['--rounds 1.5', '--rounds must be 1 to 30'],
  ['--contenders baseline', 'A baseline needs --baseline'],
  ['--baseline docs', 'is not a built checkout'],
  ['--quick', "Unknown option '--quick'"],
])('%s is refused', async (flags, message) => {
  const { status, stdout, stderr } = await attempt(process.execPath, [...BENCH, ...flags.split(' ')])
  expect(status).toBe(2)
  expect(stderr).toContain(message)
  expect(stdout).toContain('Usage:')
})
